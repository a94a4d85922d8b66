using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Says which listed sites swap in each mating of a batch.</summary>
internal interface ISides
{
    /// <summary>Turns to another mating.</summary>
    void Begin(int mating);

    /// <summary>Odd if the site swaps.</summary>
    nint SideOf(nint site);
}

/// <summary>
/// The lists of sites in the tails of a store's rows, for as long as it keeps its shape. A list's length stands in the given slot of its
/// tail, followed by its sites in ascending order, and then <see cref="End"/>.
/// </summary>
internal readonly unsafe struct RowLists(RowStore rows, int lengthSlot)
{
    /// <summary>Follows the last site of a list, and sorts after every site.</summary>
    public const int End = int.MaxValue;
    private readonly int* start = (int*)(rows.Start + rows.Words) + lengthSlot + 1;
    private readonly long stride = 2 * rows.Stride;
    private readonly nint room = (2 * rows.TailWords) - lengthSlot - 1;

    /// <summary>
    /// Merges the lists of each two parents, dealing each site to its side. Adds to the gain of each first offspring the length of its
    /// list; or, given effects, those of its list less those of its mother's. Fails if a list has no room.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public bool TryCross<TSides>(in Couples couples, TSides sides, double[]? effects, Span<double> gains)
        where TSides : ISides, allows ref struct
    {
        Pair* pairs = stackalloc Pair[gains.Length];
        Span<int> lengths = stackalloc int[Buckets.MostJobs];
        byte* order = stackalloc byte[2 * Buckets.MostJobs];
        fixed (Gamete* parents = couples.Parents)
        fixed (long* offspring = couples.Offspring)
        fixed (double* effect = effects, gain = gains)
        {
            Locate(parents, offspring, pairs, lengths[..gains.Length]);
            byte* next = order + Buckets.Sort(lengths[..gains.Length], new(order, 2 * Buckets.MostJobs));
            return effects is null
                ? TryDeal<TSides, Counting>(pairs, next, order + gains.Length, sides, default, gain)
                : TryDeal(pairs, next, order + gains.Length, sides, new Summing(effect), gain);
        }
    }

    // Also finds how many sites each pair of parents has, and leaves their offspring with none.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(Gamete* parents, long* offspring, Pair* pair, Span<int> lengths)
    {
        int* lists = start;
        long step = stride;
        for (int i = 0; i < lengths.Length; i++, pair++, parents += 2, offspring += 2)
        {
            int* mother = lists + (parents[0].Row * step), father = lists + (parents[1].Row * step);
            int* first = lists + (offspring[0] * step), second = lists + (offspring[1] * step);
            lengths[i] = mother[-1] + father[-1];
            first[-1] = 0;
            first[0] = End;
            second[-1] = 0;
            second[0] = End;
            pair->Mother = mother;
            pair->Father = father;
            pair->First = first;
            pair->Second = second;
        }
    }

    // Which parent has a site is unpredictable, so the inner loop does not branch on it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool TryDeal<TSides, TGain>(Pair* pairs, byte* order, byte* end, TSides given, TGain empty, double* gains)
        where TSides : ISides, allows ref struct
        where TGain : struct, IGain
    {
        TSides sides = given;
        for (; order < end; order++)
        {
            Pair* pair = pairs + *order;
            int* mother = pair->Mother, father = pair->Father, first = pair->First, second = pair->Second;
            bool mayOverflow = mother[-1] + father[-1] >= room;
            TGain gain = empty;
            sides.Begin(*order);
            while (true)
            {
                nint a = *mother, b = *father, site = b + ((a - b) & ((a - b) >> 63));
                *first = (int)site;
                *second = (int)site;
                if (site == End)
                    break;
                nint inMother = a == site ? 1 : 0, inFather = b == site ? 1 : 0, swapped = sides.SideOf(site) & (inMother ^ inFather);
                mother += inMother;
                father += inFather;
                first += inMother ^ swapped;
                second += inFather ^ swapped;
                gain.Add(site, (inMother ^ swapped) - inMother);
                if (mayOverflow && (first == pair->First + room || second == pair->Second + room))
                    return false;
            }

            int length = (int)(((nint)first - (nint)pair->First) >> 2);
            pair->First[-1] = length;
            pair->Second[-1] = (int)(((nint)second - (nint)pair->Second) >> 2);
            gains[*order] += gain.Total(length);
        }

        return true;
    }

    private interface IGain
    {
        /// <summary>The change is 1 if the first offspring has the site and its mother does not, −1 if the reverse, and otherwise 0.</summary>
        void Add(nint site, nint change);

        double Total(int length);
    }

    private readonly struct Counting : IGain
    {
        public void Add(nint site, nint change)
        {
        }

        public double Total(int length) => length;
    }

    private struct Summing(double* effects) : IGain
    {
        private double sum;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(nint site, nint change) => sum += change * effects[site];

        public readonly double Total(int length) => sum;
    }

    private struct Pair
    {
        public int* Mother, Father, First, Second;
    }
}
