using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>Minimal recombination: for every site separately, random pairs swap that site. Every site has a column in this model.</summary>
internal sealed class MinimalMating : CloneMating, IPairEvents
{
    // Counting a clone's alleles costs about as much as drawing so many gametes; listing so many individuals, as much as drawing one.
    private const int DrawsPerClone = 20, ListedPerDraw = 16;

    // In bulk, changes wait to be made together, until they are so many and twice the clones.
    private const int FewestWaiting = 1 << 14;
    private readonly IndividualList individuals;
    private readonly ColumnCounts counts;
    private readonly SiteSwaps swaps;
    private int[] parents = [];

    public MinimalMating(Model model, Workspace work, CloneList clones, Genomes genomes)
        : base(model, work, clones, genomes)
    {
        individuals = new IndividualList(work, clones);
        counts = new ColumnCounts(work, clones, genomes);
        swaps = new SiteSwaps(work, clones, genomes, counts);
    }

    public int Clocks => Genomes.Columns.Extent;

    /// <summary>Whether it is faster to count the alleles, and draw only the partners that differ, than to draw so many gametes.</summary>
    public static bool MatesInBulk(double draws, double size, double clones) => draws + (size / ListedPerDraw) > DrawsPerClone * clones;

    /// <summary>None: each site draws its own sexual gametes from them all.</summary>
    public override double SexualShare(double probability) => 0;

    public override void Mate(CloneSelection selection, double probability)
    {
        if (probability == 0 || Genomes.Columns.Used == 0 || selection.Size == 0)
            return;
        RandomStream random = Work.Stream(Phase.Mating);
        if (MatesInBulk(selection.Size * probability * Genomes.Columns.Used, selection.Size, Clones.Length))
            MateInBulk(selection.Size, probability, ref random);
        else
            MateOneByOne(selection.Size, probability, ref random);
    }

    public void MatePair(ref int first, ref int second, ref RandomStream random) => Swap(ref first, ref second, random.NextIndex(Clocks));

    /// <summary>Draws how many pairs have one partner with an allele and one without, where so many of the gametes have it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long UnlikePairs(long carriers, long size, double probability, ref RandomStream random)
    {
        if (carriers == 0)
            return 0;
        long marked = random.Binomial(carriers, probability);
        long sexual = marked + random.Binomial(size - carriers, probability);
        if (sexual % 2 == 1)
        {
            // One more joins them, or one stays unpaired.
            bool joins = sexual < size && random.NextDouble() < 0.5;
            marked += joins ? (random.NextIndex(size - sexual) < carriers - marked ? 1 : 0) : (random.NextIndex(sexual) < marked ? -1 : 0);
            sexual += joins ? 1 : -1;
        }

        if (marked < 2)
            return marked;
        long mothers = random.Hypergeometric(marked, sexual, sexual / 2);
        long alike = random.Hypergeometric(mothers, sexual / 2, marked - mothers);
        return marked - (2 * alike);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MateOneByOne(long size, double probability, ref RandomStream random)
    {
        individuals.Fill(size, visits: size);
        for (int column = 0; column < Genomes.Columns.Extent; column++)
        {
            if (!Genomes.Columns.Holds(column))
                continue;
            long sexual = random.Binomial(size, probability);
            if (sexual % 2 == 1 && sexual < size && random.NextDouble() < 0.5)
                sexual++;
            // The start of a Fisher–Yates shuffle draws the sexual gametes, in random order.
            for (long i = 0; i + 1 < sexual; i += 2)
            {
                int first = individuals.TakeOut(i, i + random.NextIndex(size - i));
                int second = individuals.TakeOut(i + 1, i + 1 + random.NextIndex(size - i - 1));
                Swap(ref first, ref second, column);
                individuals[i] = first;
                individuals[i + 1] = second;
            }
        }
    }

    // Swaps conserve alleles, so one count serves for all sites.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MateInBulk(long size, double probability, ref RandomStream random)
    {
        counts.Take();
        swaps.Clear();
        for (int column = 0; column < Genomes.Columns.Extent; column++)
        {
            long pairs = UnlikePairs((long)counts.Differing(column), size, probability, ref random);
            if (pairs > 0)
                swaps.Add(column, pairs, size, ref random);
            if (swaps.Count > Math.Max(FewestWaiting, 2L * Clones.Length))
                MakeSwaps();
        }

        MakeSwaps();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MakeSwaps()
    {
        if (swaps.Count == 0)
            return;
        swaps.Locate();
        ReadOnlySpan<long> changing = swaps.Individuals;
        Work.Ensure(ref parents, swaps.Count);
        CountWalk walk = Clones.Walk();
        for (int i = 0; i < changing.Length; i++)
            parents[i] = walk.CloneOf(changing[i]);

        // An individual leaves its clone with its first change.
        int clone = 0;
        for (int i = 0; i < changing.Length; i++)
            clone = Flip(i > 0 && changing[i] == changing[i - 1] ? clone : parents[i], swaps.Columns[i]);
        swaps.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Swap(ref int first, ref int second, int column)
    {
        if (((Genomes.Rows.Bits(Clones.Rows[first])[column >> 6] ^ Genomes.Rows.Bits(Clones.Rows[second])[column >> 6]) & (1ul << column)) != 0)
        {
            first = Flip(first, column);
            second = Flip(second, column);
        }
    }

    // Flips a site in one individual of a clone, and returns that individual's clone.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Flip(int clone, int column)
    {
        clone = Clones.SplitOff(clone, 1, Genomes);
        long row = Clones.Rows[clone];
        ref ulong word = ref Genomes.Rows.Bits(row)[column >> 6];
        double sign = 1 - (2 * (int)((word >> column) & 1));
        Clones.Fitness[clone] = Genomes.AddEffect(row, Clones.Fitness[clone], sign * Genomes.Columns.Effects[column]);
        word ^= 1ul << column;
        return clone;
    }
}
