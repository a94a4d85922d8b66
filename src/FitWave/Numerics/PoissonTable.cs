using System.Runtime.CompilerServices;

namespace FitWave.Numerics;

/// <summary>Poisson numbers of one mean, by inversion through a guide table. Only tails below the resolution of a double are left out.</summary>
internal sealed class PoissonTable
{
    private const int GuideBits = 10;
    private readonly double[] cumulative;

    // For each cell of the unit interval, the one number that it gives, or else the complement of the index to search from.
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
        for (int cell = 0, index = 0; cell < guide.Length; cell++)
        {
            while (cumulative[index] <= (double)cell / guide.Length)
                index++;
            guide[cell] = cumulative[index] >= (cell + 1.0) / guide.Length ? least + index : ~index;
        }
    }

    public int Largest { get; }

    /// <summary>Draws a number from each word of random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<ulong> words, Span<int> draws)
    {
        ReadOnlySpan<int> cells = guide;
        for (int i = 0; i < words.Length; i++)
        {
            int entry = cells[(int)(words[i] >> (64 - GuideBits))];
            draws[i] = entry >= 0 ? entry : Search(~entry, words[i]);
        }
    }

    private int Search(int index, ulong bits)
    {
        double u = (long)(bits >> 11) * (1.0 / (1L << 53));
        while (cumulative[index] <= u)
            index++;
        return least + index;
    }
}
