using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>The values of the parameters that a fit needs no simulation for.</summary>
/// <param name="Noise">Standard deviation of one assay.</param>
/// <param name="BaselineOffset">The ancestor's log fitness, less the value that was subtracted from the data.</param>
/// <param name="PassengerRate">Neutral passengers per genome per generation.</param>
internal readonly record struct Nuisance(double Noise, double BaselineOffset, double PassengerRate);

/// <summary>The treatments of a fit, and what their measurements share: the assay's noise, the ancestor and the passengers.</summary>
internal sealed class Experiment
{
    private readonly int? factorAxis;

    /// <param name="treatments">One or more, with distinct names.</param>
    /// <param name="settings">What they share. A seed is drawn if they have none.</param>
    /// <param name="options">How to fit.</param>
    /// <param name="plan">The plan of a job that has begun. Without one, the treatments are planned.</param>
    public Experiment(IReadOnlyList<TreatmentData> treatments, SettingValues settings, FitOptions options, JobPlan? plan = null)
    {
        if (treatments.Count == 0 || treatments.DistinctBy(treatment => treatment.Name).Count() < treatments.Count)
            throw new InvalidInputException("A fit needs at least one treatment, and a name of its own for each.");
        options.Validate();
        Shared = settings[Settings.Seed] is null ? settings.With(Settings.Seed, Model.DrawSeed()) : settings;
        Options = options;
        Fitted = Unknown.Choose(options, treatments.Select(data => Shared.OverriddenBy(data.Settings)));
        if (Fitted.FirstOrDefault(setting => treatments.All(data => data.Settings[setting] is not null)) is { } idle)
        {
            throw new InvalidInputException($"{idle.Key} is to be fitted, but every treatment sets it. "
                + $"Remove it from those that are to share it, or name the unknowns with {Term("--fit")}.");
        }

        Arm[] ArmsFrom(Baseline baseline) => [.. treatments.Select(data => TreatmentData.Within(data.Name, () => MakeArm(data, baseline)))];

        // Whether the ancestor can be at 0 is judged against the noise, so the data are first summarised as if it were.
        Arms = ArmsFrom(default);
        Noise = new NoiseAxis(Arms, options.Noise);
        Baseline = Baseline.Choose(Arms, Noise.Rough, options);
        if (Baseline.IsFitted)
        {
            Arms = ArmsFrom(Baseline);
            Noise = new NoiseAxis(Arms, options.Noise);
        }

        if (options.PassengerRate is not null && !Arms.Any(arm => arm.Grid.HasCounts))
            throw new InvalidInputException(
                $"{Term("--passenger-rate")} applies only to mutation counts. Give their table with {Term("--counts")}.");

        Scale = Arms.Max(arm => arm.Summaries.Scale);
        Arm[] Sharing(Setting setting) => [.. Arms.Where(arm => arm.Data.Settings[setting] is null)];
        Lattice = new([.. Fitted.Select(setting => Unknown.Of(setting, Fitted, options, Sharing(setting), Scale))]);
        BaselineAxis = Baseline.IsFitted
            ? SearchAxis.Even(Baseline.Value - (4 * Scale), Baseline.Value + (2 * Scale), steps: 60)
            : SearchAxis.Held;

        factorAxis = Lattice.AxisOf(Settings.MutationFactor);
        PassengerAxis = MakePassengerAxis();
        if (plan is null)
            PartialModels.RequireExactEngines(Arms.Select(arm => arm.Model));
        Plan = plan ?? JobPlan.Of(Presets.FromTheStart, [.. Arms.Select(arm => (arm.Name, Simulated(arm)))]);
    }

    public JobPlan Plan { get; }

    public SettingValues Shared { get; }

    public FitOptions Options { get; }

    /// <summary>The settings whose values the fit finds.</summary>
    public IReadOnlyList<Setting> Fitted { get; }

    public Lattice Lattice { get; }

    public IReadOnlyList<Arm> Arms { get; }

    public NoiseAxis Noise { get; }

    public Baseline Baseline { get; }

    public SearchAxis BaselineAxis { get; }

    public SearchAxis PassengerAxis { get; }

    /// <summary>The size of the largest final gain.</summary>
    public double Scale { get; }

    /// <summary>The coordinates of noise, baseline and passengers at which a search begins.</summary>
    public double[] NuisanceStart => [Math.Min(Noise.Length, NoiseAxis.Start), BaselineAxis.Nearest(Baseline.Value), PassengerAxis.Steps / 4.0];

    /// <summary>The largest values of those coordinates.</summary>
    public double[] NuisanceLengths => [Noise.Length, BaselineAxis.Steps, PassengerAxis.Steps];

