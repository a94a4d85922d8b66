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

    public Census(Workspace work, CloneList clones, Genomes genomes)
    {
        (this.work, this.clones, this.genomes) = (work, clones, genomes);
        surveyBlock = SurveyBlock;
    }

    /// <summary>Number of clones with any individuals.</summary>
    public int Living => findings[0].Living;

    public int LongestList => findings[0].LongestList;

    /// <summary>A bit for each column that some row carries.</summary>
    public ReadOnlySpan<ulong> Any => findings[0].Any(genomes.Rows.Words);

    /// <summary>A bit for each column that every row carries.</summary>
    public ReadOnlySpan<ulong> All => findings[0].All(genomes.Rows.Words);

    /// <summary>Number of rows that list a rare site.</summary>
    public int Carriers(int place) => findings[0].Carriers[place];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SiteState StateOf(SiteTable table, int place)
    {
        if (table == genomes.Rare)
            return Carriers(place) == 0 ? SiteState.Lost : Carriers(place) == Living ? SiteState.Fixed : SiteState.Segregating;
        return (Any[place >> 6] & (1ul << place)) == 0 ? SiteState.Lost : (All[place >> 6] & (1ul << place)) != 0 ? SiteState.Fixed : SiteState.Segregating;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take()
    {
        int words = genomes.Rows.Words, rare = genomes.Rare.Extent;
        while (findings.Length < work.Workers)
            findings = [.. findings, new Findings()];
        foreach (Findings part in findings)
            part.Started = false;
        // The other threads' storage is prepared here, since only this thread may touch the budget.
        foreach (Findings part in findings.AsSpan(0, clones.Blocks > 1 ? work.Workers : 1))
            part.Prepare(work, words, rare);
        Findings whole = findings[0];
        whole.Start(words, rare);
        work.Run(clones.Blocks, surveyBlock);
        foreach (Findings part in findings.AsSpan(1))
        {
            if (part.Started)
                whole.Absorb(part, words, rare);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SurveyBlock(int block, int worker)
    {
        Findings part = findings[worker];
        RowStore rows = genomes.Rows;
        if (!part.Started)
            part.Start(rows.Words, genomes.Rare.Extent);
        int start = block * CloneList.BlockSize, length = Math.Min(CloneList.BlockSize, clones.Length - start), count = 0;
        ReadOnlySpan<double> counts = clones.Counts.AsSpan(start, length);
        ReadOnlySpan<long> blockRows = clones.Rows.AsSpan(start, length);
        Span<long> living = part.BlockRows;
        for (int i = 0; i < counts.Length; i++)
        {
            living[count] = blockRows[i];
            count += counts[i] > 0 ? 1 : 0;
        }

        part.Living += count;
        work.Kernels.Survey(rows, living[..count], part.Any(rows.Words), part.All(rows.Words));
        if (!genomes.ListsRareSites)
            return;
        int longest = part.LongestList;
        Span<int> carriers = part.Carriers;
        foreach (long row in living[..count])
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
        public int Living, LongestList;
        public bool Started;
        private ulong[] bits = [];

        public long[] BlockRows { get; } = new long[CloneList.BlockSize];

        public Span<ulong> Any(int words) => bits.AsSpan(0, words);

        public Span<ulong> All(int words) => bits.AsSpan(words, words);

        public void Prepare(Workspace work, int words, int rare)
        {
            work.Ensure(ref bits, 2L * words);
            work.Ensure(ref Carriers, rare);
        }

        public void Start(int words, int rare)
        {
            Any(words).Clear();
            All(words).Fill(ulong.MaxValue);
            Carriers.AsSpan(0, rare).Clear();
            (Living, LongestList, Started) = (0, 0, true);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Absorb(Findings other, int words, int rare)
        {
            for (int i = 0; i < words; i++)
                (bits[i], bits[words + i]) = (bits[i] | other.bits[i], bits[words + i] & other.bits[words + i]);
            for (int i = 0; i < rare; i++)
                Carriers[i] += other.Carriers[i];
            (Living, LongestList) = (Living + other.Living, Math.Max(LongestList, other.LongestList));
        }
    }
}
