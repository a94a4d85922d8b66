using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>A fitted parameter and its 95% profile interval.</summary>
/// <param name="Estimate">The value that fits best.</param>
/// <param name="Lower">The lower bound; the end of the range searched if it is not determined.</param>
/// <param name="Upper">The upper bound; the end of the range searched if it is not determined.</param>
/// <param name="LowerDetermined">Whether the data rule out smaller values.</param>
/// <param name="UpperDetermined">Whether the data rule out larger values.</param>
public sealed record FittedValue(double Estimate, double Lower, double Upper, bool LowerDetermined, bool UpperDetermined);

/// <summary>The values of s inside the joint 95% region at one value of Ub.</summary>
/// <param name="BeneficialRate">The value of Ub.</param>
/// <param name="LowerSelection">The smallest s.</param>
/// <param name="UpperSelection">The largest s.</param>
public readonly record struct RegionSlice(double BeneficialRate, double LowerSelection, double UpperSelection);

/// <summary>One statistic of the data beside what the best fit expects, both in units of log fitness.</summary>
/// <param name="Statistic">What was measured.</param>
/// <param name="Observed">Its value in the data.</param>
/// <param name="Expected">Its expectation, measurement noise included.</param>
/// <param name="Score">The difference in standard deviations.</param>
public sealed record FitCheck(string Statistic, double Observed, double Expected, double Score);

/// <summary>Simulated populations at one generation, without measurement noise.</summary>
/// <param name="Generation">Generations since the start.</param>
/// <param name="Mean">The mean over populations of the gain in log fitness.</param>
/// <param name="StandardDeviation">Its spread between populations.</param>
public readonly record struct ExpectedFitness(double Generation, double Mean, double StandardDeviation);

/// <summary>The data at one generation. Each population counts once, however often it was assayed.</summary>
/// <param name="Generation">Generations since the start.</param>
/// <param name="Populations">The number of populations measured.</param>
/// <param name="Mean">Their mean log fitness.</param>
/// <param name="StandardError">The standard error of that mean; null for one population.</param>
public readonly record struct ObservedFitness(double Generation, int Populations, double Mean, double? StandardError);

/// <summary>What measured fitness says about the rate and effect of beneficial mutations.</summary>
public sealed record FitResult
{
    internal FitResult()
    {
    }

    /// <summary>The model with the best-fitting values, and the seed of the fit.</summary>
    public Model Model { get; internal init; } = null!;

    /// <summary>Beneficial mutations per genome per generation (Ub).</summary>
    public FittedValue BeneficialRate { get; internal init; } = null!;

    /// <summary>Effect of a beneficial mutation on log fitness (s), or its mean.</summary>
    public FittedValue Selection { get; internal init; } = null!;

    /// <summary>The strength of diminishing returns (g); null unless it was fitted.</summary>
    public FittedValue? DiminishingReturns { get; internal init; }

    /// <summary>Standard deviation of one measurement, given or estimated; null if the data cannot tell it from real spread.</summary>
    public double? Noise { get; internal init; }

    /// <summary>Whether <see cref="Noise"/> was estimated from the data, and not given.</summary>
    public bool NoiseEstimated { get; internal init; }

    /// <summary>The joint 95% region of Ub and s, by rising Ub.</summary>
    public IReadOnlyList<RegionSlice> Region { get; internal init; } = [];

    /// <summary>The statistics that were fitted.</summary>
    public IReadOnlyList<FitCheck> Checks { get; internal init; } = [];

    /// <summary>The discrepancy that remains at the best fit.</summary>
    public double ChiSquare { get; internal init; }

    /// <summary>Statistics fitted less parameters fitted, or 0.</summary>
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The chance of so large a discrepancy if the model is right; null without degrees of freedom.</summary>
    public double? PValue { get; internal init; }

    /// <summary>Whether the discrepancy is too large for chance (p below 0.01). The intervals are then widened, and only a guide.</summary>
    public bool ModelRejected { get; internal init; }

