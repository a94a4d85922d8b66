using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Shares out threads and memory among the replicates of a run, and foresees whether they fit.</summary>
internal sealed class RunResources
{
    /// <summary>The memory of the runtime and the program's code.</summary>
    public const long ProgramBytes = 56 << 20;

    /// <summary>The default limit, which leaves a tenth of the machine to the system.</summary>
    public static readonly long MachineBytes = (long)(0.9 * MemoryBudget.OfMachine().Limit);

    private const int ReplicateBytes = 1500;
    private readonly RunPlan plan;
    private readonly CostForecast cost;
    private readonly long overhead;
    private readonly bool growsGradually;

    public RunResources(RunPlan plan, SimulationOptions options)
    {
        Model model = plan.Model;
        (this.plan, cost) = (plan, Population.Forecast(model));
        growsGradually = options.SizeSchedule is not null;
        Threads = model.Threads ?? Environment.ProcessorCount;
        Limit = model.MaxMemory ?? MachineBytes;
        TrajectoryRows = options.TrajectoryRows ?? Math.Clamp(1_000_000 / model.Replicates, 10, 50_000);

        // A trajectory is held twice at the end: in its replicate, and in the result.
        long rows = Math.Min(TrajectoryRows, plan.ExpectedSteps) + 2;
        overhead = ProgramBytes + (model.Replicates * (ReplicateBytes + (2 * rows * Unsafe.SizeOf<TrajectoryPoint>())));
        Workers = (int)Math.Clamp(PopulationLimit / Math.Max(1, 1.25 * cost.MemoryBytes), 1, Math.Min(Threads, model.Replicates));
    }

    public int Threads { get; }

    /// <summary>The memory allowed to the whole process.</summary>
    public long Limit { get; }

    /// <summary>The part of it left for populations.</summary>
    public long PopulationLimit => Math.Max(0, Limit - overhead);

    public int TrajectoryRows { get; }

    /// <summary>The number of replicates that run at once.</summary>
    public int Workers { get; }

    /// <summary>Why the run is sure or very likely not to fit; null if it may.</summary>
    public string? Refusal
    {
        get
        {
            // The forecast of the steady state is rough, so a run that it puts only a little over the limit gets its chance.
            // It also allows for the first burst of sweeps, which a population that grows to its size is spared.
            bool reachesSteadyState = plan.ExpectedSteps * plan.GenerationsPerStep >= plan.TimeScale;
            if (cost.LeastMemoryBytes < PopulationLimit && !(reachesSteadyState && cost.MemoryBytes > (growsGradually ? 3 : 1.5) * PopulationLimit))
                return null;
            string source = plan.Model.MaxMemory is null ? "this machine allows" : "max_memory is";
            string advice = overhead > cost.MemoryBytes
                ? "Raise max_memory" + (overhead > 2 * ProgramBytes ? ", or ask for fewer replicates." : ".")
                : "Memory grows with the recombinants (N·r) and the mutations (N·Ub) of a generation. Lower those, raise max_memory, or use predict for the theory alone.";
            return $"This simulation would need about {Format.Bytes(overhead + Math.Max(cost.MemoryBytes, cost.LeastMemoryBytes))} of memory, "
                + $"but {source} {Format.Bytes(Limit)}. {advice}";
        }
    }

    /// <summary>The most memory that this process has held.</summary>
    public static long PeakMemoryBytes()
    {
        // Process would read a file for every thread, which costs more than a short simulation.
        const string Status = "/proc/self/status";
        if (OperatingSystem.IsLinux() && File.Exists(Status)
            && File.ReadLines(Status).FirstOrDefault(line => line.StartsWith("VmHWM:", StringComparison.Ordinal)) is string peak)
        {
            return 1024 * long.Parse(peak.AsSpan()[6..^2].Trim(), CultureInfo.InvariantCulture);
        }

        using var process = Process.GetCurrentProcess();
        return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
    }

    public RunForecast Forecast()
    {
        // Threads within a population pay only where a generation is long next to the cost of waking them.
        int replicates = plan.Model.Replicates, cores = Math.Min(Threads, Environment.ProcessorCount), atOnce = Math.Min(Workers, cores);
        double shared = 0.85 * cost.SecondsPerGeneration / (cost.SecondsPerGeneration + 2e-4);
        double perGeneration = cost.SecondsPerGeneration * (1 - shared + (shared / (cores / atOnce)));
        double rounds = Math.Ceiling((double)replicates / atOnce);
        double length = plan.ExpectedLength * plan.GenerationsPerStep, burnIn = (plan.BurnIn ?? plan.LeastBurnIn) * plan.GenerationsPerStep;
        return new RunForecast(
            EngineChoice.Resolve(plan.Model), burnIn, length, perGeneration * rounds / replicates, perGeneration * rounds * (burnIn + length),
            overhead + (Workers * cost.MemoryBytes), Limit, Refusal);
    }
}
