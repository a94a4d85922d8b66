using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace FitWave.Simulation;

/// <summary>
/// Runs numbered blocks on several threads, within a microsecond and without allocating; the thread pool does neither.
/// Each thread starts on its own share, which keeps its data in its cache from phase to phase, and then takes from the others,
/// so the caller never waits for a helper that has not woken.
/// </summary>
internal sealed class WorkerTeam(int size)
{
    // One cache line and its prefetched neighbour, in longs.
    private const int Spacing = 16;
    private static readonly long SpinTicks = Stopwatch.Frequency / 5000;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    // For each thread, the next block of its share in the low half, and the end of the share in the high half.
    private readonly long[] shares = new long[(size + 1) * Spacing];
    private readonly object gate = new();
    private readonly bool[] running = new bool[size];
    private Action<int, int>? job;
    private ExceptionDispatchInfo? failure;
    private int round, unfinished, resting = size - 1;

    public int Size => size;

    /// <summary>Calls <paramref name="work"/> with each block and the number of the thread that runs it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int blocks, Action<int, int> work)
    {
        if (size == 1 || blocks < 4)
        {
            for (int block = 0; block < blocks; block++)
                work(block, 0);
            return;
        }

        (job, unfinished) = (work, blocks);
        for (int worker = 0; worker < size; worker++)
            Volatile.Write(ref shares[(worker + 1) * Spacing], ((long)blocks * worker / size) | (((long)blocks * (worker + 1) / size) << 32));
        Interlocked.Increment(ref round);
        if (Volatile.Read(ref resting) > 0)
            Wake();
        Work(0);
        for (int spins = 0; Volatile.Read(ref unfinished) > 0; spins++)
            Pause(spins);
        job = null;
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    private static void Pause(int spins)
    {
        // Yielding lets a thread that shares this core finish its block.
        if (spins % 128 == 127)
            Thread.Yield();
        else
            Thread.SpinWait(1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Work(int worker)
    {
        int done = 0;
        for (int i = 0; i < size; i++)
        {
            ref long share = ref shares[(((worker + i) % size) + 1) * Spacing];
            for (long seen; (int)(seen = Volatile.Read(ref share)) < seen >> 32;)
            {
                // The owner takes from the front and the others from the back. The job cannot change while a claimed block is unfinished.
                if (Interlocked.CompareExchange(ref share, i == 0 ? seen + 1 : seen - (1L << 32), seen) != seen)
                    continue;
                try
                {
                    job!(i == 0 ? (int)seen : (int)(seen >> 32) - 1, worker);
                }
                catch (Exception error)
                {
                    failure = ExceptionDispatchInfo.Capture(error);
                }

                done++;
            }
        }

        if (done > 0)
            Interlocked.Add(ref unfinished, -done);
    }

    private void Wake()
    {
        lock (gate)
        {
            for (int worker = 1; worker < size; worker++)
            {
                if (!running[worker])
                    Start(worker);
            }

            Volatile.Write(ref resting, 0);
            Monitor.PulseAll(gate);
        }
    }

    private void Start(int worker)
    {
        running[worker] = true;
        new Thread(() => Serve(worker)) { IsBackground = true, Name = "FitWave worker" }.Start();
    }

    // A helper spins between phases, sleeps between bursts, and ends when left idle, so a team needs no disposal.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Serve(int worker)
    {
        while (true)
        {
            int seen = Volatile.Read(ref round);
            Work(worker);
            long deadline = Stopwatch.GetTimestamp() + SpinTicks;
            for (int spins = 1; Volatile.Read(ref round) == seen && (spins % 128 != 0 || Stopwatch.GetTimestamp() < deadline); spins++)
                Pause(spins);
            if (Volatile.Read(ref round) != seen)
                continue;
            lock (gate)
            {
                Interlocked.Increment(ref resting);
                if (Volatile.Read(ref round) == seen && !Monitor.Wait(gate, Patience))
                {
                    running[worker] = false;
                    Interlocked.Increment(ref resting);
                    return;
                }
            }
        }
    }
}
