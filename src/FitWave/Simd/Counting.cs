using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FitWave.Simd;

/// <summary>Reads and writes short runs of numbers, where a loop of unpredictable length would cost more than the work.</summary>
internal static class Counting
{
    /// <summary>How many numbers may be read or overwritten past the end of a run.</summary>
    public const int Overrun = 16;

    /// <summary>How many of the numbers from <paramref name="start"/> up to <paramref name="end"/> are above the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Above(ReadOnlySpan<uint> numbers, int start, int end, uint limit)
    {
        var limits = Vector128.Create(limit);
        int count = 0;
        do
        {
            ReadOnlySpan<uint> some = numbers.Slice(start, Overrun);
            uint above = Above(some, limits) | (Above(some[4..], limits) << 4) | (Above(some[8..], limits) << 8) | (Above(some[12..], limits) << 12);
            count += BitOperations.PopCount(above & ((1u << Math.Min(Overrun, end - start)) - 1));
            start += Overrun;
        }
        while (start < end);
        return count;
    }

    /// <summary>Writes a number so many times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Repeat(int number, int times, Span<int> target)
    {
        var copies = Vector128.Create(number);
        int written = 0;
        do
        {
            Span<int> some = target.Slice(written, Overrun);
            copies.CopyTo(some);
            copies.CopyTo(some[4..]);
            copies.CopyTo(some[8..]);
            copies.CopyTo(some[12..]);
            written += Overrun;
        }
        while (written < times);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Above(ReadOnlySpan<uint> four, Vector128<uint> limits) => Vector128.GreaterThan(Vector128.Create(four), limits).ExtractMostSignificantBits();
}
