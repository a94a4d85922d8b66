namespace FitWave.Simulation;

/// <summary>The most memory that the process may hold, and what sets it.</summary>
/// <param name="Bytes">The limit.</param>
/// <param name="Source">Words that go before the amount, such as "max_memory is".</param>
/// <param name="Remedy">How to get more, as the start of a sentence.</param>
internal readonly record struct MemoryLimit(long Bytes, string Source, string Remedy)
{
    public override string ToString() => $"{Source} {Format.Bytes(Bytes)}";
}

/// <summary>The one rule for how much memory any command may use.</summary>
internal static class MemoryPolicy
{
    /// <summary>The memory of the runtime and the program's code, with a little to work in.</summary>
    public const long ProgramBytes = 56 << 20;

    /// <summary>What drawing figures and writing tables add to that.</summary>
    public const long OutputBytes = 44 << 20;

    /// <summary>The share of a machine, control group or allocation that is used, since passing the whole gets a process killed.</summary>
    private const double UsableShare = 0.9;

    // The collector's threshold of high load is nine tenths of the machine's memory, or of the control group's.
    private static readonly MemoryLimit Machine =
        new(GC.GetGCMemoryInfo().HighMemoryLoadThresholdBytes, "this machine allows", "Use a machine with more memory");

    private static readonly MemoryLimit?[] Imposed =
    [
        OfAllocation(SlurmAllocation.MemoryBytes(Environment.GetEnvironmentVariable)),
        OfAddressSpace(),
    ];

    /// <summary>The limit: <c>max_memory</c> or else the machine's share, and never more than Slurm or <c>ulimit -v</c> allows.</summary>
    public static MemoryLimit Limit(long? maxMemory)
    {
        MemoryLimit asked = maxMemory is long bytes ? new MemoryLimit(bytes, "max_memory is", "Raise max_memory") : Machine;
        return Imposed.OfType<MemoryLimit>().Prepend(asked).MinBy(limit => limit.Bytes);
    }

    /// <summary>Why tables and figures could not be written within a limit; null if they could.</summary>
    public static string? WhyNoOutput(MemoryLimit limit) => limit.Bytes >= ProgramBytes + OutputBytes ? null
        : $"Writing tables and figures needs {Format.Bytes(ProgramBytes + OutputBytes)} of memory, but {limit}. {limit.Remedy}.";

    /// <summary>What a job may use of a Slurm allocation; null without one.</summary>
    public static MemoryLimit? OfAllocation(long? granted) => granted is long bytes
        ? new MemoryLimit(Math.Max(1 << 20, (long)(UsableShare * bytes)), "the Slurm job allows", "Ask Slurm for more with --mem")
        : null;

    // The runtime reserves most of a limited address space at its start. Half of the rest is left to threads and the allocator.
    private static MemoryLimit? OfAddressSpace()
    {
        if (ProcessMemory.ReadNumber("limits", "Max address space") is not long space)
            return null;
        long free = space - (1024 * ProcessMemory.ReadNumber("status", "VmSize:") ?? 0);
        string source = $"ulimit -v {Format.Exact(space / 1024)}, most of which .NET reserves, leaves";
        return new MemoryLimit(ProgramBytes + OutputBytes + Math.Max(0, free / 2), source, "Raise or lift ulimit -v");
    }
}
