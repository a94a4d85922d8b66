using System.Runtime.CompilerServices;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>What became of a site.</summary>
internal enum SiteState
{
    Segregating,
    Lost,
    Fixed,
}

/// <summary>Finds which sites are lost or fixed, by reading every living row. It changes nothing.</summary>
internal sealed class Census
{
    private readonly Workspace work;
    private readonly CloneList clones;
    private readonly Genomes genomes;
    private readonly Action<int, int> surveyBlock;
    private Findings[] findings = [];
    private byte[] isLiving = [];
    private long[] livingRows = [];

    public Census(Workspace work, CloneList clones, Genomes genomes)
    {
        this.work = work;
        this.clones = clones;
        this.genomes = genomes;
        surveyBlock = SurveyBlock;
    }

    /// <summary>Number of rows surveyed.</summary>
    public int Living { get; private set; }

    public int Blocks => Workspace.BlocksOf(Living, CloneList.BlockSize);

    public int LongestList => findings[0].LongestList;

    /// <summary>A bit for each column that some row carries.</summary>
    public ReadOnlySpan<ulong> Any => findings[0].Any(genomes.Rows.Words);

    /// <summary>A bit for each column that every row carries.</summary>
    public ReadOnlySpan<ulong> All => findings[0].All(genomes.Rows.Words);

    /// <summary>One block of the living rows. They are in the order of their addresses, in which memory is read fastest.</summary>
    public ReadOnlySpan<long> LivingRows(int block) =>
        livingRows.AsSpan((block * CloneList.BlockSize)..Math.Min((block + 1) * CloneList.BlockSize, Living));

    /// <summary>Number of rows that list a rare site.</summary>
    public int Carriers(int place) => findings[0].Carriers[place];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SiteState StateOf(SiteTable table, int place)
    {
        if (table == genomes.Rare)
            return Carriers(place) == 0 ? SiteState.Lost : Carriers(place) == Living ? SiteState.Fixed : SiteState.Segregating;
        ulong bit = 1ul << place;
        return (Any[place >> 6] & bit) == 0 ? SiteState.Lost : (All[place >> 6] & bit) != 0 ? SiteState.Fixed : SiteState.Segregating;
    }

    /// <summary>Surveys the clones, and any sexual gametes that have left them but have yet to mate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(ReadOnlySpan<Gamete> unmated = default)
    {
        ListLivingRows(unmated);
        int words = genomes.Rows.Words, rare = genomes.Rare.Extent;
        while (findings.Length < work.Workers)
            findings = [.. findings, new Findings()];
        foreach (Findings part in findings)
            part.Started = false;
        // The other threads' storage is prepared here, since only this thread may touch the budget.
        foreach (Findings part in findings.AsSpan(0, Blocks > 1 ? work.Workers : 1))
            part.Prepare(work, words, rare);
        Findings whole = findings[0];
        whole.Start(words, rare);
        work.Run(Blocks, surveyBlock);
        foreach (Findings part in findings.AsSpan(1))
        {
            if (part.Started)
                whole.Absorb(part, words, rare);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListLivingRows(ReadOnlySpan<Gamete> unmated)
    {
        work.Ensure(ref isLiving, genomes.IssuedRows);
        work.Ensure(ref livingRows, genomes.IssuedRows + 1);
        Span<byte> flags = isLiving.AsSpan(0, (int)genomes.IssuedRows);
        ReadOnlySpan<double> counts = clones.Counts.AsSpan(0, clones.Length);
        ReadOnlySpan<long> rows = clones.Rows.AsSpan(0, counts.Length);
        flags.Clear();
        for (int clone = 0; clone < counts.Length; clone++)
            flags[(int)rows[clone]] = counts[clone] > 0 ? (byte)1 : (byte)0;
        foreach (Gamete gamete in unmated)
            flags[(int)gamete.Row] = 1;
        Span<long> living = livingRows;
        int count = 0;
        for (int row = 0; row < flags.Length; row++)
        {
            living[count] = row;
            count += flags[row];
        }

        Living = count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SurveyBlock(int block, int worker)
    {
        Findings part = findings[worker];
        RowStore rows = genomes.Rows;
        if (!part.Started)
            part.Start(rows.Words, genomes.Rare.Extent);
        ReadOnlySpan<long> living = LivingRows(block);
        work.Kernels.Survey(rows, living, part.Any(rows.Words), part.All(rows.Words));
        if (!genomes.ListsRareSites)
            return;
        int longest = part.LongestList;
        Span<int> carriers = part.Carriers;
        foreach (long row in living)
        {
            ReadOnlySpan<uint> list = genomes.List(row);
            longest = Math.Max(longest, list.Length);
            foreach (uint site in list)
                carriers[(int)site]++;
        }

        part.LongestList = longest;
    }

    /// <summary>What one thread has seen.</summary>
    private sealed class Findings
    {
        public int[] Carriers = [];
        public int LongestList;
        public bool Started;
        private Memory<ulong> bits;

        public Span<ulong> Any(int words) => bits.Span[..words];

        public Span<ulong> All(int words) => bits.Span.Slice(words, words);

        public void Prepare(Workspace work, int words, int rare)
        {
            work.EnsureAligned(ref bits, 2L * words);
            work.Ensure(ref Carriers, rare);
        }

        public void Start(int words, int rare)
        {
            Any(words).Clear();
            All(words).Fill(ulong.MaxValue);
            Carriers.AsSpan(0, rare).Clear();
            LongestList = 0;
            Started = true;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Absorb(Findings other, int words, int rare)
        {
            Span<ulong> mine = bits.Span, theirs = other.bits.Span;
            for (int i = 0; i < words; i++)
            {
                mine[i] |= theirs[i];
                mine[words + i] = mine[words + i] & theirs[words + i];
            }

            for (int i = 0; i < rare; i++)
                Carriers[i] += other.Carriers[i];
            LongestList = Math.Max(LongestList, other.LongestList);
        }
    }
}
