using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Holds contests between a modifier of sex or of mutation and a steady population of residents.</summary>
internal sealed class Invader
{
    private const string Residents = "residents";
    private readonly PointKey key;
    private readonly PopulationCost residents, mutants;

    /// <exception cref="InvalidInputException">The mutant and the model cannot meet in a contest.</exception>
    public Invader(Model model, InvasionOptions options, JobPlan? stored = null)
    {
        InvasionRules.Require(model, options);
        Model used = (model.Engine == Engine.Auto ? model.With(Settings.Engine, Engine.Clones) : model).Only(UsedSettings);
        JobPlan = stored ?? JobPlan.Of(Presets.None, (Residents, used));
        Plan = new InvasionPlan(JobPlan.For(Residents, used), options);
        Notices = PartialModels.Warnings(Plan.Run, model);
        string mutant = $"{Format.Exact(options.OutcrossingRate ?? model.OutcrossingRate)} {Format.Exact(Plan.Modifier.MutationFactor)}";
        if (options.SelfingRate is double selfing)
            mutant += $" selfing {Format.Exact(selfing)}{(options.OutcrossingRate is null ? " in place of outcrossing" : "")}";
        key = PointKey.Of($"{Format.Exact(options.Contests ?? 0)} contests of {mutant} from {Format.Exact(options.Frequency)}", Plan.Model);
        double burnIn = Plan.Run.Generations(Plan.Run.BurnIn ?? Plan.Run.LeastBurnIn);
        double contest = Plan.Run.Generations(Plan.StepsPerContest);
        residents = new PopulationCost(Plan.Run, burnIn, contest, buildsEveryCell: true);
        mutants = new PopulationCost(Plan.Run with { Model = FixedIn(Plan.Model, Plan.Modifier) }, burnIn, contest, buildsEveryCell: true);
    }

    /// <summary>The settings that bear on a contest.</summary>
    public static IReadOnlyList<Setting> UsedSettings { get; } =
    [
        .. Settings.All.Where(setting => setting.Scope is SettingScope.Population or SettingScope.Resources),
        Settings.BurnIn, Settings.Start, Settings.Precision, Settings.Seed, Settings.GenomeSeed, Settings.Engine,
    ];

    public JobPlan JobPlan { get; }

    public InvasionPlan Plan { get; }

    /// <summary>What is known before the contests.</summary>
    public IReadOnlyList<Notice> Notices { get; }

    /// <summary>The cost of the contests asked for, or else of those that a neutral allele would need.</summary>
    public WorkForecast Forecast(Batch batch) =>
        batch.Forecast(Enumerable.Range(0, Plan.PopulationsFor(Plan.Options.Contests ?? Plan.NeutralContests)).Select(UnitOf));

    /// <exception cref="MemoryLimitException">The contests cannot fit within the limit.</exception>
    public void RequireMemory(long? maxMemory)
    {
        MemoryLimit limit = MemoryPolicy.Limit(maxMemory);
        double needed = MemoryPolicy.PeakFor(Held(residents.Bytes, mutants.Bytes));
        if (MemoryPolicy.PeakFor(Held(residents.LeastBytes, mutants.LeastBytes)) > limit.Bytes)
        {
            throw new MemoryLimitException(
                $"These contests would need about {Format.Bytes(needed)} of memory, but {limit}. {limit.Remedy}, "
                + "or lower the recombinants (N·r) and mutations (N·Ub) of a generation, for the residents and the mutant.");
        }
    }

    /// <exception cref="CannotComputeException">A population died out, or outgrew the memory.</exception>
    public InvasionResult Run(Batch batch)
    {
        List<ContestSeries> done = [];
        for (int wanted = Plan.PopulationsWanted(done); wanted > done.Count; wanted = Plan.PopulationsWanted(done))
        {
            Unit<ContestSeries>[] round = [.. Enumerable.Range(done.Count, wanted - done.Count).Select(UnitOf)];
            double needed = Plan.Options.Contests ?? (done.Count == 0 ? Plan.NeutralContests : Plan.ContestsNeeded(ContestScore.Of(done)));
            batch.Expected = (int)Math.Max(Math.Min(needed, InvasionPlan.MostContests), batch.Finished + round.Sum(unit => unit.Size));
            done.AddRange(batch.Run(round));
            InvasionRules.RequireSettled(Plan, done);
        }

        return new InvasionResult(Plan, done, Notices);
    }

    // The residents, their saved state and their copy are held at once, and the mutant may take the copy over.
    private static double Held(double residents, double mutants) => (1.5 * residents) + Math.Max(residents, mutants);

    private Unit<ContestSeries> UnitOf(int population)
    {
        int contests = Plan.ContestsIn(population);
        double perGeneration = double.Lerp(residents.SecondsPerGeneration, mutants.SecondsPerGeneration, Plan.Options.Frequency);
        double seconds = (residents.BurnIn + (contests * residents.Length)) * perGeneration;
        PopulationCost costlier = perGeneration > 2 * residents.SecondsPerGeneration ? mutants : residents;
        var unitCost = new PointCost(seconds, Held(residents.Bytes, mutants.Bytes), costlier);
        return new Unit<ContestSeries>(key.Numbered(population), unitCost, attempt => Arena.Run(Plan, population, attempt)) { Size = contests };
    }

    /// <summary>For forecasts, a population of mutants that always mate as in their most outcrossing phase.</summary>
    private static Model FixedIn(Model residents, Modifier modifier)
    {
        Conditions mating = residents.Phases.All.Select(phase => modifier.MatingOfCarriers(phase)).MaxBy(phase => phase.OutcrossingRate)!;
        Change[] changes = [.. residents.GivenChanges.Select(change => change with { Values = Modified(change.Values, modifier, mating) })];
        SettingValues values = Modified(residents.Values, modifier, mating).With(Settings.Changes, changes);
        if (modifier.ChangesMating && residents.Ploidy == 2)
            values = values.With(Settings.OtherOffspring, OtherOffspring.Clonal);
        return new Model(MultipliedRates.WrittenOut(values, modifier.MutationFactor));
    }

    private static SettingValues Modified(SettingValues values, Modifier modifier, Conditions mating)
    {
        if (modifier.ChangesMating)
            values = values.With(Settings.OutcrossingRate, mating.OutcrossingRate);
        if (modifier.ChangesMating && mating.Ploidy == 2)
            values = values.With(Settings.SelfingRate, mating.SelfingRate);
        return values;
    }
}
