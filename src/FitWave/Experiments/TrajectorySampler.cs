using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>
/// One simulated population's gain in mean log fitness at each of the generations asked for,
/// and then the mutations of an average individual at each of those at which they are counted.
/// </summary>
internal sealed record Trajectory(double[] Gains);

/// <summary>Which new mutations a <see cref="Trajectory"/> counts.</summary>
internal enum Counted
{
    /// <summary>Beneficial and harmful ones together.</summary>
    Selected,

    /// <summary>Beneficial ones alone.</summary>
    Beneficial,

    /// <summary>The beneficial ones at every generation, and then the harmful ones.</summary>
    Apart,
}

/// <summary>Simulates populations from the start, as an experiment would, and reads their gain in mean log fitness at given generations.</summary>
/// <param name="plan">Its model is seeded.</param>
/// <param name="generations">Rising, from 0.</param>
/// <param name="countGenerations">When mutations are counted; rising, from above 0.</param>
internal sealed class TrajectorySampler(Plan plan, double[] generations, params double[] countGenerations)
{
    /// <summary>The most generations that an experiment may last.</summary>
    public const double MaxGeneration = 1e7;

    private readonly PopulationCost cost = new(plan, burnIn: 0, length: Math.Max(generations[^1], countGenerations.LastOrDefault()));

    public Counted Counted { get; init; }

    // Without harmful mutations, the selected ones are the beneficial ones, and share their stored points.
    private string Counts => Counted == Counted.Apart ? "counts apart"
        : Counted == Counted.Selected && plan.Model.Highest.Rates.Deleterious > 0 ? "counts with harmful"
        : "counts";

    private PointKey Key => field != default ? field : field = PointKey.Of(
        $"trajectories at {string.Join(' ', generations.Select(Format.Exact))}"
            + string.Concat(countGenerations.Select(at => $", {Counts} at {Format.Exact(at)}")),
        plan.Model);

    /// <summary>A plan with random numbers of its own, chosen by some keys. It keeps its genome.</summary>
    public static Plan Reseed(Plan plan, params long[] keys)
    {
        ulong seed = keys.Aggregate((ulong)plan.Model.Seed!.Value, RandomStream.Derive);
        return plan with { Model = plan.Model.With(Settings.Seed, (long)(seed >> 1)) };
    }

    /// <summary>Generations from 0 to the last, close enough together to draw a curve through.</summary>
    public static IEnumerable<double> Evenly(double last) => Enumerable.Range(0, 100).Select(i => Math.Floor(last * i / 100)).Append(last).Distinct();

    public static ExpectedFitness[] Summarise(double[] generations, IReadOnlyList<double[]> trajectories) =>
    [
        .. generations.Select((generation, t) => (Generation: generation, Fitness: Statistics.Of(trajectories.Select(x => x[t]))))
            .Select(point => new ExpectedFitness(point.Generation, point.Fitness.Mean, Math.Sqrt(point.Fitness.Variance))),
    ];

    /// <summary>The trajectories of the first so many populations.</summary>
    public double[][] Run(int count, Batch batch) => [.. batch.Run([.. Enumerable.Range(0, count).Select(Unit)]).Select(trajectory => trajectory.Gains)];

    /// <summary>The population with this number, as a unit of work.</summary>
    public Unit<Trajectory> Unit(int replicate) => Block(replicate, 1, trajectories => new Trajectory(trajectories[0]));

    /// <summary>Some consecutive populations as one unit of work, of which only a summary is kept.</summary>
    public Unit<T> Block<T>(int first, int count, Func<double[][], T> summarise)
        where T : class
    {
        T Compute(Attempt attempt)
        {
            MemoryBudget budget = attempt.Budget();
            double[][] trajectories = new double[count][];
            for (int i = 0; i < count; i++)
            {
                using Population population = EngineChoice.Create(plan, first + i, budget, keepsFixed: countGenerations.Length > 0);
                trajectories[i] = Follow(population, share => attempt.Report((i + share) / count), attempt.Cancellation);
            }

            return summarise(trajectories);
        }

        var blockCost = new PointCost(count * cost.Length * cost.SecondsPerGeneration, cost.Bytes, cost);
        return new Unit<T>(Key.Numbered(first), blockCost, Compute) { Size = count };
    }

    private IEnumerable<double> Listed(List<(double Beneficial, double Harmful)> counts) => Counted switch
    {
        Counted.Selected => counts.Select(count => count.Beneficial + count.Harmful),
        Counted.Beneficial => counts.Select(count => count.Beneficial),
        _ => counts.Select(count => count.Beneficial).Concat(counts.Select(count => count.Harmful)),
    };

    private double[] Follow(Population population, Action<double> report, CancellationToken cancellation)
    {
        List<double> gains = [];
        List<(double Beneficial, double Harmful)> counts = [];
        (double Beneficial, double Harmful) carriedBefore = default;
        double start = population.MeanLogFitness, fitnessBefore = start;
        Timetable timetable = population.Timetable;

        // In serial transfer a step is a whole cycle, and a measurement may fall inside one.
        double At(double generation, double before, double now) =>
            now - ((population.Generation - generation) / population.Present.Length * (now - before));
        while (true)
        {
            while (gains.Count < generations.Length && generations[gains.Count] <= population.Generation)
                gains.Add(At(generations[gains.Count], fitnessBefore, population.MeanLogFitness) - start);
            while (counts.Count < countGenerations.Length && countGenerations[counts.Count] <= population.Generation)
            {
                double generation = countGenerations[counts.Count];
                (double beneficial, double harmful) = population.CountCarried();
                counts.Add((At(generation, carriedBefore.Beneficial, beneficial), At(generation, carriedBefore.Harmful, harmful)));
            }

            if (population.Generation >= cost.Length)
                return [.. gains, .. Listed(counts)];

            cancellation.ThrowIfCancellationRequested();
            report(population.Generation / cost.Length);
            fitnessBefore = population.MeanLogFitness;
            if (counts.Count < countGenerations.Length && countGenerations[counts.Count] < timetable.GenerationAt(population.Steps + 1))
                carriedBefore = population.CountCarried();
            population.Step();
            if (population.IsExtinct)
            {
                throw new CannotComputeException(
                    $"A simulated population died out at generation {Format.Number(population.Generation, 6)}, before the experiment ends. " +
                    "Check population_size, and with serial transfer that it is the size before dilution.");
            }
        }
    }
}
