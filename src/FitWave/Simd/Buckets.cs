using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>
/// Puts a few jobs in the order of their lengths. A short loop that runs as often as it did last time ends where the processor expects,
/// which saves more than the sorting costs.
/// </summary>
internal static unsafe class Buckets
{
    public const int MostJobs = 128;

    // Longer jobs share the last bucket.
    private const int Count = 16;

    /// <summary>
    /// Writes the numbers of the jobs, shortest first, and returns how many have no length. The order needs room for
    /// <see cref="MostJobs"/> more.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    public static int Sort(ReadOnlySpan<int> lengths, Span<byte> order)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(lengths.Length, Math.Min(MostJobs, order.Length - MostJobs));
        byte* jobs = stackalloc byte[Count * MostJobs];
        int* sizes = stackalloc int[Count];
        Unsafe.InitBlock(sizes, 0, Count * sizeof(int));
        for (int job = 0; job < lengths.Length; job++)
        {
            int surplus = lengths[job] - (Count - 1);
            nint bucket = Count - 1 + (surplus & (surplus >> 31));
            jobs[(bucket * MostJobs) + sizes[bucket]] = (byte)job;
            sizes[bucket]++;
        }

        fixed (byte* first = order)
        {
            byte* next = first;
            for (int bucket = 0; bucket < Count; next += sizes[bucket], bucket++)
                Unsafe.CopyBlock(next, jobs + (bucket * MostJobs), MostJobs);
        }

        return sizes[0];
    }
}
