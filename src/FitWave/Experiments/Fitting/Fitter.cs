using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Estimates the rate and effect of beneficial mutations from measured fitness, by simulating the experiment.</summary>
public static class Fitter
{
    /// <summary>The slices through the region of the first two unknowns, and through that of each other pair.</summary>
    private const int MainSlices = 40, OtherSlices = 16;

    /// <summary>
    /// Fits Ub and s, or the settings that the options name.
    /// The result depends on the seed, but not on threads or on the order of the measurements.
    /// </summary>
    /// <param name="measurements">Log fitness of independent populations that share one model; trajectories or end points.</param>
    /// <param name="settings">The rest of the model: at least N and r. Values for what is fitted are not used.</param>
    /// <param name="options">How to fit.</param>
    /// <param name="progress">Told the number of populations simulated so far, and the most that there can be.</param>
    /// <param name="cancellation">Stops the fit.</param>
    /// <exception cref="InvalidInputException">The settings, the options or the measurements are not acceptable.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public static FitResult Fit(
        IEnumerable<FitnessMeasurement> measurements, SettingValues settings, FitOptions? options = null,
        Action<int, int>? progress = null, CancellationToken cancellation = default) =>
        FitJointly([new TreatmentData(TreatmentData.Only, [.. measurements])], settings, options, progress, cancellation);

    /// <summary>Fits the same to one or more treatments and their mutation counts.</summary>
    /// <param name="treatments">What was measured, by one assay and from one ancestor.</param>
    /// <param name="settings">The part of the model that they share. Values for what is fitted are not used.</param>
    /// <param name="options">How to fit.</param>
    /// <param name="progress">Told the number of populations simulated so far, and the most that there can be.</param>
    /// <param name="cancellation">Stops the fit.</param>
    /// <exception cref="InvalidInputException">The settings, the options or the measurements are not acceptable.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public static FitResult FitJointly(
        IReadOnlyList<TreatmentData> treatments, SettingValues settings, FitOptions? options = null,
        Action<int, int>? progress = null, CancellationToken cancellation = default)
    {
        var batch = new Batch(settings, cancellation) { Progress = (_, done, most) => progress?.Invoke(done, most) };
        var experiment = new Experiment(treatments, settings, options ?? new());
        FitRules.Require(experiment);
        return Fit(experiment, batch);
    }

    internal static FitResult Fit(Experiment experiment, Batch batch, Func<Plan, MeasurementGrid, TrajectoryBank>? bankFor = null)
    {
        var search = new Search(experiment, batch, bankFor);
        (Landscape landscape, Verdict verdict) = search.Run();

        batch.Expected = batch.Finished + search.Arms.Sum(arm => arm.Shown);
        FitResult result = Estimate(experiment, search, landscape, verdict);
        return result with
        {
            Treatments = [.. result.Treatments.Zip(search.Arms, (fit, arm) => arm.Complete(fit, landscape.Best.Point, batch))],
        };
    }

    /// <summary>All of the result but the trajectories at the best fit, which take further simulations.</summary>
    internal static FitResult Estimate(Experiment experiment, Search search, Landscape landscape, Verdict verdict)
    {
        landscape = ConfidenceRegion.WithBranches(landscape);
        FitOptions options = experiment.Options;
        double[] best = landscape.Best.Point;
        Lattice lattice = experiment.Lattice;
        Minimum[] extents = ConfidenceRegion.Extents(landscape, ConfidenceRegion.TwoParameters);
        FittedValue? IfFitted(int axis, SearchAxis range) => range.Steps > 0 ? ConfidenceRegion.Interval(landscape, axis, range) : null;

        double? noise = experiment.Noise.IsIdentified ? experiment.NuisanceAt(best).Noise : null;
        var result = new FitResult
        {
            Treatments = [.. search.Arms.Zip(landscape.Discrepancy.Arms, (arm, discrepancy) => Describe(experiment, arm, discrepancy, best, noise))],
            Estimates = lattice.Axes.ToDictionary(
                axis => lattice.Unknowns[axis - Lattice.First].Setting.Key, axis => IfFitted(axis, lattice[axis])!),
            Baseline = IfFitted(Lattice.Baseline, experiment.BaselineAxis),
            PassengerRate = IfFitted(Lattice.Passengers, experiment.PassengerAxis),
            Noise = noise,
            NoiseEstimated = options.Noise is null,
            Pairs =
            [
                .. from first in Enumerable.Range(0, lattice.Axes.Length)
                   from second in Enumerable.Range(first + 1, lattice.Axes.Length - first - 1)
                   select PairRegion.Of(landscape, extents, first, second, second == 1 ? MainSlices : OtherSlices),
            ],
            Checks = [.. landscape.Discrepancy.Checks(best)],
            ChiSquare = landscape.ChiSquare,
            DegreesOfFreedom = Math.Max(0, landscape.Degrees),
            PValue = verdict.PValue,
            PValueError = verdict.Error,
            ModelRejected = landscape.Misfits,
            Agreement = Agreement.Test(landscape),
            RegionIsCut = extents.Any(edge => landscape.AtFrontier(edge.Point)),
        };

        // Where nothing has evolved, mutations of any size fit if they are rare enough, and of any rate if they are weak enough.
        if (ShowsNoAdaptation(experiment, result))
        {
            var opened = result.Estimates.ToDictionary();
            Setting[] pair = [Settings.BeneficialRate, Settings.Selection];
            foreach ((Setting setting, Setting other) in pair.Zip(Enumerable.Reverse(pair)))
            {
                double highest = lattice[lattice.AxisOf(setting)!.Value].ValueAt(double.MaxValue);
                if (options.RangeOf(other) is null)
                    opened[setting.Key] = opened[setting.Key] with { Upper = highest, UpperDetermined = false };
            }

            result = result with { ShowsNoAdaptation = true, Estimates = opened };
        }

        return result with
        {
            Notices =
            [
                .. experiment.Notices(),
                .. FitWarnings.AboutInput(experiment, noise),
                .. FitWarnings.AboutResult(result, experiment, landscape),
            ],
        };
    }

    private static TreatmentFit Describe(Experiment experiment, ArmSimulations simulations, ArmDiscrepancy discrepancy, double[] best, double? noise)
    {
        Arm arm = simulations.Arm;
        double offset = experiment.NuisanceAt(best).BaselineOffset;
        FitnessMeasurement[] fitted = [.. arm.Grid.AsFitted(arm.Data.Measurements).Select(m => m with { LogFitness = m.LogFitness - offset })];
        Model model = TrajectoryBank.Apply(arm.Model, simulations.Lattice.At(best));
        return new TreatmentFit
        {
            Name = arm.Name,
            Model = simulations.Plan.For(model.Only(Planner.ExperimentSettings)).Model,
            Populations = arm.Grid.Populations.Count,
            Observed = ObservedFitness.Course(fitted),
            MutationCounts = discrepancy.Counts(best),
            ChiSquare = discrepancy.ChiSquare(best),
            Simulations = simulations.Budget.Total,
            Measurements = fitted,
            // The difference from a measured start has the noise of two assays.
            Noise = (noise ?? 0) * (arm.Grid.SubtractsStart ? Math.Sqrt(2) : 1),
        };
    }

    private static bool ShowsNoAdaptation(Experiment experiment, FitResult result) =>
        !result.BeneficialRate.LowerDetermined && !result.Selection.LowerDetermined
        // Without the ancestor's value, a level course says nothing of what was gained before it.
        && !experiment.Baseline.IsContradicted && result.Baseline is null or { LowerDetermined: true }
        && result.Treatments.All(fit => fit.Observed.All(point => point.Mean <= FitnessTrends.Clear * fit.Noise / Math.Sqrt(point.Populations)))
        && experiment.Arms.All(arm => FitnessTrends.Direction(arm.Data.Measurements, experiment.Noise.Rough) <= 0);
}
