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

/// <summary>One statistic of the data beside what the best fit expects, both in units of log fitness or in mutations.</summary>
/// <param name="Statistic">What was measured.</param>
/// <param name="Observed">Its value in the data.</param>
/// <param name="Expected">Its expectation, measurement noise included.</param>
/// <param name="Score">The difference in standard deviations.</param>
public sealed record FitCheck(string Statistic, double Observed, double Expected, double Score)
{
    /// <summary>The name of its treatment; null for a statistic of them all.</summary>
    public string? Treatment { get; init; }
}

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
public readonly record struct ObservedFitness(double Generation, int Populations, double Mean, double? StandardError)
{
    /// <summary>The measurements' means, by rising generation.</summary>
    internal static ObservedFitness[] Course(IEnumerable<FitnessMeasurement> measurements) =>
    [
        .. measurements.GroupBy(m => m.Generation).OrderBy(generation => generation.Key).Select(generation =>
        {
            var means = Statistics.Of(generation.GroupBy(m => m.Population, m => m.LogFitness).Select(assays => assays.Order().Average()).Order());
            return new ObservedFitness(generation.Key, means.Count, means.Mean, means.StandardError);
        }),
    ];
}

/// <summary>What measured fitness says about the settings that were fitted.</summary>
public sealed record FitResult
{
    internal FitResult()
    {
    }

    /// <summary>Each treatment beside the fit, in the order given. A fit of one set of measurements has one, named <c>all</c>.</summary>
    public IReadOnlyList<TreatmentFit> Treatments { get; internal init; } = [];

    /// <summary>The model of the first treatment with the best-fitting values, and the seed of the fit.</summary>
    public Model Model => Treatments[0].Model;

    /// <summary>Each fitted setting, by its key.</summary>
    public IReadOnlyDictionary<string, FittedValue> Estimates { get; internal init; } = new Dictionary<string, FittedValue>();

    /// <summary>Beneficial mutations per genome per generation (Ub). If it was not fitted, its interval has no width.</summary>
    public FittedValue BeneficialRate => Estimates.GetValueOrDefault(Settings.BeneficialRate.Key) ?? Given(Model.BeneficialRate!.Value);

    /// <summary>Effect of a beneficial mutation on log fitness (s), or its mean. If it was not fitted, its interval has no width.</summary>
    public FittedValue Selection => Estimates.GetValueOrDefault(Settings.Selection.Key) ?? Given(Model.Selection);

    /// <summary>The strength of diminishing returns (g); null unless it was fitted.</summary>
    public FittedValue? DiminishingReturns => Estimates.GetValueOrDefault(Settings.DiminishingReturns.Key);

    /// <summary>The ancestor's log fitness in the data; null unless it was fitted.</summary>
    public FittedValue? Baseline { get; internal init; }

    /// <summary>Passenger mutations per genome per generation; null unless that was fitted to mutation counts.</summary>
    public FittedValue? PassengerRate { get; internal init; }

    /// <summary>Standard deviation of one measurement, given or estimated; null if the data cannot tell it from real spread.</summary>
    public double? Noise { get; internal init; }

    /// <summary>Whether the noise was estimated, rather than given.</summary>
    public bool NoiseEstimated { get; internal init; }

    /// <summary>The joint 95% region of each pair of fitted settings.</summary>
    public IReadOnlyList<PairRegion> Pairs { get; internal init; } = [];

    /// <summary>The joint 95% region of Ub and s, by rising Ub; empty unless both were fitted.</summary>
    public IReadOnlyList<RegionSlice> Region =>
        [.. MainPair?.Slices.Select(slice => new RegionSlice(slice.Value, slice.Lower, slice.Upper)) ?? []];

    /// <summary>The statistics that were fitted.</summary>
    public IReadOnlyList<FitCheck> Checks { get; internal init; } = [];

    /// <summary>The discrepancy that remains at the best fit.</summary>
    public double ChiSquare { get; internal init; }

    /// <summary>Statistics fitted less parameters fitted, or 0.</summary>
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The chance of so large a discrepancy if the model is right; null without degrees of freedom.</summary>
    public double? PValue { get; internal init; }

    /// <summary>The standard error of <see cref="PValue"/>, from the finite number of simulations.</summary>
    public double? PValueError { get; internal init; }

    /// <summary>
    /// Whether a model that is not rejected fits poorly, with p below 0.05, or one that is rejected might not be on other simulations.
    /// </summary>
    public bool IsDoubtful => ModelRejected
        ? PValue + (Experiments.Verdict.Margin * PValueError) > Experiments.Verdict.RejectionLevel && Agreement is not { IsRejected: true }
        : OneModelExplainsAll == true && Math.Min(PValue - PValueError ?? 1, Agreement?.PValue ?? 1) < Experiments.Verdict.DoubtLevel;

    /// <summary>Whether the discrepancy is too large for chance (p below 0.01). The intervals are then widened, and only a guide.</summary>
    public bool ModelRejected { get; internal init; }

    /// <summary>Whether the treatments call for the same parameters; null if they hold too few statistics to disagree, as a single one does.</summary>
    public Agreement? Agreement { get; internal init; }

