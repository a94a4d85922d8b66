using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>
/// Kw, the mean of w over the offspring of a mating, as a product of two thin matrices.
/// </summary>
/// <remarks>
/// Under free recombination the offspring's background is Normal(χ/2, 3/4). That is two steps of
/// variance 3/8 by way of a midpoint, and midpoints one <see cref="WaveGrid.Cell"/> apart are enough.
/// Every term is positive, so the precision is relative, however many decades w spans. In the other
/// models the offspring forgets its parent, and one "midpoint" holds ⟨w⟩.
/// </remarks>
internal sealed class MatingKernel
{
    private const double StepVariance = 0.375;

    // Newton's method needs only a rough derivative, so it uses every second midpoint and drops small entries.
    private const int Stride = 2;
    private const double Negligible = 1e-6;

    private readonly int count;
    private readonly int gatherShift;
    private readonly int spreadShift;
    private readonly double[] gather;
    private readonly double[] spread;
    private readonly double[] midpoints;

    public MatingKernel(Wave wave, WaveGrid grid, double[] populationWeights)
    {
        count = grid.Count;
        Mean = new double[count];
        if (wave.Recombination != Recombination.Free)
        {
            (gather, spread, midpoints) = (populationWeights, new double[count], new double[1]);
            Array.Fill(spread, 1);
            return;
        }

        double right = grid[count - 1];
        int first = (int)Math.Floor(((grid[0] - wave.Lag) / 2 - 4) / WaveGrid.Cell);
        int last = (int)Math.Ceiling(Math.Max(right / 2 + 4, 0.75 * right + 1.5) / WaveGrid.Cell);
        midpoints = new double[last - first + 1];

        // Both matrices depend only on a difference of indices, so each is one sliding table.
        (gatherShift, spreadShift) = (grid.Density, 2 * grid.Density);
        double top = last * WaveGrid.Cell;
        gather = Table(count + gatherShift * (last - first), grid[0] - top, grid.Step, grid.Step);
        spread = Table(count + spreadShift * (last - first), (grid[0] - wave.Lag) / 2 - top, grid.Step / 2, WaveGrid.Cell);
    }

    /// <summary>Kw for a parent at χ − lag, as of the last <see cref="Apply"/>.</summary>
    public double[] Mean { get; }

    /// <summary>The rank of the derivative.</summary>
    public int Rank => (midpoints.Length + Stride - 1) / Stride;

    public void Apply(ReadOnlySpan<double> w)
    {
        Array.Clear(Mean);
        for (int m = 0; m < midpoints.Length; m++)
        {
            midpoints[m] = Vectors.Dot(w, Gather(m));
            Vectors.AddScaled(Mean, midpoints[m], Spread(m));
        }
    }

    /// <summary>The share of each midpoint in Kw at a grid point, times <paramref name="total"/>.</summary>
    public void Shares(int point, double total, Span<double> shares)
    {
        double sum = 0;
        int at = point + spreadShift * (midpoints.Length - 1);
        for (int k = 0; k < shares.Length; k++, at -= Stride * spreadShift)
            sum += shares[k] = spread[at] * midpoints[Stride * k];
        Vectors.Scale(shares, total / sum);
    }

    /// <summary>
    /// Subtracts from <paramref name="result"/> the relative change of the k-th midpoint's value for
    /// each column of <paramref name="changes"/>, given dw/du in <paramref name="slopes"/>.
    /// </summary>
    public void SubtractResponse(int k, ReadOnlySpan<double> slopes, ReadOnlySpan<double> changes, Span<double> result)
    {
        var weights = Gather(Stride * k);
        double inverse = 1 / midpoints[Stride * k];
        for (int i = 0; i < weights.Length; i++)
        {
            double share = weights[i] * slopes[i] * inverse;
            if (share > Negligible)
                Vectors.AddScaled(result, -share, changes.Slice(i * result.Length, result.Length));
        }
    }

    private ReadOnlySpan<double> Gather(int m) => gather.AsSpan(gatherShift * (midpoints.Length - 1 - m), count);

    private ReadOnlySpan<double> Spread(int m) => spread.AsSpan(spreadShift * (midpoints.Length - 1 - m), count);

    private static double[] Table(int length, double start, double step, double weight)
    {
        var table = new double[length];
        double scale = weight / (Elementary.SqrtTwoPi * Math.Sqrt(StepVariance));
        for (int i = 0; i < length; i++)
        {
            double distance = start + i * step, exponent = distance * distance / (2 * StepVariance);
            table[i] = exponent < 600 ? scale * Math.Exp(-exponent) : 0;
        }

        return table;
    }
}
