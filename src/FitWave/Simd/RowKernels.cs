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
    /// For each mask, writes the rows of two parents to two offspring, swapped where the mask is set. Counts the bits of the first, unless
    /// there is no room for counts. Rows are met in random order, so later ones are fetched meanwhile, also beyond the last mask.
    /// </summary>
    [MethodImpl(Hot)]
    [SkipLocalsInit]
    public static void Cross(RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, ReadOnlySpan<ulong> masks, Span<double> counts)
    {
        // Short rows need a longer lead, to have as many lines under way.
        int words = rows.Words, pairs = masks.Length / words, lead = words <= 2 * Line ? 8 : words <= 6 * Line ? 4 : 1;
        PairRows* located = stackalloc PairRows[pairs + lead];
        int known = Math.Min(pairs + lead, parents.Length / 2);
        Locate(rows, parents, offspring, located, known);
        for (int pair = known; pair < pairs + lead; pair++)
            located[pair] = located[known - 1];

        // Most lists end in the first line of a tail, unless tails are long.
        int fetched = words + (rows.TailWords > 2 * Line ? 2 * Line : Math.Min(rows.TailWords, Line));
        // Offspring that will have left the caches before they are read need not be fetched into them to be overwritten.
        bool streaming = Sse.IsSupported && T.Count >= 4 && words >= 2 * Line && rows.Bytes > LargestCachedBytes;
        fixed (ulong* mask = masks)
        fixed (double* count = counts)
        {
            if (streaming)
                CrossPastCaches(located, pairs, lead, words, fetched, mask, count);
            else
                CrossInCaches(located, pairs, lead, words, fetched, mask, count);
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
    private static void Locate(RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, PairRows* pair, int pairs)
    {
        byte* start = (byte*)rows.Start;
        long bytes = 8 * rows.Stride;
        fixed (Gamete* firstParent = parents)
        fixed (long* firstChild = offspring)
        {
            Gamete* parent = firstParent;
            long* child = firstChild;
            for (PairRows* end = pair + pairs; pair < end; pair++, parent += 2, child += 2)
            {
                pair->Mother = (ulong*)(start + (parent[0].Row * bytes));
                pair->Father = (ulong*)(start + (parent[1].Row * bytes));
                pair->First = (ulong*)(start + (child[0] * bytes));
                pair->Second = (ulong*)(start + (child[1] * bytes));
            }
        }
    }

    [MethodImpl(Hot)]
    private static void CrossInCaches(PairRows* pair, nint pairs, nint lead, nint words, nint fetched, ulong* mask, double* counts)
    {
        for (nint done = 0; done < pairs; done++, pair++, mask += words)
        {
            ulong* mother = pair->Mother, father = pair->Father, first = pair->First, second = pair->Second;
            PairRows* next = pair + lead;
            T count = default;
            nint i = 0;
            for (; i < words; i += Line)
            {
                Fetch(next, i);
                if (T.Count == 4)
                {
                    // Spelt out, since the compiler does not unroll it.
                    T low = Swap(mother + i, father + i, mask + i, first + i, second + i);
                    T high = Swap(mother + i + 4, father + i + 4, mask + i + 4, first + i + 4, second + i + 4);
                    if (counts != null)
                        count = T.AddBits(count, T.AddBits(T.CountBits(low), T.CountBits(high)));
                    continue;
                }

                for (nint j = i; j < i + Line; j += T.Count)
                    count = T.AddBits(count, T.CountBits(Swap(mother + j, father + j, mask + j, first + j, second + j)));
            }

            for (; i < fetched; i += Line)
                Fetch(next, i);
            if (counts != null)
                counts[done] = (long)T.SumBits(count);
        }
    }

    [MethodImpl(Hot)]
    private static void CrossPastCaches(PairRows* pair, nint pairs, nint lead, nint words, nint fetched, ulong* mask, double* counts)
    {
        for (nint done = 0; done < pairs; done++, pair++, mask += words)
        {
            ulong* mother = pair->Mother, father = pair->Father, first = pair->First, second = pair->Second;
            PairRows* next = pair + lead;
            T count = default;
            for (nint i = 0; i < words; i += T.Count)
            {
                Sse.Prefetch0(next->Mother + i);
                Sse.Prefetch0(next->Father + i);
                T a = T.Load(mother + i), b = T.Load(father + i), swapped = (a ^ b) & T.Load(mask + i);
                T.Stream(first + i, a ^ swapped);
                T.Stream(second + i, b ^ swapped);
                count = T.AddBits(count, T.CountBits(a ^ swapped));
            }

            for (nint i = words; i < fetched; i += Line)
                Fetch(next, i);
            if (counts != null)
                counts[done] = (long)T.SumBits(count);
        }

        Sse.StoreFence();
    }

    // Returns the bits of the first offspring.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Swap(ulong* mother, ulong* father, ulong* mask, ulong* first, ulong* second)
    {
        T a = T.Load(mother), b = T.Load(father), swapped = (a ^ b) & T.Load(mask);
        T.Store(first, a ^ swapped);
        T.Store(second, b ^ swapped);
        return a ^ swapped;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(PairRows* pair, nint word)
    {
        if (!Sse.IsSupported)
            return;
        Sse.Prefetch0(pair->Mother + word);
        Sse.Prefetch0(pair->Father + word);
        Sse.Prefetch0(pair->First + word);
        Sse.Prefetch0(pair->Second + word);
    }

    private struct PairRows
    {
        public ulong* Mother, Father, First, Second;
    }
}
