using FitWave.Simd;

namespace FitWave.Experiments;

/// <summary>One term of a weighted sum over cells.</summary>
internal readonly record struct Term(int Cell, double Weight);

/// <summary>
/// Weighted sums, each over the cells of one population. Their total squared size has the expectation
/// E[xᵀAx] + σ²·<see cref="NoiseWeight"/> exactly, whatever is missing from the data, where x is a trajectory
/// (less the mean trajectory, if centred) and σ the noise of one assay.
/// </summary>
internal sealed class Contrasts
{
    private readonly MeasurementGrid grid;
    private readonly TermList sums = new();
    private readonly double[][] matrix;
    private readonly int[] measuredAt;
    private readonly bool againstOthers;

    /// <param name="grid">The design of the experiment.</param>
    /// <param name="sums">The weighted sums.</param>
    /// <param name="againstOthers">Whether each cell first loses the mean of all populations at its generation.</param>
    public Contrasts(MeasurementGrid grid, IEnumerable<Term[]> sums, bool againstOthers)
    {
        (this.grid, this.againstOthers) = (grid, againstOthers);
        int times = grid.Readings;
        measuredAt = new int[times];
        double[] meanNoise = new double[times];
        foreach (var cell in grid.Cells)
        {
            measuredAt[cell.Time]++;
            meanNoise[cell.Time] += 1.0 / cell.Assays;
        }

        matrix = [.. Enumerable.Range(0, times).Select(_ => new double[times])];
        foreach (Term[] sum in sums)
        {
            LongWork.Check();
            this.sums.Add(sum);
            foreach (var (index, weight) in sum)
            {
                var cell = grid.Cells[index];
                double n = measuredAt[cell.Time];
                NoiseWeight += weight * weight * (againstOthers ? (1 - 2 / n) / cell.Assays + meanNoise[cell.Time] / (n * n) : 1.0 / cell.Assays);
                foreach (var other in sum)
                    matrix[cell.Time][grid.Cells[other.Cell].Time] += weight * other.Weight;
            }
        }

        this.sums.Trim();
        if (againstOthers)
            DiscountSharedMeans();
    }

    public double NoiseWeight { get; }

    /// <summary>The number of weighted sums.</summary>
    public int Count => sums.Count;

    /// <summary>The sum of the squares of the weighted sums, for the given value of each cell.</summary>
    public double Squares(double[] values)
    {
        LongWork.Check();
        double[] means = new double[measuredAt.Length];
        for (int c = 0; againstOthers && c < values.Length; c++)
            means[grid.Cells[c].Time] += values[c] / measuredAt[grid.Cells[c].Time];

        double squares = 0;
        for (int i = 0; i < sums.Count; i++)
        {
            (int first, Term[] shape) = sums[i];
            double total = 0;
            foreach (var (offset, weight) in shape)
                total += weight * (values[first + offset] - means[grid.Cells[first + offset].Time]);
            squares += total * total;
        }

        return squares;
    }

    /// <summary>xᵀAx for a trajectory x.</summary>
    public double Form(double[] x)
    {
        double sum = 0;
        for (int t = 0; t < matrix.Length; t++)
            sum += x[t] * Products.Dot(matrix[t], x, matrix.Length);
        return Math.Max(0, sum);
    }

    // With n populations measured at t, m at u and b at both, removing the means multiplies the covariance
    // between the two generations by 1 − 1/n − 1/m + b/(nm).
    private void DiscountSharedMeans()
    {
        int[][] both = [.. matrix.Select(row => new int[row.Length])];
        foreach (int[] series in grid.Series)
        {
            foreach (int a in series)
            {
                foreach (int b in series)
                    both[grid.Cells[a].Time][grid.Cells[b].Time]++;
            }
        }

        for (int t = 0; t < matrix.Length; t++)
        {
            for (int u = 0; u < matrix.Length; u++)
            {
                double n = measuredAt[t], m = measuredAt[u];
                matrix[t][u] *= both[t][u] == 0 ? 0 : 1 - 1 / n - 1 / m + both[t][u] / (n * m);
            }
        }
    }
}
