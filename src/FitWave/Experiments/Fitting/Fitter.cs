using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>Estimates the rate and effect of beneficial mutations from measured fitness, by simulating the experiment.</summary>
public static class Fitter
{
    /// <summary>Fits Ub and s, and g if asked. The result depends on the seed, but not on threads or on the order of the measurements.</summary>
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
        Fit(measurements, settings, options ?? new(), new Batch(settings, cancellation) { Progress = (_, done, most) => progress?.Invoke(done, most) });

    /// <summary>How many more populations are simulated at the best fit, for its trajectory.</summary>
    internal static int Shown(int limit) => Math.Clamp(limit / 16, 64, 1024);

    /// <summary>The model that the settings describe, with stand-ins for Ub and s.</summary>
    internal static Model BaseModel(SettingValues settings)
    {
        if (settings[Settings.Loci] is not null)
            throw new InvalidInputException("fit estimates beneficial_rate, so the model cannot have loci. Remove that setting.");
        return new Model(settings.With(Settings.BeneficialRate, 0).With(Settings.Selection, 0.01));
    }

    internal static FitResult Fit(
        IEnumerable<FitnessMeasurement> measurements, SettingValues settings, FitOptions options,
        Batch batch, Func<Model, double[], TrajectoryBank>? bankFor = null)
    {
        options.Validate();
        Model given = BaseModel(settings).Seeded();
        Model model = PreparedModel.ForExperiment(given).Model;
        List<FitnessMeasurement> data = [.. measurements];
        var grid = new MeasurementGrid(data, options.SubtractStart);

        int limit = Search.LimitFor(model, options), shown = Shown(limit);
        batch.Expected = limit + shown;
        var search = new Search(model, grid, options, bankFor?.Invoke(model, grid.Generations) ?? new TrajectoryBank(model, grid.Generations), batch);
        Landscape landscape = search.Run();

        batch.Expected = batch.Finished + shown;
        FitParameters at = landscape.Lattice.At(landscape.Best.Point);
        Model best = TrajectoryBank.Apply(model, at), fresh = TrajectorySampler.Reseed(best, model.Seed!.Value, -2);
        double[] generations = [.. grid.Generations.Union(TrajectorySampler.Evenly(grid.Generations[^1])).Order()];
        ExpectedFitness[] trajectory = TrajectorySampler.Summarise(generations, new TrajectorySampler(fresh, generations).Run(shown, batch));

        List<FitnessMeasurement> fitted = [.. grid.AsFitted(data)];
        ObservedFitness[] observed = [.. fitted.GroupBy(m => m.Generation).OrderBy(group => group.Key).Select(Observe)];
        ExpectedFitness At(ObservedFitness point) => trajectory[Array.BinarySearch(generations, point.Generation)];
        var result = new FitResult
        {
            Model = best,
            BeneficialRate = ConfidenceRegion.Interval(landscape, Lattice.Rate),
            Selection = ConfidenceRegion.Interval(landscape, Lattice.Selection),
            DiminishingReturns = options.FitDiminishingReturns ? ConfidenceRegion.Interval(landscape, Lattice.Returns) : null,
            Noise = search.Noise.IsIdentified ? search.Noise.ValueAt(landscape.Best.Point[Lattice.Noise]) : null,
            NoiseEstimated = options.Noise is null,
            Region = ConfidenceRegion.Outline(landscape),
            Checks = [.. landscape.Discrepancy.Checks(landscape.Best.Point)],
            ChiSquare = landscape.ChiSquare,
            DegreesOfFreedom = Math.Max(0, landscape.Degrees),
            PValue = landscape.PValue,
            ModelRejected = landscape.Misfits,
            Trajectory = trajectory,
            Observed = observed,
            RmsDifference = Math.Sqrt(observed.Average(point => Math.Pow(point.Mean - At(point).Mean, 2))),
            TrajectoryError = Math.Sqrt(observed.Average(point => Math.Pow(At(point).StandardDeviation, 2)) / shown),
            RegionIsCut = ConfidenceRegion.Frontier(landscape).Any(),
            SubtractsStart = grid.SubtractsStart,
            Simulations = search.Simulations,
            Measurements = fitted,
        };

        // Where nothing has evolved, mutations of any size fit if they are rare enough, and of any rate if they are weak enough.
        FittedValue Open(FittedValue value, int axis) => value with { Upper = landscape.Lattice.Axes[axis].ValueAt(double.MaxValue), UpperDetermined = false };
        if (result.ShowsNoAdaptation && options.BeneficialRateRange is null)
            result = result with { Selection = Open(result.Selection, Lattice.Selection) };
        if (result.ShowsNoAdaptation && options.SelectionRange is null)
            result = result with { BeneficialRate = Open(result.BeneficialRate, Lattice.Rate) };
        IEnumerable<string> ofModel = PreparedModel.ForExperiment(TrajectoryBank.Apply(given, at)).Warnings;
        return result with { Warnings = [.. ofModel, .. FitWarnings.AboutInput(settings, options, search), .. FitWarnings.AboutResult(result, landscape, search.ReachedLimit)] };
    }

    private static ObservedFitness Observe(IGrouping<double, FitnessMeasurement> generation)
    {
        double[] means = [.. generation.GroupBy(m => m.Population, m => m.LogFitness).Select(assays => assays.Order().Average()).Order()];
        var statistics = Statistics.Of(means);
        return new ObservedFitness(generation.Key, means.Length, statistics.Mean, statistics.StandardError);
    }
}
