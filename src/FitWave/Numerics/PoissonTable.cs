using System.Runtime.CompilerServices;

namespace FitWave.Numerics;

/// <summary>Poisson numbers of one mean, by inversion through a guide table. Only tails below the resolution of a double are left out.</summary>
internal sealed class PoissonTable
{
    private const int GuideBits = 10;
    private readonly double[] cumulative;
    private readonly int[] guide = new int[1 << GuideBits];
    private readonly int least;

    public PoissonTable(double mean)
    {
        least = (int)Math.Max(0, mean - (10 * Math.Sqrt(mean)));
        Largest = (int)(mean + (10 * Math.Sqrt(mean))) + 20;
        double sum = 0;
        cumulative = [.. Enumerable.Range(least, Largest - least + 1).Select(k => sum +=
            k == 0 ? Math.Exp(-mean) : Math.Exp(-Precise.StirlingError(k) - Precise.Deviance(k, mean)) / Math.Sqrt(2 * Math.PI * k))];
        foreach (ref double value in cumulative.AsSpan())
            value /= sum;
        for (int cell = 0, index = 0; cell < guide.Length; guide[cell++] = index)
        {
            while (cumulative[index] <= (double)cell / guide.Length)
                index++;
        }
    }

    public int Largest { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(ulong bits)
    {
        double u = (long)(bits >> 11) * (1.0 / (1L << 53));
        int index = guide[bits >> (64 - GuideBits)];
        while (cumulative[index] <= u)
            index++;
        return least + index;
    }
}
