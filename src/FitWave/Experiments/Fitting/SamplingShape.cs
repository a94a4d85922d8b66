using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Experiments;

/// <summary>
/// How the summaries scatter together between repeats of the experiment. It comes from mock experiments of the real
/// design, assembled from the populations simulated nearest the best fit, so it includes the skew and heavy tails
/// that rare sweeps cause.
/// </summary>
internal sealed class SamplingShape
{
    private const int PoolSize = 240;

    // Correlations come from a finite pool, and change along the ridge. They are drawn towards 0 so that no direction looks spuriously precise.
    private const double Shrinkage = 0.85;

    private SamplingShape(double[][] gainCorrelations, double[] relativeVariances, Cholesky joint) =>
        (GainCorrelations, SpreadRelativeVariances, Joint) = (gainCorrelations, relativeVariances, joint);

    /// <summary>Correlations between the gains, without noise.</summary>
    public double[][] GainCorrelations { get; }

    /// <summary>Variance over squared mean, for each spread.</summary>
    public double[] SpreadRelativeVariances { get; }

    /// <summary>The factor of the correlations among the whitened gains and the standardised spreads.</summary>
    public Cholesky Joint { get; }

    /// <summary>
    /// How much the error of these correlations inflates differences in χ². With p statistics and M independent draws,
    /// inverting the matrix adds about p/M, and weighting the statistics imperfectly adds as much again.
    /// </summary>
    public double Inflation { get; private init; } = 1;

    /// <summary>How much more χ² varies between the mock experiments than it would if the statistics were normal.</summary>
    public double ExtraVariance { get; private init; }

    /// <summary>A first guess, for use until there is a best fit.</summary>
    public static SamplingShape Uncorrelated(Summaries summaries) => new(
        [.. summaries.Gains.Select((_, i) => summaries.Gains.Select((_, j) => i == j ? 1.0 : 0).ToArray())],
        [.. summaries.Spreads.Select(spread => spread.RoughRelativeVariance)],
        new Cholesky(summaries.Gains.Length + summaries.Spreads.Length, (i, j) => i == j ? 1 : 0));

    public static SamplingShape Near(
        double[] point, Nuisance nuisance, Lattice lattice, Summaries summaries, Emulator emulator, IEnumerable<NodeSample> samples, RandomStream random)
    {
        var pool = Pool(point, lattice, summaries, emulator, samples);
        var grid = summaries.Grid;
        int experiments = Math.Clamp(2_000_000 / grid.Cells.Length, 200, 1000);
        double[][] clean = new double[experiments][], noisy = new double[experiments][], spreads = new double[experiments][];
        double[] values = new double[grid.Cells.Length];
        double noise = Math.Max(nuisance.Noise, 1e-4 * summaries.Scale);
        double countVariance = summaries.Gains[^1].Counts?.VarianceBeyond(emulator.At(point).GainVariances[^1], nuisance.PassengerRate) ?? 0;
        for (int e = 0; e < experiments; e++)
        {
            foreach (int[] series in grid.Histories)
            {
                double[] trajectory = pool[random.NextIndex(pool.Count)];
                foreach (int c in series)
                    values[c] = trajectory[grid.Cells[c].Time];
            }

            clean[e] = [.. summaries.Gains.Select(gain => gain.Of(values))];
            for (int c = 0; c < values.Length; c++)
                values[c] += noise / Math.Sqrt(grid.Cells[c].Assays) * random.Normal();
            noisy[e] = [.. summaries.Gains.Select(gain => gain.Of(values))];
            if (grid.HasCounts)
                noisy[e][^1] = clean[e][^1] + (Math.Sqrt(countVariance + 1e-8) * random.Normal());
            spreads[e] = [.. summaries.Spreads.Select(spread => spread.Contrasts.Squares(values))];
        }

        double[][] covariances = Covariances(noisy);
        var whitening = new Cholesky(covariances.Length, (i, j) => covariances[i][j]);
        foreach (double[] gains in noisy)
            whitening.Whiten(gains);
        double[][] statistics = [.. noisy.Zip(spreads, (gains, squares) => gains.Concat(squares.Select(Math.Cbrt)).ToArray())];
        double[][] joint = Correlations(statistics);
        var factor = new Cholesky(joint.Length, (i, j) => joint[i][j]);
        Statistics[] each = [.. joint.Select((_, i) => Statistics.Of(statistics.Select(row => row[i])))];
        var chiSquare = Statistics.Of(statistics.Select(row =>
            factor.Whiten([.. row.Select((value, i) => (value - each[i].Mean) / Math.Sqrt(each[i].Variance + 1e-300))])));

        // The cube root of a sum of squares is nearly normal, with a ninth of its relative variance.
        double[] relativeVariances = [.. summaries.Spreads.Select((_, j) => Statistics.Of(spreads.Select(row => Math.Cbrt(row[j]))))
            .Select(m => Math.Clamp(9 * m.Variance / (m.Mean * m.Mean), 1e-5, 3))];
        return new SamplingShape(Correlations(clean), relativeVariances, factor)
        {
            ExtraVariance = Math.Max(0, chiSquare.Variance - (2 * joint.Length)),
            Inflation = 1 + (2.0 * joint.Length * ((1.0 / pool.Count) + (1.0 / experiments))),
        };
    }

    /// <summary>Trajectories from the nearest nodes, moved to a common mean and stretched to the variance expected at the point.</summary>
    private static List<double[]> Pool(double[] point, Lattice lattice, Summaries summaries, Emulator emulator, IEnumerable<NodeSample> samples)
    {
        var nearest = new List<NodeSample>();
        double Distance(NodeSample sample) => Kernel.Distance(lattice.Scaled(sample.Node), lattice.Scaled(point));
        foreach (var sample in samples.OrderBy(Distance))
        {
            if (nearest.Sum(s => s.Count) < PoolSize || Distance(sample) < lattice.Reach / 2)
                nearest.Add(sample);
        }

        double total = nearest.Sum(s => s.Count), least = Math.Pow(1e-4 * summaries.Scale, 2);
        double[] mean = [.. Enumerable.Range(0, nearest[0].MeanTrajectory.Length).Select(t => nearest.Sum(s => s.Count * s.MeanTrajectory[t]) / total)];
        double Variance(double[] at) => emulator.At(at).GainVariances.Take(summaries.Windows).Sum() + least;
        double wanted = Variance(point);
        return [.. nearest.SelectMany(sample =>
        {
            double stretch = Math.Min(4, Math.Sqrt(wanted / Variance(sample.Node.ToPoint())));
            return sample.Deviations.Select(deviation => deviation.Select((d, t) => mean[t] + stretch * d).ToArray());
        })];
    }

    private static double[][] Covariances(double[][] rows)
    {
        double[][] columns = [.. rows[0].Select((_, i) =>
        {
            double mean = rows.Average(row => row[i]);
            return rows.Select(row => row[i] - mean).ToArray();
        })];
        return [.. columns.Select(a => columns.Select(b => Products.Dot(a, b, a.Length) / (a.Length - 1)).ToArray())];
    }

    private static double[][] Correlations(double[][] rows)
    {
        double[][] c = Covariances(rows);
        return [.. c.Select((row, i) => row.Select((value, j) => i == j ? 1 : Shrinkage * value / (Math.Sqrt(c[i][i] * c[j][j]) + 1e-24)).ToArray())];
    }
}
