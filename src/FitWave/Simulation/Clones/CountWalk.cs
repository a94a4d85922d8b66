using System.Runtime.CompilerServices;

namespace FitWave.Simulation;

/// <summary>Finds the clones that hold individuals, which are numbered clone by clone and asked for in ascending order.</summary>
internal ref struct CountWalk(ReadOnlySpan<double> counts)
{
    private readonly ReadOnlySpan<double> counts = counts;
    private int clone;

    /// <summary>The individuals before the clone that was last found.</summary>
    public double Before { get; private set; }

    /// <summary>The clone of individual number <paramref name="position"/>; the last living one if rounding put it past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CloneOf(double position)
    {
        int i = clone;
        double sum = Before;
        for (; i + 8 <= counts.Length; i += 8)
        {
            ReadOnlySpan<double> n = counts.Slice(i, 8);
            double next = sum + (n[0] + n[1] + (n[2] + n[3]) + (n[4] + n[5] + (n[6] + n[7])));
            if (next > position)
                break;
            sum = next;
        }

        for (; i < counts.Length && sum + counts[i] <= position; i++)
            sum += counts[i];
        if (i == counts.Length)
        {
            i = counts.LastIndexOfAnyExcept(0);
            sum -= counts[i];
        }

        clone = i;
        Before = sum;
        return i;
    }
}
