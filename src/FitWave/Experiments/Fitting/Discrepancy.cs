using MathNet.Numerics.Distributions;

namespace FitWave.Experiments;

/// <summary>
/// How far a whole experiment lies from the model. Its treatments are independent, so their residuals simply join,
/// and are followed by those of the assays that no simulation bears on.
/// </summary>
internal sealed class Discrepancy(Experiment experiment, IReadOnlyList<ArmDiscrepancy> arms)
{
    private readonly NoiseAxis noiseAxis = experiment.Noise;
    private readonly double floor = Math.Pow(ArmDiscrepancy.Resolution * experiment.Scale, 2);

    public IReadOnlyList<ArmDiscrepancy> Arms => arms;

    /// <summary>The number of statistics fitted.</summary>
    public int Count => arms.Sum(arm => arm.Count) + (noiseAxis.UsesRepeats ? 1 : 0);

    /// <inheritdoc cref="ArmDiscrepancy.Residuals"/>
    public double[] Residuals(double[] point) => [.. arms.SelectMany(arm => arm.Residuals(point)), .. NoiseResiduals(point)];

    /// <inheritdoc cref="ArmDiscrepancy.StrictResiduals"/>
    public double[] StrictResiduals(double[] point) => [.. arms.SelectMany(arm => arm.StrictResiduals(point)), .. NoiseResiduals(point)];

    /// <inheritdoc cref="ArmDiscrepancy.ChiSquare"/>
    public double ChiSquare(double[] point) => arms.Sum(arm => arm.ChiSquare(point)) + NoiseResiduals(point).Sum(residual => residual * residual);

    /// <summary>The chance of so large a χ² if the model is right. Rare sweeps lengthen its tail.</summary>
    public double Tail(double chiSquare, int degrees)
    {
        const double Certain = 1e4;
        double stretch = 1 + (arms.Sum(arm => arm.ExtraVariance) / (2 * Count));
        return 1 - ChiSquared.CDF(degrees / stretch, Math.Min(chiSquare / stretch, Certain));
    }

    /// <inheritdoc cref="Expectation.Remoteness"/>
    public double Remoteness(double[] point) => arms.Max(arm => arm.Remoteness(point));

    /// <inheritdoc cref="ArmDiscrepancy.MonteCarloShare"/>
    public double MonteCarloShare(double[] point) => arms.Max(arm => arm.MonteCarloShare(point));

    /// <inheritdoc cref="ArmDiscrepancy.Checks"/>
    public IEnumerable<FitCheck> Checks(double[] point)
    {
        IEnumerable<FitCheck> checks = arms.SelectMany(arm => arm.Checks(point));
        double noise = experiment.NuisanceAt(point).Noise;
        return noiseAxis.UsesRepeats
            ? checks.Append(new FitCheck("scatter of repeated assays", Math.Sqrt(noiseAxis.RepeatVariance), noise, RepeatScore(noise)))
            : checks;
    }

    private double[] NoiseResiduals(double[] point)
    {
        // Every step of a search comes through here.
        LongWork.Check();
        double noise = noiseAxis.ValueAt(point[Lattice.Noise]);
        if (noiseAxis.UsesRepeats)
            return [RepeatScore(noise)];

        // Where noise and real spread cannot be told apart, many points fit equally. A slight pull picks the one without noise.
        return noiseAxis.IsIdentified ? [] : [0.3 * noise / noiseAxis.Rough];
    }

    private double RepeatScore(double noise) =>
        ArmDiscrepancy.Score((noiseAxis.RepeatVariance + floor) / ((noise * noise) + floor), 2.0 / noiseAxis.RepeatDegrees, 0);
}
