namespace FitWave.Simulation;

/// <summary>A mutation that genomes may still carry. Its effect and background are in units of s.</summary>
internal struct StoredSite
{
    public long Id;
    public double Effect, Origin, Background;
    public MutationKind Kind;
    public bool InUse;

    /// <summary>Whether observers have been told its fate. They can be told before the site is cleared away.</summary>
    public bool Reported;
}

/// <summary>Numbered places for sites. The lowest free place is always taken next, so the table's contents alone decide what happens to it.</summary>
internal sealed class SiteTable(Workspace work)
{
    private StoredSite[] sites = [];

    /// <summary>Every place below this one is in use.</summary>
    public int Cursor { get; private set; }

    /// <summary>Number of places in use.</summary>
    public int Used { get; private set; }

    /// <summary>One past the highest place in use.</summary>
    public int Extent { get; private set; }

    public ref StoredSite this[int place] => ref sites[place];

    public bool Holds(int place) => place < Extent && sites[place].InUse;

    /// <summary>Makes room for more sites at once, so that an impossible number fails before any work.</summary>
    public void Expect(long more) => work.Ensure(ref sites, Used + more);

    public int Add(in StoredSite site)
    {
        while (Holds(Cursor))
            Cursor++;
        Put(Cursor, site);
        return Cursor++;
    }

    public void Put(int place, in StoredSite site)
    {
        work.Ensure(ref sites, place + 1L);
        sites[place] = site;
        sites[place].InUse = true;
        Used++;
        Extent = Math.Max(Extent, place + 1);
    }

    public void Remove(int place)
    {
        sites[place].InUse = false;
        Used--;
        Cursor = Math.Min(Cursor, place);
        while (Extent > 0 && !sites[Extent - 1].InUse)
            Extent--;
    }
}
