using System.Numerics;
using System.Runtime.CompilerServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>
/// Many matings of the same two genotypes. Only the sites at which they differ matter. Along those, in the order of the map, a binomial
/// number of the matings switches sides in each gap, so each outcome is built once, with its count.
/// </summary>
internal sealed class BulkCross(Workspace work, Genomes genomes, Linkage? linkage, CloneList offspring, GenotypeIndex index)
{
    // Building an outcome costs about as much as breeding this many pairs one by one.
    private const int OutcomeCost = 2;
    private Difference[] sites = [];
    private int siteCount;
    private Gamete mother, father;

    /// <summary>Adds the offspring to the list, unless so few pairs would have so many outcomes that nothing is saved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryMate(Gamete first, Gamete second, long pairs, ref RandomStream random)
    {
        if (pairs < OutcomeCost)
            return false;
        mother = first;
        father = second;
        if (!TryListDifferences(most: pairs / OutcomeCost) || OutcomeCost * SetSwitchChances() > pairs)
            return false;
        if (genomes.ListsRareSites)
            genomes.EnsureListCapacity(genomes.ListLength(mother.Row) + genomes.ListLength(father.Row));
        // The offspring are complementary, so the first can be taken to have the first site from its mother.
        Segregate(1, swapped: false, pairs, ref random);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryListDifferences(long most)
    {
        siteCount = 0;
        ReadOnlySpan<ulong> motherBits = genomes.Rows.Bits(mother.Row), fatherBits = genomes.Rows.Bits(father.Row);
        for (int word = 0; word < genomes.WordsInUse && siteCount <= most; word++)
        {
            for (ulong left = motherBits[word] ^ fatherBits[word]; left != 0; left &= left - 1)
            {
                int column = (64 * word) + BitOperations.TrailingZeroCount(left);
                AddDifference(genomes.Columns, column, inMother: (motherBits[word] & (1ul << column)) != 0);
            }
        }

        ReadOnlySpan<uint> motherList = genomes.List(mother.Row), fatherList = genomes.List(father.Row);
        foreach (uint place in motherList)
        {
            if (fatherList.BinarySearch(place) < 0)
                AddDifference(genomes.Rare, (int)place, inMother: true);
        }

        foreach (uint place in fatherList)
        {
            if (motherList.BinarySearch(place) < 0)
                AddDifference(genomes.Rare, (int)place, inMother: false);
        }

        return siteCount <= most;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddDifference(SiteTable table, int place, bool inMother)
    {
        work.Ensure(ref sites, siteCount + 1L);
        bool isRare = table == genomes.Rare;
        MapPoint point = linkage is null ? default : isRare ? linkage.PointOfRare(place) : linkage.PointOfColumn(place);
        double gain = inMother ? -table[place].Effect : table[place].Effect;
        sites[siteCount] = new Difference { Place = place, IsRare = isRare, Point = point, Gain = gain };
        siteCount++;
    }

    // Returns about how many outcomes are likely: each gap multiplies them by between 1 and 2.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SetSwitchChances()
    {
        Span<Difference> ordered = sites.AsSpan(0, siteCount);
        if (linkage is not null)
            ordered.Sort(static (a, b) => a.Point != b.Point ? a.Point.Order.CompareTo(b.Point.Order) : a.Key.CompareTo(b.Key));
        double outcomes = 1;
        for (int i = 1; i < ordered.Length; i++)
        {
            ordered[i].SwitchChance = linkage?.RecombinationFraction(ordered[i - 1].Point, ordered[i].Point) ?? 0.5;
            outcomes *= 1 + (2 * ordered[i].SwitchChance);
        }

        return outcomes;
    }

    // Deals the sites from `next` on, for pairs that agree on the earlier ones, and in which the last of those was or was not swapped.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Segregate(int next, bool swapped, long pairs, ref RandomStream random)
    {
        for (int i = next; i < siteCount && pairs > 0; i++)
        {
            long switching = random.Binomial(pairs, sites[i].SwitchChance);
            if (switching > 0)
            {
                sites[i].Swapped = !swapped;
                Segregate(i + 1, !swapped, switching, ref random);
            }

            sites[i].Swapped = swapped;
            pairs -= switching;
        }

        if (pairs > 0)
            DealTrackedLoci(0, 0, pairs);
    }

    // Splits the pairs of one outcome by the sides of the tracked loci, from `locus` on. The parts merge again unless a tracker parts them.
    private void DealTrackedLoci(int locus, ulong swapped, long pairs)
    {
        if (work.Trackers is not { } trackers || locus == trackers.Loci.Length)
        {
            AddOffspring(pairs, swapped);
            return;
        }

        long swapping = trackers.Random.Binomial(pairs, ChanceOfSwap(locus, swapped));
        if (swapping > 0)
            DealTrackedLoci(locus + 1, swapped | (1ul << locus), swapping);
        if (swapping < pairs)
            DealTrackedLoci(locus + 1, swapped, pairs - swapping);
    }

    // Sides are a Markov chain along the map, so only the nearest known side to the left and the nearest to the right matter.
    private double ChanceOfSwap(int locus, ulong swappedLoci)
    {
        if (linkage?.TrackedPoints[locus] is not MapPoint point)
            return 0.5;
        (MapPoint Point, bool Swapped)? left = null, right = null;
        foreach (Difference site in sites.AsSpan(0, siteCount))
            Consider(site.Point, site.Swapped);
        for (int earlier = 0; earlier < locus; earlier++)
        {
            if (linkage.TrackedPoints[earlier] is MapPoint known)
                Consider(known, ((swappedLoci >> earlier) & 1) == 1);
        }

        double fromLeft = ChanceGiven(left), fromRight = ChanceGiven(right);
        return fromLeft * fromRight / ((fromLeft * fromRight) + ((1 - fromLeft) * (1 - fromRight)));

        void Consider(MapPoint known, bool swapped)
        {
            if (known.Order <= point.Order && (left is null || known.Order > left.Value.Point.Order))
                left = (known, swapped);
            if (known.Order > point.Order && (right is null || known.Order < right.Value.Point.Order))
                right = (known, swapped);
        }

        double ChanceGiven((MapPoint Point, bool Swapped)? neighbour)
        {
            if (neighbour is not (MapPoint known, bool swapped))
                return 0.5;
            double parted = linkage.RecombinationFraction(known, point);
            return swapped ? 1 - parted : parted;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOffspring(long pairs, ulong swappedLoci)
    {
        long first = genomes.CopyRow(mother.Row);
        long second = genomes.CopyRow(father.Row);
        double gain = 0;
        foreach (ref readonly Difference site in sites.AsSpan(0, siteCount))
        {
            if (!site.Swapped)
                continue;
            genomes.Flip(first, site.Place, site.IsRare);
            genomes.Flip(second, site.Place, site.IsRare);
            gain += site.Gain;
        }

        double firstFitness = genomes.AddEffect(first, mother.Fitness, gain);
        double secondFitness = genomes.AddEffect(second, father.Fitness, -gain);
        offspring.Add(pairs, firstFitness, first);
        offspring.Add(pairs, secondFitness, second);
        work.Trackers?.Mated(new Matings(mother.Row, father.Row, first, second, pairs, swappedLoci));
        index.MergeNewClones();
    }

    /// <summary>A site that only one parent carries.</summary>
    private struct Difference
    {
        public int Place;
        public bool IsRare, Swapped;
        public MapPoint Point;

        /// <summary>What the first offspring gains if the site is swapped, in units of s.</summary>
        public double Gain;

        /// <summary>The chance that it goes to the other side than the site before it.</summary>
        public double SwitchChance;

        public readonly long Key => (2L * Place) + (IsRare ? 1 : 0);
    }
}