    /// <summary>The model that some settings describe, with stand-ins for the fitted ones that the treatment does not set.</summary>
    public static Model BaseModel(SettingValues shared, SettingValues own, IEnumerable<Setting> fitted, FitOptions options)
    {
        SettingValues settings = shared.OverriddenBy(own);
        if (settings[Settings.Loci] is not null)
            throw new InvalidInputException("fit estimates beneficial_rate, so the model cannot have loci. Remove that setting.");
        if (FiniteSites.SourceOf(settings) is { } sites)
        {
            throw new InvalidInputException($"fit takes every mutation to be at a new site, so the model cannot have {sites.Key}. "
                + $"Remove that setting. For adaptation that slows, use {Term("--fit-diminishing-returns")}.");
        }

        return PossibleValues.WithStandIns(settings, [.. fitted.Where(setting => own[setting] is null)], options);
    }

    /// <summary>A fresh budget for a treatment.</summary>
    public SimulationBudget BudgetOf(Arm arm)
    {
        Lattice own = Lattice.Without(arm.Data.Settings);
        return new(Options.Simulations, arm, own.Axes.Length, node => TrajectoryBank.PlanAt(PlanOf(arm), own.At(node.ToPoint())));
    }

    public Plan PlanOf(Arm arm) => Plan.For(arm.Name, Simulated(arm));

    /// <summary>What is known before any simulation.</summary>
    public IReadOnlyList<Notice> Notices()
    {
        var ofEach =
            from arm in Arms
            let last = arm.Grid.Generations.Concat(arm.Grid.CountGenerations).Max()
            select (TreatmentData.Subject(arm.Name), PartialModels.Warnings(PlanOf(arm), arm.Model, last));
        Arm[] diploid = [.. Arms.Where(arm => arm.Model.Ploidy == 2)];
        Notice[] conventions = diploid.Length == 0 ? [] : [DiploidConventions.OfFit(diploid.Any(arm => arm.Grid.HasCounts))];
        return [.. NoticeLists.OfSeveral([.. ofEach]), .. Plan.Presets.Notices, .. conventions];
    }

    public Nuisance NuisanceAt(double[] point) => new(
        Noise.ValueAt(point[Lattice.Noise]),
        BaselineAxis.ValueAt(point[Lattice.Baseline]) - Baseline.Value,
        PassengerAxis.ValueAt(point[Lattice.Passengers]));

    /// <summary>The same for one treatment, with the mean rate at which its own clones gather passengers.</summary>
    public Nuisance NuisanceAt(double[] point, Arm arm)
    {
        Nuisance shared = NuisanceAt(point);
        double factor = FactorAxisOf(arm) is int axis ? Lattice[axis].ValueAt(point[axis]) : arm.Model.MutationFactor;
        return shared with { PassengerRate = arm.Passengers.MeanRate(shared.PassengerRate, factor) };
    }

    // Neutral mutations change no fitness, and their expected number is known, so simulating them would only cost time.
    private static Model Simulated(Arm arm)
    {
        static Change Silent(Change change) =>
            change.Values[Settings.NeutralRate] is null ? change : change with { Values = change.Values.With(Settings.NeutralRate, 0) };
        SettingValues values = arm.Model.Values;
        if (arm.Grid.HasCounts && arm.Model.GivenChanges.Count > 0)
            values = values.With(Settings.Changes, [.. arm.Model.GivenChanges.Select(Silent)]);
        return new Model(values.Without(Settings.NeutralRate)).Only(Planner.ExperimentSettings);
    }

    private int? FactorAxisOf(Arm arm) => arm.Data.Settings[Settings.MutationFactor] is null ? factorAxis : null;

    // No rate much above that of all the mutations counted can fit. Treatments whose mutation_factor is known tell that best.
    private SearchAxis MakePassengerAxis()
    {
        Arm[] arms = [.. Arms.Where(arm => arm.FitsPassengerRate)];
        Arm[] known = [.. arms.Where(arm => FactorAxisOf(arm) is null)];
        double Ceiling(Arm arm) => 2 * (arm.Summaries.ObservedGains[^1] + 5) / arm.Summaries.Gains[^1].Counts!.Generation
            / arm.Passengers.MeanRate(fitted: 1, factor: known.Length > 0 ? arm.Model.MutationFactor : 1);
        return arms.Length > 0 ? SearchAxis.Even(0, (known.Length > 0 ? known : arms).Max(Ceiling), steps: 20) : SearchAxis.Held;
    }

    private Arm MakeArm(TreatmentData data, Baseline baseline)
    {
        Model model = BaseModel(Shared, data.Settings, Fitted, Options);
        var grid = new MeasurementGrid(data.Measurements, Options.SubtractStart, baseline, data.MutationCounts);
        var summaries = new Summaries(grid, model.Biology);
        return new Arm(data, model, summaries, new Passengers(model.Only(Planner.ExperimentSettings), summaries, Options.PassengerRate));
    }
}
