using System.Runtime.CompilerServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>The parts of a step that draw random numbers. The values key the streams, so changing one changes every seeded run.</summary>
internal enum Phase
{
    Founding = 1,
    Selection = 2,
    Pairing = 3,
    Mating = 4,
    Mutation = 5,
    Events = 6,
    Sampling = 7,
    Positions = 8,
    Epistasis = 9,
}

/// <summary>What the parts of the clone engine share: random streams, kernels, threads and counted storage.</summary>
internal sealed class Workspace(Population owner, ulong key, Kernels kernels)
{
    private const long MostItems = 2_000_000_000;
    private WorkerTeam team = new(1);

    public Kernels Kernels => kernels;

    public long Step => owner.Steps;

    public int Workers => team.Size;

    public static int BlocksOf(long items, int blockSize) => (int)((items + blockSize - 1) / blockSize);

    /// <summary>A capacity with room to spare, so that a steady population stops allocating.</summary>
    public static long WithHeadroom(long needed) => needed + Math.Max(needed / 8, Math.Min(needed / 2, 1 << 16)) + 64;

    public RandomStream Stream(Phase phase, long block = 0) => new(key, owner.Steps, (long)phase, block);

    /// <summary>The place of a mutation along the genome. It follows from its number, so it is known before the mutation arises.</summary>
    public double PositionOf(long mutationId) => (long)(RandomStream.Derive(key ^ (ulong)Phase.Positions, mutationId) >> 11) * (1.0 / (1L << 53));

    public void UseThreads(int threads)
    {
        // More spinning threads than processors would only wait for each other.
        threads = Math.Min(threads, Math.Max(2, Environment.ProcessorCount));
        if (threads != team.Size)
            team = new WorkerTeam(threads);
    }

    /// <inheritdoc cref="WorkerTeam.Run"/>
    public void Run(int blocks, Action<int, int> work) => team.Run(blocks, work);

    /// <summary>Makes an array at least so long, keeping its contents.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Ensure<T>(ref T[] array, long length)
    {
        if (array.Length < length)
            Grow(ref array, length);
    }

    /// <summary>Counts a change of storage against the budget.</summary>
    public void Account(long oldBytes, long newBytes)
    {
        if (newBytes > oldBytes)
            owner.Reserve(newBytes - oldBytes);
        else
            owner.Release(oldBytes - newBytes);
    }

    private void Grow<T>(ref T[] array, long length)
    {
        long capacity = WithHeadroom(length), itemBytes = Unsafe.SizeOf<T>();
        Account(array.Length * itemBytes, (long)Math.Min(1e18, (double)capacity * itemBytes));
        if (capacity > MostItems)
            throw new MemoryLimitException($"The clone engine holds at most {Format.Number(MostItems)} genotypes or sites, but this population needs {Format.Number(length)}. Lower population_size or outcrossing_rate.");
        bool large = array.Length * itemBytes > 16 << 20;
        Array.Resize(ref array, (int)capacity);
        // The budget no longer counts the old array, so it must not linger.
        if (large)
            GC.Collect();
    }
}
