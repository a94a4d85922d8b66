using System.Diagnostics;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Runs units of work side by side, within the threads and memory allowed. What the store already holds is not run again.</summary>
/// <param name="resources">Any values of <c>threads</c> and <c>max_memory</c>.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Batch(SettingValues resources, CancellationToken cancellation = default)
{
    private const long ReportMilliseconds = 200;
    private const int Trials = 3;

    // Compiling the engine, and drawing the figures.
    private const double StartingSeconds = 0.5;
    private readonly int threads = (int?)(long?)resources[Settings.Threads] ?? Environment.ProcessorCount;
    private readonly MemoryLimit limit = MemoryPolicy.Limit((long?)resources[Settings.MaxMemory]);
    private readonly Dictionary<int, double> underWay = [];
    private readonly Lock gate = new();
    private double work, workDone;
    private int total;
    private long nextReport, heapAfterCollecting = GC.GetTotalMemory(forceFullCollection: false);

    /// <summary>Null to keep nothing.</summary>
    public IPointStore? Store { get; init; }

    /// <summary>Told, one call at a time, the share of the work that is done, the simulations finished, and their total.</summary>
    public Action<double, int, int>? Progress { get; init; }

    /// <summary>Whether units use several threads and save checkpoints, so that a long one may be paused to hand it idle threads.</summary>
    public bool LendsThreads { get; init; }

    /// <summary>The simulations expected in all, for work that comes in rounds. Without it, progress goes by the costs of the present round.</summary>
    public int? Expected { get; set; }

    /// <summary>The simulations finished in all rounds, stored ones included.</summary>
    public int Finished { get; private set; }

    /// <summary>The bytes allowed to the whole process.</summary>
    public long MemoryLimit => limit.Bytes;

    public CancellationToken Cancellation => cancellation;

    private long UnitMemory => Math.Max(1, MemoryPolicy.RoomWithin(MemoryLimit));

    /// <summary>The result of each unit, in their order whatever the number of threads. Every unit must give one.</summary>
    public T[] Run<T>(IReadOnlyList<Unit<T>> units)
        where T : class
    {
        var results = new T[units.Count];
        Run([.. Enumerable.Range(0, units.Count)], index => units[index], (index, result) => results[index] = result);
        return results;
    }

    /// <summary>Starts the units in the order given, without holding them. Returns how many were not in the store.</summary>
    /// <param name="order">The units' numbers.</param>
    /// <param name="unitAt">Makes a unit; it is asked more than once.</param>
    /// <param name="take">Given each result once it is stored, on any thread.</param>
    public int Run<T>(IReadOnlyList<int> order, Func<int, Unit<T>> unitAt, Action<int, T> take)
        where T : class
    {
        List<int> pending = [];
        total = Finished;
        work = 0;
        workDone = 0;
        foreach (int index in order)
        {
            cancellation.ThrowIfCancellationRequested();
            Unit<T> unit = unitAt(index);
            total += unit.Size;
            if (NeedsWork(unit))
            {
                pending.Add(index);
                work += WorkOf(unit);
            }
            else
            {
                take(index, Store!.Find<T>(unit.Key)!);
                Finished += unit.Size;
            }
        }

        if (Expected is int expected)
        {
            total = expected;
            work = expected;
            workDone = Finished;
        }

        bool Try(int index, Allowance allowance, CancellationToken pause) => Attempt(index, unitAt(index), allowance, take, pause);
        new PointScheduler(threads, UnitMemory, index => unitAt(index).Cost, Try) { LendsThreads = LendsThreads }.Run(pending, cancellation);
        return pending.Count;
    }

    /// <summary>Computes so many things that are no simulations side by side, and gives them in order.</summary>
    public T[] InParallel<T>(int count, Func<int, T> compute)
    {
        var results = new T[count];
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation },
            i => results[i] = compute(i));
        return results;
    }

    /// <summary>What the units that are not in the store would take. It spends about a second on trials of a few.</summary>
    public WorkForecast Forecast<T>(IEnumerable<Unit<T>> units)
        where T : class
    {
        int count = 0, simulations = 0;
        double seconds = 0, largest = 1;
        foreach (Unit<T> unit in units.Where(NeedsWork))
        {
            count++;
            simulations += unit.Size;
            seconds += unit.Cost.Seconds;
            largest = Math.Max(largest, unit.Cost.MemoryBytes);
        }

        int atOnce = (int)Math.Max(1, Math.Min(UnitMemory / largest, Math.Min(threads, count)));
        int cores = Math.Min(LendsThreads ? threads : atOnce, Environment.ProcessorCount);

        double correction = Correction(units.Where(NeedsWork).Select(unit => unit.Cost), seconds);

        // The figures are drawn once the units have given their memory back.
        double memory = Math.Max(MemoryPolicy.PeakFor(atOnce * largest), MemoryPolicy.BytesToDraw);
        return new WorkForecast(simulations, StartingSeconds + (correction * seconds / cores), Math.Ceiling(memory), MemoryLimit);
    }

    // The units are tried that would be under way at evenly spread times, so that each counts as much as it costs.
    private static double Correction(IEnumerable<PointCost> costs, double seconds)
    {
        List<PopulationCost?> tried = [];
        double elapsed = 0;
        foreach (PointCost cost in costs)
        {
            elapsed += cost.Seconds;
            while (tried.Count < Trials && elapsed >= (tried.Count + 0.5) / Trials * seconds)
                tried.Add(cost.Population);
        }

        return tried.GroupBy(population => population).Sum(same =>
        {
            double share = (double)same.Count() / Trials;
            return share * (same.Key is null ? 1 : Trial.Correction(same.Key, share * Trial.Seconds, repeating: share * seconds));
        });
    }

    private bool NeedsWork<T>(Unit<T> unit)
        where T : class => unit.Replaces || (Store?.NeedsWork(unit.Key, MemoryLimit) ?? true);

    private double WorkOf<T>(Unit<T> unit)
        where T : class => Expected is null ? unit.Cost.Seconds : unit.Size;

    /// <summary>Returns false if the unit needs more memory.</summary>
    private bool Attempt<T>(int index, Unit<T> unit, Allowance allowance, Action<int, T> take, CancellationToken pause)
        where T : class
    {
        long started = Stopwatch.GetTimestamp();
        try
        {
            if (unit.Compute(new Attempt(allowance, share => ReportShare(index, share * WorkOf(unit)), pause)) is T result)
            {
                Store?.Add(unit.Key, result, Stopwatch.GetElapsedTime(started).TotalSeconds);
                take(index, result);
            }
        }
        catch (Exception error) when (error is MemoryLimitException or OutOfMemoryException && !allowance.IsAllMemory)
        {
            return false;
        }
        catch (MemoryLimitException error)
        {
            throw new MemoryLimitException($"Stopped on reaching the memory limit: {limit}. {error.Message} {limit.Remedy}.");
        }
        finally
        {
            CollectGarbage();
        }

        lock (gate)
        {
            underWay.Remove(index);
            workDone += WorkOf(unit);
            Finished += unit.Size;
            Report();
        }

        return true;
    }

    private void ReportShare(int index, double done)
    {
        if (Progress is null || Environment.TickCount64 < Volatile.Read(ref nextReport))
            return;
        lock (gate)
        {
            nextReport = Environment.TickCount64 + (ReportMilliseconds / threads);
            underWay[index] = done;
            Report();
        }
    }

    private void Report() => Progress?.Invoke(work > 0 ? Math.Min(1, (workDone + underWay.Values.Sum()) / work) : 1, Finished, total);

    // Left to itself, the collector keeps the storage of finished units while the next are built, and the process passes its limit.
    private void CollectGarbage()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) - heapAfterCollecting < Math.Max(8 << 20, MemoryLimit / 32))
            return;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        heapAfterCollecting = GC.GetTotalMemory(forceFullCollection: false);
    }
}

/// <summary>A rough forecast of a job of many simulations.</summary>
/// <param name="Simulations">The simulations, or points of a sweep, that are left; for a search, the most that there can be.</param>
/// <param name="Seconds">Wall time in all, with the job's threads.</param>
/// <param name="MemoryBytes">The peak memory of the process.</param>
/// <param name="MemoryLimitBytes">The memory that it may use.</param>
internal sealed record WorkForecast(int Simulations, double Seconds, double MemoryBytes, long MemoryLimitBytes)
{
    /// <summary>Whether the largest simulation is expected to fit in memory.</summary>
    public bool Fits => MemoryBytes <= MemoryLimitBytes;
}
