using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Simulates populations from the start, as an experiment would, and reads their gain in mean log fitness at given generations.</summary>
internal static class TrajectorySampler
{
    /// <summary>The most generations that an experiment may last.</summary>
    public const double MaxGeneration = 1e7;

    /// <summary>A copy of a seeded model with random numbers of its own, chosen by some keys.</summary>
    public static Model Reseed(Model model, long seed, params long[] keys) =>
        model.With(Settings.Seed, (long)(keys.Aggregate((ulong)seed, RandomStream.Derive) >> 1));

    /// <summary>One trajectory for each job, in the order of the jobs whatever the number of threads.</summary>
    /// <param name="jobs">Seeded models that share their threads and memory limit.</param>
    /// <param name="generations">Rising, from 0.</param>
    /// <param name="finished">Called after each population, one call at a time.</param>
    /// <param name="cancellation">Stops the work within a step.</param>
    public static double[][] Run(IReadOnlyList<(Model Model, int Replicate)> jobs, double[] generations, Action finished, CancellationToken cancellation)
    {
        double[][] trajectories = new double[jobs.Count][];
        if (jobs.Count == 0)
            return trajectories;

        Model first = jobs[0].Model;
        MemoryBudget budget = first.MaxMemory is long limit ? new MemoryBudget(limit) : MemoryBudget.OfMachine();
        var options = new ParallelOptions { MaxDegreeOfParallelism = first.Threads ?? Environment.ProcessorCount, CancellationToken = cancellation };
        var gate = new Lock();
        try
        {
            Parallel.ForEach(Partitioner.Create(Enumerable.Range(0, jobs.Count), EnumerablePartitionerOptions.NoBuffering), options, i =>
            {
                using Population population = EngineChoice.Create(jobs[i].Model, jobs[i].Replicate, budget);
                trajectories[i] = Follow(population, generations, cancellation);
                lock (gate)
                    finished();
            });
        }
        catch (AggregateException errors)
        {
            cancellation.ThrowIfCancellationRequested();
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return trajectories;
    }

    /// <summary>Generations from 0 to the last, close enough together to draw a curve through.</summary>
    public static IEnumerable<double> Evenly(double last) => Enumerable.Range(0, 100).Select(i => Math.Floor(last * i / 100)).Append(last).Distinct();

    public static ExpectedFitness[] Summarise(double[] generations, IReadOnlyList<double[]> trajectories) =>
    [
        .. generations.Select((generation, t) => (Generation: generation, Fitness: Statistics.Of(trajectories.Select(x => x[t]))))
            .Select(point => new ExpectedFitness(point.Generation, point.Fitness.Mean, Math.Sqrt(point.Fitness.Variance))),
    ];

    private static double[] Follow(Population population, double[] generations, CancellationToken cancellation)
    {
        double[] gains = new double[generations.Length];
        double start = population.MeanLogFitness, before = start;
        foreach ((int t, double generation) in generations.Index())
        {
            while (population.Generation < generation)
            {
                cancellation.ThrowIfCancellationRequested();
                before = population.MeanLogFitness;
                population.Step();
                if (population.IsExtinct)
                {
                    throw new CannotComputeException(
                        $"A simulated population died out at generation {Format.Number(population.Generation, 6)}, before the experiment ends. " +
                        "Check population_size, and with serial transfer that it is the size before dilution.");
                }
            }

            // In serial transfer a step is a whole cycle, and a measurement may fall inside one.
            double overshoot = (population.Generation - generation) / population.Cycle.GenerationsPerStep;
            gains[t] = population.MeanLogFitness - (overshoot * (population.MeanLogFitness - before)) - start;
        }

        return gains;
    }
}
