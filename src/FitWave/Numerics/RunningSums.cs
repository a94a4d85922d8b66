using System.Runtime.CompilerServices;

namespace FitWave.Numerics;

/// <summary>Draws from a discrete distribution that is given by the running sums of its weights.</summary>
internal static class RunningSums
{
    /// <summary>The first place whose sum is above the target, or else the last. It takes no branch that depends on the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Find(ReadOnlySpan<double> sums, double target)
    {
        int first = 0;
        for (int left = sums.Length; left > 1; left -= left >> 1)
        {
            int isPast = sums[first + (left >> 1) - 1] <= target ? 1 : 0;
            first += -isPast & (left >> 1);
        }

        return first;
    }

    /// <summary>A place, drawn in proportion to its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Draw(ReadOnlySpan<double> sums, ref RandomStream random) => Find(sums, random.NextDouble() * sums[^1]);
}
