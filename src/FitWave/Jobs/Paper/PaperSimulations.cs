using System.Collections.Concurrent;
using FitWave.Experiments;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>Runs the points of a plan that are not stored yet, the cheapest first, each with its own checkpoints.</summary>
internal sealed class PaperSimulations(PaperJob job, PaperPointStore store, string checkpoints)
{
    private readonly ConcurrentDictionary<string, PointMeasurement> finished = [];
    private PaperPoint[] waiting = [];
    private PointCost[] costs = [];
    private double[] progress = [];
    private int total;

    /// <returns>The measurement of every point, by its key, except those that do not fit in memory.</returns>
    public IReadOnlyDictionary<string, PointMeasurement> Run(IReadOnlyList<PaperPoint> plan, SettingValues resources, CancellationToken cancellation)
    {
        PaperPoint[] points = [.. plan.DistinctBy(point => point.Key)];
        foreach (PaperPoint point in points)
        {
            if (store.Read(point.Key) is { } measured)
                finished[point.Key] = measured;
        }

        (total, waiting) = (points.Length, [.. points.Where(point => !finished.ContainsKey(point.Key))]);
        if (!finished.IsEmpty)
            job.Message?.Invoke($"{Format.Exact(finished.Count)} of the {Format.Exact(total)} simulations are already done.");
        costs = [.. waiting.Select(point => new PointCost(
            new Nursery(point.Model).Seconds(point.Model.BurnIn!.Value + point.Model.Generations!.Value), Population.Forecast(point.Model).MemoryBytes))];
        progress = new double[waiting.Length];

        int threads = (int)((long?)resources[Settings.Threads] ?? Environment.ProcessorCount);
        long memory = (long?)resources[Settings.MaxMemory] ?? (long)(0.9 * MemoryBudget.OfMachine().Limit);
        new PointScheduler(threads, memory, index => costs[index], Attempt)
            .Run([.. Enumerable.Range(0, waiting.Length).OrderBy(index => costs[index].Seconds)], cancellation);
        return finished;
    }

    private bool Attempt(int index, Allowance allowance, CancellationToken cancellation)
    {
        PaperPoint point = waiting[index];
        Model model = point.Model.With(Settings.Threads, allowance.Threads).With(Settings.MaxMemory, allowance.MemoryBytes);
        var nursery = new Nursery(model);
        var simulation = new CheckpointedSimulation(model, checkpoints, point.Key)
        {
            Interval = job.CheckpointInterval,
            Warn = warning => job.Message?.Invoke("warning: " + warning),
            Options = new SimulationOptions
            {
                TrajectoryRows = 1000,
                Observers = _ => point.Study == Study.Outcrossing ? [new WaveSampler(model.Selection)] : [],
                SizeSchedule = nursery.SizeAt,
                Progress = now => Report(index, nursery.Seconds((long)now.Generation)),
            },
        };
        try
        {
            var measured = PointMeasurement.Of(simulation.Run(cancellation));
            store.Write(point, measured);
            finished[point.Key] = measured;
            simulation.Delete();
        }
        catch (MemoryLimitException) when (!allowance.IsAllMemory)
        {
            return false;
        }
        catch (MemoryLimitException)
        {
            job.Message?.Invoke($"warning: The point {PaperAnalysis.Describe(model)} does not fit in {Format.Bytes(allowance.MemoryBytes)}, and is left out.");
        }

        Report(index, costs[index].Seconds);
        return true;
    }

    private void Report(int index, double seconds)
    {
        progress[index] = seconds;
        job.Progress?.Invoke(new PaperProgress(progress.Sum() / costs.Sum(cost => cost.Seconds), finished.Count, total));
    }
}
