using System.Globalization;

namespace FitWave.Simulation;

/// <summary>What Slurm has granted to this process. Not every cluster enforces it through a control group, where the runtime would see it.</summary>
internal static class SlurmAllocation
{
    /// <summary>The job's memory; null outside a job, or if it has no limit.</summary>
    public static long? MemoryBytes(Func<string, string?> variable)
    {
        long? Read(string name) => long.TryParse(variable(name), CultureInfo.InvariantCulture, out long value) && value > 0 ? value : null;

        // Both are in megabytes. Slurm sets one and leaves the other as the submitter had it, so if there are two, the lesser is safe.
        long? perNode = Read("SLURM_MEM_PER_NODE");
        long? perProcessor = Read("SLURM_MEM_PER_CPU") * (Read("SLURM_CPUS_ON_NODE") ?? 1);
        return new[] { perNode, perProcessor }.Min() << 20;
    }
}