    /// <summary>Whether the model passes both that test and the goodness of fit, at p = 0.01; null if the data allow neither test.</summary>
    public bool? OneModelExplainsAll => ModelRejected || Agreement is { IsRejected: true } ? false : PValue is null && Agreement is null ? null : true;

    /// <summary>The outcome of those tests, in words.</summary>
    public string Verdict => FitWarnings.Verdict(this);

    /// <summary>The <see cref="TreatmentFit.Trajectory"/> of the first treatment.</summary>
    public IReadOnlyList<ExpectedFitness> Trajectory => Treatments[0].Trajectory;

    /// <summary>The <see cref="TreatmentFit.Observed"/> means of the first treatment.</summary>
    public IReadOnlyList<ObservedFitness> Observed => Treatments[0].Observed;

    /// <summary>The root mean square of the treatments' <see cref="TreatmentFit.RmsDifference"/>.</summary>
    public double RmsDifference => Math.Sqrt(Treatments.Average(treatment => treatment.RmsDifference * treatment.RmsDifference));

    /// <summary>The root mean square of the treatments' <see cref="TreatmentFit.TrajectoryError"/>.</summary>
    public double TrajectoryError => Math.Sqrt(Treatments.Average(treatment => treatment.TrajectoryError * treatment.TrajectoryError));

    /// <summary>The number of populations simulated in the search, in all treatments.</summary>
    public int Simulations => Treatments.Sum(treatment => treatment.Simulations);

    /// <summary>Reasons not to take the numbers at face value.</summary>
    public IReadOnlyList<string> Warnings => Notices.Warnings();

    /// <summary>The warnings and notes, with their codes.</summary>
    public IReadOnlyList<Notice> Notices { get; internal init; } = [];

    /// <summary>Whether both lower bounds are open, and fitness neither rises nor stands clear of the ancestor's.</summary>
    internal bool ShowsNoAdaptation { get; init; }

    /// <summary>Each parameter that was fitted, by its key in results.</summary>
    internal IEnumerable<(string Key, FittedValue Value)> Parameters =>
        from one in Estimates.Select(pair => (pair.Key, Value: (FittedValue?)pair.Value))
            .Append(("baseline", Baseline)).Append(("passenger_rate", PassengerRate))
        where one.Item2 is not null
        select (one.Item1, one.Item2!);

    /// <summary>Whether the region goes on beyond what was explored.</summary>
    internal bool RegionIsCut { get; init; }

    private PairRegion? MainPair =>
        Pairs.FirstOrDefault(pair => pair.First == Settings.BeneficialRate.Key && pair.Second == Settings.Selection.Key);

    /// <summary>Whether a pair of values lies inside the joint 95% region of Ub and s.</summary>
    public bool RegionContains(double beneficialRate, double selection) => MainPair?.Contains(beneficialRate, selection) ?? false;

    /// <summary>The tables <c>region</c>, <c>pairs</c>, <c>fitted_trajectory</c>, <c>checks</c> and <c>treatments</c>.</summary>
    public IReadOnlyList<Table> ToTables() =>
    [
        new("region", [new("beneficial_rate"), new("lower_selection"), new("upper_selection")],
            Region.Select(slice => new object?[] { slice.BeneficialRate, slice.LowerSelection, slice.UpperSelection })),
        new("pairs",
            [new("first", ColumnKind.Text), new("second", ColumnKind.Text), new("first_value"), new("second_lower"), new("second_upper")],
            Pairs.SelectMany(pair =>
                pair.Slices.Select(slice => new object?[] { pair.First, pair.Second, slice.Value, slice.Lower, slice.Upper }))),
        new("fitted_trajectory",
            [
                new("generation"), new("fitted_mean"), new("fitted_sd"), new("observed_mean"), new("observed_mean_se"),
                new("populations", ColumnKind.Whole), new("treatment", ColumnKind.Text),
            ],
            Treatments.SelectMany(TrajectoryRows)),
        new("checks", [new("statistic", ColumnKind.Text), new("observed"), new("expected"), new("score"), new("treatment", ColumnKind.Text)],
            Checks.Select(check => new object?[] { check.Statistic, check.Observed, check.Expected, check.Score, check.Treatment })),
        new("treatments",
            [
                new("treatment", ColumnKind.Text), new("populations", ColumnKind.Whole), new("last_generation"),
                new("observed_gain"), new("observed_gain_se"), new("fitted_gain"), new("chi_square"),
            ],
            Treatments.Select(treatment => new object?[]
            {
                treatment.Name, treatment.Populations, treatment.Observed[^1].Generation,
                treatment.Observed[^1].Mean, treatment.Observed[^1].StandardError, treatment.Trajectory[^1].Mean, treatment.ChiSquare,
            })),
    ];

    private static FittedValue Given(double value) => new(value, value, value, true, true);

    private static IEnumerable<object?[]> TrajectoryRows(TreatmentFit treatment)
    {
        var observed = treatment.Observed.ToDictionary(point => point.Generation, point => (ObservedFitness?)point);
        foreach ((double generation, double mean, double spread) in treatment.Trajectory)
        {
            ObservedFitness? data = observed.GetValueOrDefault(generation);
            yield return [generation, mean, spread, data?.Mean, data?.StandardError, data?.Populations ?? 0, treatment.Name];
        }
    }
}
