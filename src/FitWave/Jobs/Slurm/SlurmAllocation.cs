using System.Globalization;

namespace FitWave.Jobs;

/// <summary>What Slurm has granted to this process. Not every cluster enforces it through a control group, where the runtime would see it.</summary>
internal static class SlurmAllocation
{
    /// <summary>The job's memory; null outside a job, or if it has no limit.</summary>
    public static long? MemoryBytes() => MemoryBytes(Environment.GetEnvironmentVariable);

    /// <summary>The part of an allocation that a sweep plans with. Slurm kills a job that passes the whole, so some is kept back.</summary>
    public static long Usable(long? allocation) => allocation is long bytes ? Math.Max(1 << 20, (long)(0.85 * bytes)) : long.MaxValue;

    public static long? MemoryBytes(Func<string, string?> variable)
    {
        long? Read(string name) => long.TryParse(variable(name), CultureInfo.InvariantCulture, out long value) && value > 0 ? value : null;

        // Both are in megabytes.
        return (Read("SLURM_MEM_PER_NODE") ?? Read("SLURM_MEM_PER_CPU") * (Read("SLURM_CPUS_ON_NODE") ?? 1)) << 20;
    }
}
