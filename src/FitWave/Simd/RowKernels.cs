using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace FitWave.Simd;

/// <summary>Kernels over rows of bits.</summary>
internal static unsafe class RowKernels<T>
    where T : unmanaged, ILanes<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int Line = RowStore.ChunkWords;
    private const long LargestCachedBytes = 128 << 20;

    /// <summary>
    /// For each mask, writes the rows of two parents to two offspring, swapped where the mask is set, and counts the bits of the first.
    /// Rows are met in random order, so later ones are fetched meanwhile, also beyond the last mask.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Cross(RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, ReadOnlySpan<ulong> masks, Span<double> counts)
    {
        ulong* start = rows.Start;
        nint words = rows.Words, stride = (nint)rows.Stride;
        // Offspring that will have left the caches before they are read need not be fetched into them to be overwritten.
        bool streaming = Sse.IsSupported && T.Count >= 4 && words >= 2 * Line && rows.Bytes > LargestCachedBytes;
        // Short rows need a longer lead, to have as many lines under way.
        int lead = words <= 2 * Line ? 8 : words <= 6 * Line ? 4 : 2;
        fixed (ulong* allMasks = masks)
        {
            for (int pair = 0; pair < counts.Length; pair++)
            {
                int ahead = Math.Min((2 * pair) + lead, parents.Length - 2);
                ulong* nextMother = start + (parents[ahead].Row * stride), nextFather = start + (parents[ahead + 1].Row * stride);
                ulong* nextFirst = start + (offspring[ahead] * stride), nextSecond = start + (offspring[ahead + 1] * stride);
                ulong* mother = start + (parents[2 * pair].Row * stride), father = start + (parents[(2 * pair) + 1].Row * stride);
                ulong* first = start + (offspring[2 * pair] * stride), second = start + (offspring[(2 * pair) + 1] * stride), swap = allMasks + (pair * words);
                T count = default;
                nint i = 0;
                for (; streaming && i < words; i += T.Count)
                {
                    Fetch(nextMother + i, nextFather + i);
                    T a = T.Load(mother + i), b = T.Load(father + i), swapped = (a ^ b) & T.Load(swap + i);
                    T.Stream(first + i, a ^ swapped);
                    T.Stream(second + i, b ^ swapped);
                    count = T.AddBits(count, T.CountBits(a ^ swapped));
                }

                for (; i < words; i += Line)
                {
                    Fetch(nextMother + i, nextFather + i, nextFirst + i, nextSecond + i);
                    if (T.Count == 4)
                    {
                        // Spelt out, since the compiler does not unroll it.
                        count = T.AddBits(count, Swap(mother + i, father + i, swap + i, first + i, second + i));
                        count = T.AddBits(count, Swap(mother + i + 4, father + i + 4, swap + i + 4, first + i + 4, second + i + 4));
                        continue;
                    }

                    for (nint j = i; j < i + Line; j += T.Count)
                        count = T.AddBits(count, Swap(mother + j, father + j, swap + j, first + j, second + j));
                }

                for (; i < stride && i < words + (2 * Line); i += Line)
                    Fetch(nextMother + i, nextFather + i, nextFirst + i, nextSecond + i);
                counts[pair] = (long)T.SumBits(count);
            }
        }

        if (streaming)
            Sse.StoreFence();
    }

    /// <summary>
    /// Flips, in each mask, all the columns before each of its ranks. The ranks of mask i end at <c>ends[i]</c>.
    /// The nearest mask of the table does most of that, and the few columns between it and the rank are flipped singly.
    /// </summary>
    [MethodImpl(Hot)]
    public static void SwitchSides(in PrefixMasks table, ReadOnlySpan<int> ranks, ReadOnlySpan<int> ends, Span<ulong> masks)
    {
        int spacing = table.SpacingBits, half = (1 << spacing) >> 1;
        nint words = table.Words;
        fixed (ulong* prefixes = table.Masks.Span, allMasks = masks)
        fixed (int* allRanks = ranks, columns = table.Columns)
        {
            ulong* mask = allMasks;
            int* begin = allRanks;
            foreach (int end in ends)
            {
                XorPrefixes(prefixes, begin, allRanks + end, mask, words, spacing);
                for (; half > 0 && begin < allRanks + end; begin++)
                {
                    // A fixed number of flips, the surplus ones of nothing, spares a mispredicted loop.
                    int surplus = ((*begin + half) & ((2 * half) - 1)) - half, below = surplus >> 31;
                    int* column = columns + *begin - (surplus & ~below);
                    for (int i = 0, distance = (surplus ^ below) - below; i < half; i++)
                        mask[column[i] >> 6] ^= (ulong)((uint)(i - distance) >> 31) << column[i];
                }

                begin = allRanks + end;
                mask += words;
            }
        }
    }

    /// <summary>ORs the given rows into <paramref name="any"/>, and ANDs them into <paramref name="all"/>.</summary>
    [MethodImpl(Hot)]
    public static void Survey(RowStore rows, ReadOnlySpan<long> which, Span<ulong> any, Span<ulong> all)
    {
        ulong* start = rows.Start;
        nint words = any.Length, stride = (nint)rows.Stride;
        // Four rows a pass, each from its own quarter, so that ascending rows make four streams. Meeting a row twice changes nothing.
        int quarter = (which.Length + 3) / 4, last = which.Length - 1;
        fixed (ulong* some = any, every = all)
        fixed (long* row = which)
        {
            for (int k = 0; k < quarter; k++)
            {
                ulong* p = start + (row[k] * stride), q = start + (row[Math.Min(k + quarter, last)] * stride);
                ulong* r = start + (row[Math.Min(k + (2 * quarter), last)] * stride), s = start + (row[last - quarter + 1 + k] * stride);
                for (nint i = 0; i < words; i += T.Count)
                {
                    T a = T.Load(p + i), b = T.Load(q + i), c = T.Load(r + i), d = T.Load(s + i);
                    T.Store(some + i, T.Load(some + i) | a | b | c | d);
                    T.Store(every + i, T.Load(every + i) & a & b & c & d);
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private static void XorPrefixes(ulong* prefixes, int* begin, int* end, ulong* mask, nint words, int spacing)
    {
        int half = (1 << spacing) >> 1;
        nint i = 0;
        for (; i + (4 * T.Count) <= words; i += 4 * T.Count)
        {
            T a = T.Load(mask + i), b = T.Load(mask + i + T.Count), c = T.Load(mask + i + (2 * T.Count)), d = T.Load(mask + i + (3 * T.Count));
            for (int* rank = begin; rank < end; rank++)
            {
                ulong* row = prefixes + i + (((*rank + half) >> spacing) * words);
                a ^= T.Load(row);
                b ^= T.Load(row + T.Count);
                c ^= T.Load(row + (2 * T.Count));
                d ^= T.Load(row + (3 * T.Count));
            }

            T.Store(mask + i, a);
            T.Store(mask + i + T.Count, b);
            T.Store(mask + i + (2 * T.Count), c);
            T.Store(mask + i + (3 * T.Count), d);
        }

        // What is left is a whole number of cache lines: one vector each at the widest, and otherwise two.
        for (; i < words; i += Line)
        {
            T a = T.Load(mask + i), b = T.Load(mask + i + Line - T.Count);
            for (int* rank = begin; rank < end; rank++)
            {
                ulong* row = prefixes + i + (((*rank + half) >> spacing) * words);
                a ^= T.Load(row);
                b ^= T.Load(row + Line - T.Count);
            }

            T.Store(mask + i, a);
            T.Store(mask + i + Line - T.Count, b);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Swap(ulong* mother, ulong* father, ulong* mask, ulong* first, ulong* second)
    {
        T a = T.Load(mother), b = T.Load(father), swapped = (a ^ b) & T.Load(mask);
        T.Store(first, a ^ swapped);
        T.Store(second, b ^ swapped);
        return T.CountBits(a ^ swapped);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(ulong* a, ulong* b, ulong* c, ulong* d)
    {
        Fetch(a, b);
        Fetch(c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(ulong* a, ulong* b)
    {
        if (!Sse.IsSupported)
            return;
        Sse.Prefetch0(a);
        Sse.Prefetch0(b);
    }
}
