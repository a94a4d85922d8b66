using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Picks and starts the engine for a model.</summary>
internal static class EngineChoice
{
    private const double SmallestCommunalPool = 20;

    // The fast engines hold fitness in units of s, and its square must not overflow.
    private const double SmallestSelection = 1e-100;

    // From so many new genotypes a generation, an exact run needs days.
    private const double MostExactGenotypes = 3e6;

    // Packets are preferred only if they are this many times fewer than the genotypes, since each costs more.
    private const double LeastSaving = 20;

    // Steps of the class engine that agree to so many decimals, in units of s, differ only by the arithmetic.
    private const int StepDigits = 12;

    // Any wave is steady after so many times 1/s generations.
    private const double SettlingTime = 40;

    /// <summary>The engine of a model. Packets are taken for the largest populations, where the run can correct their bias.</summary>
    /// <exception cref="InvalidInputException">No engine can run it, or the one asked for cannot.</exception>
    public static Engine Choose(Model model, Presets presets)
    {
        if (model is { Recombination: Recombination.Communal, Time: TimeModel.Continuous })
            throw new InvalidInputException("recombination = communal cannot be simulated with time = continuous, since it has no event between a pair. Use time = discrete.");
        if (model.Selection < SmallestSelection)
            throw new InvalidInputException($"selection is {Format.Exact(model.Selection)}, but a simulation needs at least {Format.Exact(SmallestSelection)}. Mutations without effect belong in neutral_rate.");
        Recorder.RequireWithinLimits(model);
        if (model.Start == StartKind.Gradual && StartRules.Objection(model) is string sentence)
            throw new InvalidInputException(sentence);
        Engine engine = model.Engine == Engine.Auto ? Automatic(model, presets) : model.Engine;
        if (Objection(engine, model) is not string objection)
            return engine;
        string advice = model.Engine == Engine.Auto ? "" : " Use engine = auto.";
        throw new InvalidInputException($"engine = {Settings.Engine.Write(engine)[0]} cannot run this model: {objection}.{advice}");
    }

    /// <summary>
    /// The presets under which the models of a job have one genome. The class engine rounds the standing effects, and if it did so
    /// for only some of them, or to other steps, they would differ for that reason alone.
    /// </summary>
    public static Presets Together(IEnumerable<Model> models, Presets presets)
    {
        double Step(Model model) => (model.Engine == Engine.Auto ? Automatic(model, presets) : model.Engine) == Engine.Classes
            ? Math.Round(EffectLattice.SpacingFor(model.Biology) / model.Selection, StepDigits)
            : 0;
        bool differ = presets.OwnGenomes is null && models.Where(HasVariedStandingEffects).Select(Step).Distinct().Skip(1).Any();
        return differ ? presets with { KeepsStandingEffects = true } : presets;
    }

    public static bool HasVariedStandingEffects(Model model) => model is { StandingLoci: > 0, EffectShape: not null };

    /// <summary>Whether the packet engine can run the model, and would do far less work than the clone engine.</summary>
    public static bool GainsFromPackets(Model model) =>
        Objection(Engine.Packets, model) is null && SteadyWork(model) is var work && LeastSaving * work.NewPackets < work.NewGenotypes;

    /// <summary>What a reader of the result should know about the engine.</summary>
    public static IReadOnlyList<Notice> Warnings(Model model)
    {
        List<Notice> notices = [];
        bool suitsClasses = ClassPopulation.Objection(model.Biology) is null && !FiniteSites.AreIn(model);
        if (model.Engine == Engine.Auto && suitsClasses && ObserversObjection(model) is string reason)
        {
            notices.Warn("engine_replaced", $"The clone engine ran in place of the class engine, because {reason}. " +
                "The model is the same, but the run is slower, and its seed gives another course than without that observer.");
        }

        double pool = model.Phases.All.Select(MatingPool).Where(gametes => gametes > 0).DefaultIfEmpty().Min();
        if (model.Recombination == Recombination.Communal && pool is > 0 and < SmallestCommunalPool)
        {
            notices.Warn("small_pool", $"The communal pool holds only about {Format.Number(pool)} gametes (N·r is below " +
                $"{Format.Number(SmallestCommunalPool)}), so it mixes less than {Term("outcrossing_rate")} suggests.");
        }

        return notices;
    }

