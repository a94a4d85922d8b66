namespace FitWave.Experiments;

/// <summary>
/// How far the data's summaries lie from the model's, as residuals that are independent and standard normal at the
/// true parameters. Their variance includes chance in evolution, measurement noise and the emulator's own error.
/// </summary>
internal sealed class Discrepancy(Summaries summaries, NoiseAxis noiseAxis, Emulator emulator, SamplingShape shape)
{
    // Simulation and interpolation cannot resolve a gain more finely than this share of the final fitness.
    private const double Resolution = 5e-4;

    private (double, double, double) lastPoint = (double.NaN, 0, 0);
    private Expectation? last;

    /// <summary>The number of statistics fitted.</summary>
    public int Count => summaries.Gains.Length + summaries.Spreads.Length + (noiseAxis.UsesRepeats ? 1 : 0);

    public double[] Residuals(double[] point)
    {
        var (expected, noise) = At(point);
        int gains = summaries.Gains.Length;
        double[] residuals = new double[Count + 1];
        for (int k = 0; k < gains; k++)
            residuals[k] = summaries.ObservedGains[k] - expected.Gains[k];
        new Cholesky(gains, (i, j) => Sampling(expected, noise, i, j) + Emulation(expected, i, j)).Whiten(residuals);
        for (int j = 0; j < summaries.Spreads.Length; j++)
            residuals[gains + j] = SpreadScore(expected, noise, j);
        shape.Joint.Whiten(residuals);
        for (int i = 0; i < residuals.Length; i++)
            residuals[i] /= Math.Sqrt(shape.Inflation);

        if (noiseAxis.UsesRepeats)
            residuals[Count - 1] = RepeatScore(noise);
        // Where noise and real spread cannot be told apart, many points fit equally. A slight pull picks the one without noise.
        if (!noiseAxis.IsIdentified)
            residuals[Count] = 0.1 * noise / noiseAxis.Rough;
        return residuals;
    }

    /// <summary>The emulator's variance as a share of the data's, for the statistic where that is largest.</summary>
    public double MonteCarloShare(double[] point)
    {
        var (expected, noise) = At(point);
        var gains = summaries.Gains.Select((_, k) => Emulation(expected, k, k) / Sampling(expected, noise, k, k));
        var spreads = summaries.Spreads.Select((_, j) =>
            Math.Pow(expected.SpreadErrors[j] / ExpectedSpread(expected, noise, j), 2) / shape.SpreadRelativeVariances[j]);
        return gains.Concat(spreads).Max();
    }

    /// <summary>Each statistic beside its expectation. Sums of squares are shown as root mean squares.</summary>
    public IEnumerable<FitCheck> Checks(double[] point)
    {
        var (expected, noise) = At(point);
        foreach (var (k, gain) in summaries.Gains.Index())
        {
            double error = Math.Sqrt(Sampling(expected, noise, k, k) + Emulation(expected, k, k));
            yield return new FitCheck(gain.Name, summaries.ObservedGains[k], expected.Gains[k], (summaries.ObservedGains[k] - expected.Gains[k]) / error);
        }

        foreach (var (j, spread) in summaries.Spreads.Index())
        {
            yield return new FitCheck(
                spread.Name, Math.Sqrt(summaries.ObservedSpreads[j] / spread.Count), Math.Sqrt(ExpectedSpread(expected, noise, j) / spread.Count), SpreadScore(expected, noise, j));
        }

        if (noiseAxis.UsesRepeats)
            yield return new FitCheck("scatter of repeated assays", Math.Sqrt(summaries.Grid.RepeatSquares / summaries.Grid.RepeatDegrees), noise, RepeatScore(noise));
    }

    private (Expectation Expected, double Noise) At(double[] point)
    {
        var key = (point[Lattice.Rate], point[Lattice.Selection], point[Lattice.Returns]);
        if (last is null || key != lastPoint)
            (last, lastPoint) = (emulator.At(point), key);
        return (last, noiseAxis.ValueAt(point[Lattice.Noise]));
    }

    private double Floor => Math.Pow(Resolution * summaries.Scale, 2);

    private double Sampling(Expectation expected, double noise, int i, int j) =>
        shape.GainCorrelations[i][j] * Math.Sqrt(expected.GainVariances[i] * expected.GainVariances[j])
        + noise * noise * summaries.NoiseBetweenGains[i][j] + (i == j ? Floor : 0);

    // Errors from simulating few populations are correlated as the gains are; errors of interpolation are not.
    private double Emulation(Expectation expected, int i, int j) =>
        (i == j ? 1 : shape.GainCorrelations[i][j] / 2) * expected.GainErrors[i] * expected.GainErrors[j];

    private double ExpectedSpread(Expectation expected, double noise, int j) =>
        expected.Spreads[j] + (noise * noise + Floor) * summaries.Spreads[j].Contrasts.NoiseWeight;

    private double SpreadScore(Expectation expected, double noise, int j)
    {
        double mean = ExpectedSpread(expected, noise, j), observed = summaries.ObservedSpreads[j] + Floor * summaries.Spreads[j].Contrasts.NoiseWeight;
        return Score(observed / mean, shape.SpreadRelativeVariances[j], expected.SpreadErrors[j] / mean);
    }

    private double RepeatScore(double noise)
    {
        var grid = summaries.Grid;
        return Score((grid.RepeatSquares / grid.RepeatDegrees + Floor) / (noise * noise + Floor), 2.0 / grid.RepeatDegrees, 0);
    }

    /// <summary>The normal score of a sum of squares, from its ratio to its mean (the Wilson–Hilferty transform).</summary>
    private static double Score(double ratio, double relativeVariance, double relativeError)
    {
        double root = Math.Cbrt(ratio), error = relativeError * Math.Max(1, root);
        return 3 * (root - 1 + relativeVariance / 9) / Math.Sqrt(relativeVariance + error * error);
    }
}
