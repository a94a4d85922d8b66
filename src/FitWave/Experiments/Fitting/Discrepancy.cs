namespace FitWave.Experiments;

/// <summary>
/// How far the data's summaries lie from the model's, as residuals that are independent and standard normal at the
/// true parameters. Their variance includes chance in evolution, measurement noise and the emulator's own error.
/// </summary>
internal sealed class Discrepancy(Summaries summaries, NoiseAxis noiseAxis, Emulator emulator, SamplingShape shape)
{
    // Simulation and interpolation cannot resolve a gain more finely than this share of the final fitness.
    private const double Resolution = 5e-4;

    // Spreads are the first thing that a simple model gets wrong. Beyond these scores their weight falls away, so that
    // one that cannot be explained does not drag the fit off the mean trajectory.
    private const double RegionCutoff = 2.5, BestFitCutoff = 2;

    private (double, double, double) lastPoint = (double.NaN, 0, 0);
    private Expectation? last;

    /// <summary>The number of statistics fitted.</summary>
    public int Count => summaries.Gains.Length + summaries.Spreads.Length + (noiseAxis.UsesRepeats ? 1 : 0);

    /// <summary>Residuals that give a poorly simulated point the benefit of the doubt. They decide what is ruled out.</summary>
    public double[] Residuals(double[] point)
    {
        var (expected, noise) = At(point);
        return Residuals(expected, noise, RegionCutoff).Values;
    }

    /// <summary>The discrepancy with every statistic at its full weight, which tests the model.</summary>
    public double ChiSquare(double[] point)
    {
        var (expected, noise) = At(point);
        return Residuals(expected, noise, double.PositiveInfinity).Values.Sum(residual => residual * residual);
    }

    /// <summary>
    /// Residuals that count variance against a point, as a likelihood does. They choose the best fit, which would
    /// otherwise flee, whenever the model is wrong, to where least is known or chance is greatest.
    /// </summary>
    public double[] StrictResiduals(double[] point)
    {
        var (expected, noise) = At(point);
        var certain = expected with { GainErrors = new double[expected.Gains.Length], SpreadErrors = new double[expected.Spreads.Length] };
        (double[] values, double logDeterminant) = Residuals(certain, noise, BestFitCutoff);
        double volume = logDeterminant - (expected.Gains.Length * Math.Log(Floor));
        return [.. values, Math.Sqrt(Math.Max(0, volume) + (Shares(expected, noise).Sum(share => Math.Log(1 + share)) / 2))];
    }

    /// <summary>The emulator's variance as a share of the data's, for the statistic where that is largest.</summary>
    public double MonteCarloShare(double[] point)
    {
        var (expected, noise) = At(point);
        return Shares(expected, noise).Max();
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

    private (double[] Values, double LogDeterminant) Residuals(Expectation expected, double noise, double cutoff)
    {
        int gains = summaries.Gains.Length;
        double[] residuals = new double[Count + 1];
        for (int k = 0; k < gains; k++)
            residuals[k] = summaries.ObservedGains[k] - expected.Gains[k];
        var covariance = new Cholesky(gains, (i, j) => Sampling(expected, noise, i, j) + Emulation(expected, i, j));
        covariance.Whiten(residuals);
        for (int j = 0; j < summaries.Spreads.Length; j++)
            residuals[gains + j] = Soften(SpreadScore(expected, noise, j), cutoff);
        shape.Joint.Whiten(residuals);
        for (int i = 0; i < residuals.Length; i++)
            residuals[i] /= Math.Sqrt(shape.Inflation);

        if (noiseAxis.UsesRepeats)
            residuals[Count - 1] = RepeatScore(noise);

        // Where noise and real spread cannot be told apart, many points fit equally. A slight pull picks the one without noise.
        if (!noiseAxis.IsIdentified)
            residuals[Count] = 0.3 * noise / noiseAxis.Rough;
        return (residuals, covariance.LogDeterminant);
    }

    private static double Soften(double score, double cutoff) =>
        Math.Abs(score) <= cutoff ? score : Math.CopySign(cutoff * Math.Sqrt(1 + (2 * Math.Log(Math.Abs(score) / cutoff))), score);

    private IEnumerable<double> Shares(Expectation expected, double noise) =>
        summaries.Gains.Select((_, k) => Emulation(expected, k, k) / Sampling(expected, noise, k, k)).Concat(summaries.Spreads.Select((_, j) =>
            Math.Pow(expected.SpreadErrors[j] / ExpectedSpread(expected, noise, j), 2) / shape.SpreadRelativeVariances[j]));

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
