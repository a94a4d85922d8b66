using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace FitWave.Experiments;

/// <summary>The threads and memory lent to one attempt at a point.</summary>
/// <param name="Threads">Its threads.</param>
/// <param name="MemoryBytes">Its memory.</param>
/// <param name="IsAllMemory">Whether no attempt could have more memory.</param>
internal readonly record struct Allowance(int Threads, long MemoryBytes, bool IsAllMemory);

/// <summary>
/// Runs points side by side, in the order given, within a number of threads and an amount of memory. A point that outgrows its
/// share is run again with more, and in the end alone, so whether it succeeds does not depend on its neighbours.
/// </summary>
/// <param name="threads">Threads in all.</param>
/// <param name="memoryBytes">Memory in all.</param>
/// <param name="costOf">The forecast for a point.</param>
/// <param name="attempt">
/// Computes a point, and returns false if it needs more memory. When cancelled it should save its state, for it may be started again.
/// </param>
internal sealed class PointScheduler(int threads, long memoryBytes, Func<int, PointCost> costOf, Func<int, Allowance, CancellationToken, bool> attempt)
{
    private readonly object gate = new();
    private readonly Queue<Request> again = new();
    private readonly List<Running> running = [];
    private IReadOnlyList<int> points = [];
    private int next;
    private double secondsLeft;
    private ExceptionDispatchInfo? fault;

    /// <summary>How long a point must have run before it is worth stopping to hand it idle threads.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Whether a point can use more than one thread, and go on after a pause.</summary>
    public bool LendsThreads { get; init; } = true;

    private int FreeThreads => threads - running.Sum(run => run.Allowance.Threads);

    private bool HasWaiting => again.Count > 0 || next < points.Count;

    /// <summary>Returns when every point is done. After an error or a cancellation, it first lets the running points save.</summary>
    public void Run(IReadOnlyList<int> order, CancellationToken cancellation)
    {
        points = order;
        secondsLeft = order.Sum(point => costOf(point).Seconds);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Thread[] workers = [.. Enumerable.Range(0, Math.Min(threads, order.Count)).Select(_ => new Thread(() => Work(stop)) { IsBackground = true })];
        Array.ForEach(workers, worker => worker.Start());
        Array.ForEach(workers, worker => worker.Join());
        fault?.Throw();
        if (HasWaiting)
            cancellation.ThrowIfCancellationRequested();
    }

    private void Work(CancellationTokenSource stop)
    {
        while (Take(stop.Token) is { } run)
        {
            Request? retry = null;
            try
            {
                if (!attempt(run.Request.Point, run.Allowance, run.Pause.Token))
                    retry = run.Request with { MemoryBytes = (long)Math.Min(memoryBytes, 4.0 * run.Allowance.MemoryBytes + 1) };
            }
            catch (OperationCanceledException) when (run.Pause.IsCancellationRequested)
            {
                retry = run.Request;
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(error), null);
                stop.Cancel();
            }

            lock (gate)
            {
                running.Remove(run);
                run.Pause.Dispose();
                if (retry is null)
                    secondsLeft -= run.Request.Seconds;
                else
                    again.Enqueue(retry);
                Monitor.PulseAll(gate);
            }
        }
    }

    private Running? Take(CancellationToken stop)
    {
        lock (gate)
        {
            while (!stop.IsCancellationRequested && (HasWaiting || running.Count > 0))
            {
                if (HasWaiting && TryStart(stop) is { } run)
                    return run;
                if (LendsThreads)
                    Widen();
                Monitor.Wait(gate, 250);
            }

            return null;
        }
    }

    // Strictly in order: letting small points overtake could keep a large one waiting until the end.
    private Running? TryStart(CancellationToken stop)
    {
        Request request = again.Count > 0 ? again.Peek() : FirstRequest(points[next]);
        long freeMemory = memoryBytes - running.Sum(run => run.Allowance.MemoryBytes);
        if (FreeThreads == 0 || request.MemoryBytes > freeMemory)
            return null;
        if (!again.TryDequeue(out _))
            next++;

        // A point that is much of the remaining work, or that leaves no memory for others, gets as large a share of the threads.
        double share = Math.Max(request.Seconds / Math.Max(secondsLeft, request.Seconds), (double)request.MemoryBytes / memoryBytes);
        int lent = Math.Clamp(Math.Max(request.Threads, (int)(threads * share + 1e-6)), 1, LendsThreads ? FreeThreads : 1);
        long memory = Math.Clamp(lent == threads ? memoryBytes : memoryBytes / threads * lent, request.MemoryBytes, freeMemory);
        var started = new Running(request, new Allowance(lent, memory, memory == memoryBytes), CancellationTokenSource.CreateLinkedTokenSource(stop));
        running.Add(started);
        return started;
    }

    private Request FirstRequest(int point)
    {
        PointCost cost = costOf(point);
        return new Request(point, cost.Seconds, 1, (long)Math.Clamp(1.5 * cost.MemoryBytes, memoryBytes / threads, memoryBytes));
    }

    // Threads fall idle near the end, or while the next point waits for memory. A long point is stopped, and goes on from its checkpoint with at least twice as many.
    private void Widen()
    {
        if (running.Exists(run => run.Pause.IsCancellationRequested))
            return;
        foreach (Running run in running)
        {
            int wider = Math.Min(threads / running.Count, run.Allowance.Threads + FreeThreads);
            if (wider >= 2 * run.Allowance.Threads && run.Clock.Elapsed >= Patience)
            {
                run.Request = run.Request with { Threads = wider };
                run.Pause.Cancel();
                return;
            }
        }
    }

    private sealed record Request(int Point, double Seconds, int Threads, long MemoryBytes);

    private sealed class Running(Request request, Allowance allowance, CancellationTokenSource pause)
    {
        public Request Request { get; set; } = request;

        public Allowance Allowance => allowance;

        public CancellationTokenSource Pause => pause;

        public Stopwatch Clock { get; } = Stopwatch.StartNew();
    }
}
