namespace FitWave.Experiments;

/// <summary>
/// How far one treatment's summaries lie from the model's, as residuals that are independent and standard normal at the
/// true parameters. Their variance includes chance in evolution, measurement noise and the emulator's own error.
/// </summary>
internal sealed class ArmDiscrepancy(Experiment experiment, Arm arm, Emulator emulator, SamplingShape shape)
{
    /// <summary>Simulation and interpolation cannot resolve a gain more finely than this share of its final size.</summary>
    public const double Resolution = 5e-4;

    // Spreads are the first thing that a simple model gets wrong. Beyond these scores their weight falls away, so that
    // one that cannot be explained does not drag the fit off the mean trajectory.
    private const double RegionCutoff = 2.5, BestFitCutoff = 2;

    private readonly Summaries summaries = arm.Summaries;
    private readonly double fitnessFloor = Math.Pow(Resolution * arm.Summaries.Scale, 2);
    private readonly double[] gainFloors = [.. arm.Summaries.Gains.Select(gain => Math.Pow(Resolution * arm.Summaries.ScaleOf(gain), 2))];
    private readonly bool fitsStart = experiment.Baseline.IsFitted && arm.Grid.Start is not null;

    /// <summary>The number of statistics fitted.</summary>
    public int Count => summaries.Gains.Length + summaries.Spreads.Length + (fitsStart ? 1 : 0);

    /// <inheritdoc cref="SamplingShape.ExtraVariance"/>
    public double ExtraVariance => shape.ExtraVariance;

    /// <summary>The indices into a point of the unknowns on which it depends.</summary>
    public int[] Axes => experiment.Lattice.Without(arm.Data.Settings).Axes;

    /// <inheritdoc cref="Expectation.Remoteness"/>
    public double Remoteness(double[] point) => Expected(point).Remoteness;

    /// <summary>The normal score of a sum of squares, from its ratio to its mean (the Wilson–Hilferty transform).</summary>
    public static double Score(double ratio, double relativeVariance, double relativeError)
    {
        double root = Math.Cbrt(ratio), error = relativeError * Math.Max(1, root);
        return 3 * (root - 1 + (relativeVariance / 9)) / Math.Sqrt(relativeVariance + (error * error));
    }

    /// <summary>Residuals that give a poorly simulated point the benefit of the doubt. They decide what is ruled out.</summary>
    public double[] Residuals(double[] point) => Whiten(Expected(point), NuisanceAt(point), RegionCutoff).Values;

    /// <summary>The discrepancy with every statistic at its full weight, which tests the model.</summary>
    public double ChiSquare(double[] point) =>
        Whiten(Expected(point), NuisanceAt(point), double.PositiveInfinity).Values.Sum(residual => residual * residual);

    /// <summary>
    /// Residuals that count variance against a point, as a likelihood does. They choose the best fit, which would
    /// otherwise flee, whenever the model is wrong, to where least is known or chance is greatest.
    /// </summary>
    public double[] StrictResiduals(double[] point)
    {
        Expectation expected = Expected(point);
        Nuisance nuisance = NuisanceAt(point);
        var certain = expected with { GainErrors = new double[expected.Gains.Length], SpreadErrors = new double[expected.Spreads.Length] };
        (double[] values, double logDeterminant) = Whiten(certain, nuisance, BestFitCutoff);
        return [.. values, Math.Sqrt(Volume(logDeterminant) + (Shares(expected, nuisance).Sum(share => Math.Log(1 + share)) / 2))];
    }

    /// <summary>
    /// The <see cref="Residuals"/>, and one for the size of their variance. Differences in their sum of squares are likelihood ratios.
    /// </summary>
    public double[] LikelihoodResiduals(double[] point)
    {
        (double[] values, double logDeterminant) = Whiten(Expected(point), NuisanceAt(point), RegionCutoff);
        return [.. values, Math.Sqrt(Volume(logDeterminant))];
    }

    /// <summary>The emulator's variance as a share of the data's, for the statistic where that is largest.</summary>
    public double MonteCarloShare(double[] point) => Shares(Expected(point), NuisanceAt(point)).Max();

    /// <summary>Each statistic beside its expectation. Sums of squares are shown as root mean squares.</summary>
    public IEnumerable<FitCheck> Checks(double[] point)
    {
        Expectation expected = Expected(point);
        Nuisance nuisance = NuisanceAt(point);
        var checks = new List<FitCheck>();
        if (fitsStart)
        {
            double baseline = experiment.Baseline.Value + nuisance.BaselineOffset;
            checks.Add(new FitCheck("mean at generation 0", arm.Grid.Start!.Value.Mean, baseline, StartScore(nuisance)));
        }

        foreach ((int k, Gain gain) in summaries.Gains.Index())
        {
            double observed = ObservedGain(nuisance, k), mean = ExpectedGain(expected, nuisance, k);
            double error = Math.Sqrt(Sampling(expected, nuisance, k, k) + Emulation(expected, k, k));
            checks.Add(new FitCheck(gain.Name, observed, mean, (observed - mean) / error));
        }

        foreach ((int j, Spread spread) in summaries.Spreads.Index())
        {
            double observed = Math.Sqrt(summaries.ObservedSpreads[j] / spread.Count);
            double mean = Math.Sqrt(ExpectedSpread(expected, nuisance.Noise, j) / spread.Count);
            checks.Add(new FitCheck(spread.Name, observed, mean, SpreadScore(expected, nuisance.Noise, j)));
        }

        return checks.Select(check => check with { Treatment = arm.Name });
    }