    /// <summary>Populations simulated afresh at the best fit, at every generation fitted and between them.</summary>
    public IReadOnlyList<ExpectedFitness> Trajectory { get; internal init; } = [];

    /// <summary>The data's mean trajectory.</summary>
    public IReadOnlyList<ObservedFitness> Observed { get; internal init; } = [];

    /// <summary>Root mean square, over the generations of <see cref="Observed"/>, of the distance between the two mean trajectories.</summary>
    public double RmsDifference { get; internal init; }

    /// <summary>The standard error of the fitted mean, from the finite number of simulations, averaged as <see cref="RmsDifference"/> is.</summary>
    public double TrajectoryError { get; internal init; }

    /// <summary>The number of populations simulated in the search.</summary>
    public int Simulations { get; internal init; }

    /// <summary>Reasons not to take the numbers at face value.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The measurements as they were fitted: less their starting values, if that was asked for.</summary>
    internal IReadOnlyList<FitnessMeasurement> Measurements { get; init; } = [];

    /// <summary>Whether each measurement is the difference from a measured start, and so has the noise of two.</summary>
    internal bool SubtractsStart { get; init; }

    /// <summary>The standard deviation of a measurement as it was fitted; 0 if that is not known.</summary>
    internal double FittedNoise => (Noise ?? 0) * (SubtractsStart ? Math.Sqrt(2) : 1);

    /// <summary>Whether both lower bounds are open, and no mean rises clearly above the noise.</summary>
    internal bool ShowsNoAdaptation => !BeneficialRate.LowerDetermined && !Selection.LowerDetermined
        && Observed.All(point => point.Mean <= 3.5 * FittedNoise / Math.Sqrt(point.Populations));

    /// <summary>Whether the region goes on beyond what was explored.</summary>
    internal bool RegionIsCut { get; init; }

    /// <summary>Whether a pair of values lies inside the joint 95% region.</summary>
    public bool RegionContains(double beneficialRate, double selection) => Region.Zip(Region.Skip(1)).Any(pair =>
    {
        (RegionSlice a, RegionSlice b) = pair;
        if (beneficialRate < a.BeneficialRate || beneficialRate > b.BeneficialRate)
            return false;
        double along = a.BeneficialRate == b.BeneficialRate ? 0 : Math.Log(beneficialRate / a.BeneficialRate, b.BeneficialRate / a.BeneficialRate);
        return selection >= a.LowerSelection * Math.Pow(b.LowerSelection / a.LowerSelection, along)
            && selection <= a.UpperSelection * Math.Pow(b.UpperSelection / a.UpperSelection, along);
    });

    /// <summary>The tables <c>region</c>, <c>fitted_trajectory</c> and <c>checks</c>.</summary>
    public IReadOnlyList<Table> ToTables()
    {
        var observed = Observed.ToDictionary(point => point.Generation, point => (ObservedFitness?)point);
        return
        [
            new("region", [new("beneficial_rate"), new("lower_selection"), new("upper_selection")],
                Region.Select(slice => new object?[] { slice.BeneficialRate, slice.LowerSelection, slice.UpperSelection })),
            new("fitted_trajectory",
                [new("generation"), new("fitted_mean"), new("fitted_sd"), new("observed_mean"), new("observed_mean_se"), new("populations", ColumnKind.Whole)],
                Trajectory.Select(point => (Fitted: point, Data: observed.GetValueOrDefault(point.Generation))).Select(row => new object?[]
                {
                    row.Fitted.Generation, row.Fitted.Mean, row.Fitted.StandardDeviation, row.Data?.Mean, row.Data?.StandardError, row.Data?.Populations ?? 0,
                })),
            new("checks", [new("statistic", ColumnKind.Text), new("observed"), new("expected"), new("score")],
                Checks.Select(check => new object?[] { check.Statistic, check.Observed, check.Expected, check.Score })),
        ];
    }
}