    /// <summary>A note on the class engine. Its rounding moves v by about 0.1% at most, so it asks for no action.</summary>
    public static Notice? Rounding(Plan plan) => plan.Engine == Engine.Classes && plan.Model.Effects != EffectDistribution.Fixed
        ? Notice.Note("rounded_effects", "The class engine rounded beneficial effects to multiples of "
            + $"{Format.Number(EffectLattice.SpacingFor(plan.Biology))}, keeping their mean and variance.")
        : null;

    /// <summary>Starts one population of a plan. Packets have the model's resolution, unless a run gives another.</summary>
    public static Population Create(
        Plan plan, int replicate, MemoryBudget budget, Founding founding = default, double? resolution = null, bool keepsFixed = false)
    {
        var options = EngineOptions.Of(plan.Model, replicate);
        keepsFixed |= Recorder.NeedsFixed(plan);
        options = options with { Founding = founding, Resolution = resolution ?? options.Resolution, KeepsFixed = keepsFixed };
        return Create(plan.Engine, plan.Biology, options, budget);
    }

    public static Population Create(Engine engine, Biology biology, EngineOptions options, MemoryBudget budget) => engine switch
    {
        Engine.Classes => new ClassPopulation(biology, options, budget),
        Engine.Reference => new ReferencePopulation(biology, options, budget),
        Engine.Packets => new PacketPopulation(biology, options, budget),
        _ => new ClonePopulation(biology, options, budget),
    };

    // The step after the first pulse of sex has the highest probability of mating, to within one pulse.
    private static double MatingPool(Conditions phase)
    {
        var timetable = new Timetable(new Phases(phase), TimeModel.Discrete, start: null);
        long step = timetable.IsSerial ? (long)Math.Ceiling(timetable.StepAt(phase.SexEvery)) + 1 : phase.SexEvery;
        return phase.Bottleneck * timetable[step].Mating.Probability;
    }

    // Even a short run is judged by its steady wave, so that its length does not change its engine unless neutral alleles pile up.
    private static Workload SteadyWork(Model model) =>
        new(model, Math.Max(SettlingTime / model.Selection, (double?)model.BurnIn + model.Generations ?? Plan.MostGenerations));

    private static Engine Automatic(Model model, Presets presets)
    {
        if (presets.Engine != Engine.Auto)
            return Objection(presets.Engine, model) is null ? presets.Engine : Engine.Clones;
        bool wouldRound = presets.KeepsStandingEffects && HasVariedStandingEffects(model);
        if (Objection(Engine.Classes, model) is null && (!wouldRound || IsTooLargeForClones(model)))
            return Engine.Classes;
        return !presets.IsExact && IsTooLargeForClones(model) && GainsFromPackets(model) ? Engine.Packets : Engine.Clones;
    }

    private static bool IsTooLargeForClones(Model model) => SteadyWork(model).NewGenotypes > MostExactGenotypes;

    private static string? Objection(Engine engine, Model model)
    {
        string? limit = engine switch
        {
            Engine.Classes => ClassPopulation.Objection(model.Biology) ?? ObserversObjection(model),
            Engine.Reference => ReferencePopulation.Objection(model.Biology),
            Engine.Packets when FiniteSites.SourceOf(model.Values) is { } sites => $"it does not cover {sites.Key}",
            _ => null,
        };
        return limit ?? EngineSupport.Objection(engine, model);
    }

    private static string? ObserversObjection(Model model) =>
        model.Observe.Where(observation => observation != Observation.Distribution).ToArray() is { Length: > 0 } needy
            ? $"observe = {string.Join(", ", Settings.Observe.Write(needy))} needs genomes, which the class engine does not keep"
            : null;
}
