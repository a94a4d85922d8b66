using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Plans an experiment that compares treatments, by simulating each from the start.</summary>
public static class Planner
{
    private const string First = "first", Second = "second";

    // Beyond this many populations of a model, a unit of work holds several, so that memory and files stay small.
    private const int MostUnits = 250;

    /// <summary>The settings that matter when populations are simulated from the start for a given time, as in a plan or a fit.</summary>
    public static IReadOnlyList<Setting> ExperimentSettings { get; } =
    [
        .. Settings.All.Where(setting => setting.Scope is SettingScope.Population or SettingScope.Resources),
        Settings.Seed, Settings.GenomeSeed, Settings.Engine, Settings.Resolution,
    ];

    /// <summary>The expected difference in fitness, and the number of populations with which Welch's t-test detects it.</summary>
    /// <param name="first">One treatment. Its seed, threads and memory limit serve for both, as does either's genome_seed.</param>
    /// <param name="second">The other treatment.</param>
    /// <param name="options">The design of the experiment.</param>
    /// <param name="progress">Told the number of populations simulated so far, and the total.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">An option is out of range.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public static ExperimentPlan Compare(
        Model first, Model second, PlanOptions options, Action<int, int>? progress = null, CancellationToken cancellation = default) =>
        CompareAll(Pair(first, second), options, progress, cancellation);

    /// <summary>The same for each two of any number of treatments, and for the interactions of a design with two factors.</summary>
    /// <param name="treatments">Two or more. The first one's seed, threads and memory limit serve for all, as does any genome_seed.</param>
    /// <param name="options">The design of the experiment.</param>
    /// <param name="progress">Told the number of populations simulated so far, and the total.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <inheritdoc cref="Compare(Model, Model, PlanOptions, Action{int, int}, CancellationToken)" path="/exception"/>
    public static ExperimentPlan CompareAll(
        IReadOnlyList<(string Name, Model Model)> treatments,
        PlanOptions options,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default)
    {
        JobPlan planned = PlanOf(treatments, options);
        var batch = new Batch(treatments[0].Model.Values, cancellation) { Progress = (_, done, total) => progress?.Invoke(done, total) };
        return Compare(treatments, options, planned, batch);
    }

    /// <summary>Two models without names of their own, as treatments.</summary>
    internal static (string Name, T Model)[] Pair<T>(T first, T second) => [(First, first), (Second, second)];

    /// <summary>False for the names that <see cref="Pair"/> gives.</summary>
    internal static bool AreNames(IEnumerable<string> names) => !names.SequenceEqual([First, Second]);

    /// <summary>The words that open a message about one of these treatments.</summary>
    internal static string Within(string name, IEnumerable<string> names) =>
        AreNames(names) ? $"In the treatment {name}" : $"In the {name} model";

    /// <summary>Checks the input of a new comparison, and plans its models together.</summary>
    internal static JobPlan PlanOf(IReadOnlyList<(string Name, Model Model)> treatments, PlanOptions options)
    {
        if (treatments.Count < 2)
            throw new InvalidInputException($"A comparison needs two or more treatments, but has {Format.Exact(treatments.Count)}.");
        if (treatments.CountBy(one => one.Name).FirstOrDefault(name => name.Value > 1).Key is string twice)
            throw new InvalidInputException($"The treatment {twice} is given twice. Give each once.");
        PartialModels.RequireExactEngines(treatments.Select(one => one.Model));
        options.Validate();
        if (GenomeSeeds(treatments) is [long one, long other, ..])
        {
            throw new InvalidInputException(
                $"genome_seed is {Format.Exact(one)} in one model and {Format.Exact(other)} in another, "
                + "but the treatments of an experiment share one genome. Give it once.");
        }

        return JobPlan.Of(Presets.FromTheStart, [.. treatments.Select(each => (each.Name, each.Model.Only(ExperimentSettings)))]);
    }

    internal static ExperimentPlan Compare(
        IReadOnlyList<(string Name, Model Model)> treatments, PlanOptions options, JobPlan planned, Batch batch)
    {
        Plan[] arms = Arms(treatments, planned);
        Block[] all = batch.Run(Units(arms, options));
        Block[][] blocks = [.. arms.Select((_, arm) => all.Where((_, i) => i % arms.Length == arm).ToArray())];
        double[][] ends = [.. blocks.Select(arm => arm.SelectMany(block => block.Ends).ToArray())];
        Treatment Outcome(Plan arm, int i) =>
            new(arm.Model, Pool(blocks[i]), Statistics.Of(ends[i]).StandardError!.Value) { Name = treatments[i].Name };
        Treatment[] outcomes = [.. arms.Select(Outcome)];

        var crossing = Crossing.Of([.. arms.Select(arm => arm.Model)]);
        int[][] pairs = [.. Crossing.Pairs(arms.Length)], squares = [.. crossing?.Squares() ?? []];
        PlanOptions ofEach = options with { Significance = options.LevelOfEach(pairs.Length + squares.Length) };
        Contrast Between(int[] some) =>
            ContrastPower.Of([.. some.Select(i => ends[i])], ofEach) with { Treatments = [.. some.Select(i => outcomes[i])] };
        var plan = new ExperimentPlan
        {
            Options = options,
            Treatments = outcomes,
            Contrasts = [.. pairs.Select(Between)],
            Interactions = [.. squares.Select(Between)],
            Crossing = crossing,
        };
        return plan with { Notices = [.. Notices(treatments, arms, options), .. planned.Presets.Notices, .. PlanWarnings.Of(plan)] };
    }

    internal static (WorkForecast Forecast, IReadOnlyList<Notice> Notices) Forecast(
        IReadOnlyList<(string Name, Model Model)> treatments, PlanOptions options)
    {
        Plan[] arms = Arms(treatments, PlanOf(treatments, options));
        return (new Batch(treatments[0].Model.Values).Forecast(Units(arms, options)), Notices(treatments, arms, options));
    }

    private static long[] GenomeSeeds(IEnumerable<(string Name, Model Model)> treatments) =>
        [.. treatments.Select(one => one.Model.Values[Settings.GenomeSeed]).OfType<long>().Distinct()];

    private static Plan[] Arms(IReadOnlyList<(string Name, Model Model)> treatments, JobPlan planned)
    {
        SettingValues shared = SettingValues.Empty.With(Settings.Seed, treatments[0].Model.Seeded().Seed!.Value);
        if (GenomeSeeds(treatments) is [long genome, ..])
            shared = shared.With(Settings.GenomeSeed, genome);
        Model Simulated(Model model) => new Model(model.Values.OverriddenBy(shared)).Only(ExperimentSettings);
        return [.. treatments.Select(one => planned.For(one.Name, Simulated(one.Model)))];
    }

    // The treatments alternate, so that progress is even and a model that cannot run fails at once.
    private static Unit<Block>[] Units(Plan[] arms, PlanOptions options)
    {
        double[] generations = [.. TrajectorySampler.Evenly(options.Generation)];
        TrajectorySampler[] samplers =
            [.. arms.Select((arm, i) => new TrajectorySampler(TrajectorySampler.Reseed(arm, i), generations))];
        Block Summarise(double[][] trajectories) => new([.. trajectories.Select(gains => gains[^1])], TrajectorySampler.Summarise(generations, trajectories));
        return
        [
            .. from numbers in Enumerable.Range(0, options.Simulations).Chunk(((options.Simulations - 1) / MostUnits) + 1)
               from sampler in samplers
               select sampler.Block(numbers[0], numbers.Length, Summarise),
        ];
    }

    /// <summary>The course of all the blocks' populations together: squares within the blocks, and between them, add up.</summary>
    private static ExpectedFitness[] Pool(Block[] blocks)
    {
        int count = blocks.Sum(block => block.Ends.Length);
        ExpectedFitness At(int t)
        {
            double mean = blocks.Sum(block => block.Ends.Length * block.Course[t].Mean) / count;
            double within = blocks.Sum(block => (block.Ends.Length - 1) * Math.Pow(block.Course[t].StandardDeviation, 2));
            double between = blocks.Sum(block => block.Ends.Length * Math.Pow(block.Course[t].Mean - mean, 2));
            double spread = Math.Sqrt((within + between) / (count - 1));
            return new ExpectedFitness(blocks[0].Course[t].Generation, mean, Statistics.BeyondRounding(spread, mean));
        }

        return [.. Enumerable.Range(0, blocks[0].Course.Length).Select(At)];
    }

    private static IReadOnlyList<Notice> Notices(IReadOnlyList<(string Name, Model Model)> treatments, Plan[] arms, PlanOptions options)
    {
        string[] names = [.. treatments.Select(one => one.Name)];
        IReadOnlyList<Notice> warnings = NoticeLists.OfSeveral(
            [.. treatments.Select((one, i) => (Within(one.Name, names), PartialModels.Warnings(arms[i], one.Model, options.Generation)))]);
        return treatments.Any(one => one.Model.Ploidy == 2) ? [.. warnings, DiploidConventions.General] : warnings;
    }

    /// <summary>What is kept of some populations: each one's final gain, and their mean and spread through time.</summary>
    private sealed record Block(double[] Ends, ExpectedFitness[] Course);
}
