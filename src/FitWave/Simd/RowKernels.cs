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
        // Offspring that will have left the caches before they are read need not be fetched into them to be overwritten.
        bool streaming = Sse.IsSupported && T.Count >= 4 && rows.Words >= 2 * Line && rows.Bytes > LargestCachedBytes;
        fixed (Gamete* parent = parents)
        fixed (long* child = offspring)
        fixed (ulong* mask = masks)
        fixed (double* count = counts)
        {
            var batch = new Batch(rows, parent, child, parents.Length, counts.Length);
            if (streaming)
                CrossPastCaches(batch, mask, count);
            else
                CrossInCaches(batch, mask, count);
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
    private static void CrossInCaches(in Batch batch, ulong* mask, double* counts)
    {
        for (nint i = 0; i < batch.Crossed; i += 2)
        {
            nint ahead = batch.Ahead(i), words = batch.Words;
            ulong* nextMother = batch.Parent(ahead), nextFather = batch.Parent(ahead + 1);
            ulong* nextFirst = batch.Child(ahead), nextSecond = batch.Child(ahead + 1);
            ulong* mother = batch.Parent(i), father = batch.Parent(i + 1), first = batch.Child(i), second = batch.Child(i + 1);
            T count = default;
            nint word = 0;
            for (; word < words; word += Line)
            {
                Fetch(nextMother + word, nextFather + word, nextFirst + word, nextSecond + word);
                if (T.Count == 4)
                {
                    // Spelt out, since the compiler does not unroll it.
                    count = T.AddBits(count, Swap(mother + word, father + word, mask + word, first + word, second + word));
                    count = T.AddBits(count, Swap(mother + word + 4, father + word + 4, mask + word + 4, first + word + 4, second + word + 4));
                    continue;
                }

                for (nint j = word; j < word + Line; j += T.Count)
                    count = T.AddBits(count, Swap(mother + j, father + j, mask + j, first + j, second + j));
            }

            for (; word < batch.Fetched; word += Line)
                Fetch(nextMother + word, nextFather + word, nextFirst + word, nextSecond + word);
            counts[i >> 1] = (long)T.SumBits(count);
            mask += words;
        }
    }

    [MethodImpl(Hot)]
    private static void CrossPastCaches(in Batch batch, ulong* mask, double* counts)
    {
        for (nint i = 0; i < batch.Crossed; i += 2)
        {
            nint ahead = batch.Ahead(i), words = batch.Words;
            ulong* nextMother = batch.Parent(ahead), nextFather = batch.Parent(ahead + 1);
            ulong* mother = batch.Parent(i), father = batch.Parent(i + 1), first = batch.Child(i), second = batch.Child(i + 1);
            T count = default;
            for (nint word = 0; word < words; word += T.Count)
            {
                Fetch(nextMother + word, nextFather + word);
                T a = T.Load(mother + word), b = T.Load(father + word), swapped = (a ^ b) & T.Load(mask + word);
                T.Stream(first + word, a ^ swapped);
                T.Stream(second + word, b ^ swapped);
                count = T.AddBits(count, T.CountBits(a ^ swapped));
            }

            for (nint word = words; word < batch.Fetched; word += Line)
                Fetch(nextMother + word, nextFather + word, batch.Child(ahead) + word, batch.Child(ahead + 1) + word);
            counts[i >> 1] = (long)T.SumBits(count);
            mask += words;
        }

        Sse.StoreFence();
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

    /// <summary>Where the rows of some matings lie. So many pairs are to be crossed, and the later parents only fetched.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Batch(RowStore rows, Gamete* parents, long* offspring, int known, int pairs)
    {
        public readonly nint Words = rows.Words, Crossed = 2 * pairs;

        /// <summary>The words of a row that are fetched: its bits, and the start of its tail.</summary>
        public readonly nint Fetched = rows.Words + Math.Min(rows.TailWords, 2 * Line);
        private readonly ulong* start = rows.Start;
        private readonly nint stride = (nint)rows.Stride, last = known - 2;

        // Short rows need a longer lead, to have as many lines under way.
        private readonly nint lead = rows.Words <= 2 * Line ? 16 : rows.Words <= 6 * Line ? 8 : 2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public nint Ahead(nint i) => Math.Min(i + lead, last);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong* Parent(nint i) => start + (parents[i].Row * stride);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong* Child(nint i) => start + (offspring[i] * stride);
    }
}
