using FitWave.Experiments;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>Computes and stores the points that a folder lacks, of the whole sweep or of one shard.</summary>
internal sealed class SweepWork(SweepFolder folder, SweepOptions options)
{
    private readonly Sweep sweep = folder.Sweep;
    private readonly long memoryLimit = Math.Min(
        (long?)folder.Sweep.Values[Settings.MaxMemory] ?? RunResources.MachineBytes, SlurmAllocation.Usable(SlurmAllocation.MemoryBytes()));

    private readonly Dictionary<int, double> underWay = [];
    private readonly Lock gate = new();
    private double cost, costDone;
    private int points, finished;

    /// <summary>Returns the number of points computed.</summary>
    public int Run(CancellationToken cancellation)
    {
        List<int> pending = Pending();
        cost = options.Progress is null ? 0 : pending.Sum(index => PointCost.Of(sweep, index).Seconds);
        using var log = new PointLog(folder.Points);
        var scheduler = new PointScheduler(
            (int?)(long?)sweep.Values[Settings.Threads] ?? Environment.ProcessorCount,
            Math.Max(1, memoryLimit - RunResources.ProgramBytes),
            index => PointCost.Of(sweep, index),
            (index, allowance, pause) => Attempt(index, allowance, log, pause));
        scheduler.Run(pending, cancellation);
        return pending.Count;
    }

    private List<int> Pending()
    {
        int[] own = PointCost.Rank(sweep);
        if (options.Shard is { } shard)
            own = [.. own.Where((_, rank) => Shard.Owning(rank, shard.Count) == shard.Index - 1)];
        using var store = new PointStore(folder.Points);
        List<int> pending = [.. own.Where(index => store.NeedsWork(sweep.KeyAt(index), memoryLimit))];
        (points, finished) = (own.Length, own.Length - pending.Count);
        if (store.DamagedLines > 0 && pending.Count > 0)
            options.Tell($"{Format.Exact(store.DamagedLines)} of the lines in '{folder.Points}' were cut short or corrupt. Any point that they held is computed again.");
        return pending;
    }

    private bool Attempt(int index, Allowance allowance, PointLog log, CancellationToken pause)
    {
        double weight = options.Progress is null ? 0 : PointCost.Of(sweep, index).Seconds;
        var point = new PointComputation(folder, index, options, memoryLimit)
        {
            // Following a point takes a thread of its own, which a short one is not worth.
            Progress = weight < 0.5 ? null : fraction => Report(index, fraction * weight, isDone: false),
        };
        if (point.Run(allowance, pause) is not { } result)
            return false;
        log.Append(point.Key, result);

        // A point that ran out of memory can go on from its checkpoint when it is given more.
        if (result.MemoryLimit is null)
            point.DeleteCheckpoints();
        Report(index, weight, isDone: true);
        return true;
    }

    private void Report(int index, double done, bool isDone)
    {
        if (options.Progress is null)
            return;
        lock (gate)
        {
            if (isDone)
            {
                underWay.Remove(index);
                (costDone, finished) = (costDone + done, finished + 1);
            }
            else
            {
                underWay[index] = done;
            }

            options.Progress(new SweepProgress(Math.Min(1, (costDone + underWay.Values.Sum()) / cost), finished, points));
        }
    }
}