    /// <summary>The mean mutation count beside its expectation, with any harmful ones among the beneficial; null without clones.</summary>
    public FittedCounts? Counts(double[] point) => summaries.Gains[^1].Counts is not { } counts ? null : new FittedCounts(
        arm.Data.MutationCounts.Count,
        counts.Populations,
        counts.Generation,
        Mean: summaries.ObservedGains[^1],
        StandardError: Math.Sqrt(counts.Variance),
        Beneficial: Math.Max(0, Expected(point).Gains[^1]),
        Passengers: counts.Passengers(NuisanceAt(point).PassengerRate));

    private static double Soften(double score, double cutoff) =>
        Math.Abs(score) <= cutoff ? score : Math.CopySign(cutoff * Math.Sqrt(1 + (2 * Math.Log(Math.Abs(score) / cutoff))), score);

    private double Volume(double logDeterminant) => Math.Max(0, logDeterminant - gainFloors.Sum(Math.Log));

    private (double[] Values, double LogDeterminant) Whiten(Expectation expected, Nuisance nuisance, double cutoff)
    {
        int gains = summaries.Gains.Length;
        double[] residuals = new double[Count];
        for (int k = 0; k < gains; k++)
            residuals[k] = ObservedGain(nuisance, k) - ExpectedGain(expected, nuisance, k);
        var covariance = new Cholesky(gains, (i, j) => Sampling(expected, nuisance, i, j) + Emulation(expected, i, j));
        covariance.Whiten(residuals);
        for (int j = 0; j < summaries.Spreads.Length; j++)
            residuals[gains + j] = Soften(SpreadScore(expected, nuisance.Noise, j), cutoff);
        shape.Joint.Whiten(residuals);
        for (int i = 0; i < residuals.Length; i++)
            residuals[i] /= Math.Sqrt(shape.Inflation);

        if (fitsStart)
            residuals[^1] = StartScore(nuisance);
        return (residuals, covariance.LogDeterminant);
    }

    private IEnumerable<double> Shares(Expectation expected, Nuisance nuisance)
    {
        for (int k = 0; k < summaries.Gains.Length; k++)
            yield return Emulation(expected, k, k) / Sampling(expected, nuisance, k, k);
        for (int j = 0; j < summaries.Spreads.Length; j++)
            yield return Math.Pow(expected.SpreadErrors[j] / ExpectedSpread(expected, nuisance.Noise, j), 2) / shape.SpreadRelativeVariances[j];
    }

    private Expectation Expected(double[] point) => emulator.At(point);

    private Nuisance NuisanceAt(double[] point) => experiment.NuisanceAt(point, arm);

    // Only the first gain is measured from the ancestor; the baseline drops out of the rest.
    private double ObservedGain(Nuisance nuisance, int k) => summaries.ObservedGains[k] - (k == 0 ? nuisance.BaselineOffset : 0);

    // Selection does not change the expected number of neutral mutations in a genome, with or without sex.
    private double ExpectedGain(Expectation expected, Nuisance nuisance, int k) =>
        expected.Gains[k] + (summaries.Gains[k].Counts?.Passengers(nuisance.PassengerRate) ?? 0);

    private double Sampling(Expectation expected, Nuisance nuisance, int i, int j)
    {
        double evolution = shape.GainCorrelations[i][j] * Math.Sqrt(expected.GainVariances[i] * expected.GainVariances[j]);
        double assays = nuisance.Noise * nuisance.Noise * summaries.NoiseBetweenGains[i][j];
        if (i != j)
            return evolution + assays;
        double clones = summaries.Gains[i].Counts?.VarianceBeyond(evolution, nuisance.PassengerRate) ?? 0;
        return evolution + assays + clones + gainFloors[i];
    }

    // Errors from simulating few populations are correlated as the gains are; errors of interpolation are not.
    private double Emulation(Expectation expected, int i, int j) =>
        (i == j ? 1 : shape.GainCorrelations[i][j] / 2) * expected.GainErrors[i] * expected.GainErrors[j];

    private double ExpectedSpread(Expectation expected, double noise, int j) =>
        expected.Spreads[j] + (((noise * noise) + fitnessFloor) * summaries.Spreads[j].Contrasts.NoiseWeight);

    private double SpreadScore(Expectation expected, double noise, int j)
    {
        double mean = ExpectedSpread(expected, noise, j);
        double observed = summaries.ObservedSpreads[j] + (fitnessFloor * summaries.Spreads[j].Contrasts.NoiseWeight);
        return Score(observed / mean, shape.SpreadRelativeVariances[j], expected.SpreadErrors[j] / mean);
    }

    private double StartScore(Nuisance nuisance)
    {
        (double mean, int assays) = arm.Grid.Start!.Value;
        double error = Math.Sqrt((nuisance.Noise * nuisance.Noise / assays) + fitnessFloor);
        return (mean - experiment.Baseline.Value - nuisance.BaselineOffset) / error;
    }
}
