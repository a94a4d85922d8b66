using System.Diagnostics;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Simulation;
using FitWave.Theory;

namespace FitWave.Jobs;

/// <summary>One attempt at one point. What is wrong with the point becomes its result; what is wrong with the folder is thrown.</summary>
internal sealed class PointComputation(SweepFolder folder, int index, SweepOptions options, long memoryLimit)
{
    private CheckpointedSimulation? simulation;

    public PointKey Key { get; } = folder.Sweep.KeyAt(index);

    /// <summary>Told what share of the simulation is done.</summary>
    public Action<double>? Progress { get; init; }

    private bool HasCheckpoint => Directory.Exists(folder.Checkpoints) && Directory.EnumerateFiles(folder.Checkpoints, $"{Key}.*").Any();

    /// <summary>The result, or null if the point should be tried again with more memory.</summary>
    public PointResult? Run(Allowance allowance, CancellationToken cancellation)
    {
        Model model;
        try
        {
            model = folder.Sweep.ModelAt(index);
        }
        catch (InvalidInputException error)
        {
            return new PointResult { Failure = error.Message };
        }

        PointResult? result = folder.Sweep.TheoryOnly ? new PointResult { Threads = 1 } : Simulate(model, allowance, cancellation);
        return result is null ? null : WithTheory(model, result);
    }

    /// <summary>Call it once the result is stored.</summary>
    public void DeleteCheckpoints() => simulation?.Delete();

    private static string Reason(Exception error) => error is InvalidInputException or CannotComputeException
        ? error.Message
        : $"A fault in FitWave, which 'fitwave run' with this point's settings shows in full. Please report it. {error.GetType().Name}: {error.Message}";

    private PointResult? Simulate(Model model, Allowance allowance, CancellationToken cancellation)
    {
        // A run counts the program's own memory against its limit, and the points share that part.
        long memory = allowance.IsAllMemory ? memoryLimit : allowance.MemoryBytes + RunResources.ProgramBytes;
        simulation = new CheckpointedSimulation(model.With(Settings.Threads, allowance.Threads).With(Settings.MaxMemory, memory), folder.Checkpoints, Key.ToString())
        {
            Interval = options.CheckpointInterval,
            Warn = options.Notice,
            Options = new SimulationOptions { TrajectoryRows = 10, Progress = Progress is null ? null : progress => Progress(progress.Fraction) },
        };
        try
        {
            return RunAndFree(simulation, cancellation);
        }
        catch (Exception error) when (error is MemoryLimitException or OutOfMemoryException)
        {
            // The last resort is one replicate at a time.
            return !allowance.IsAllMemory ? null
                : allowance.Threads > 1 && model.Replicates > 1 ? Simulate(model, allowance with { Threads = 1 }, cancellation)
                : new PointResult { Failure = error.Message, MemoryLimit = memoryLimit };
        }
        catch (Exception error) when (!IsOfFolder(error) && error is not OperationCanceledException)
        {
            return new PointResult { Failure = Reason(error) };
        }
    }

    // Left to itself, the collector keeps a large point's storage while the next is built, and the process passes its limit.
    private PointResult RunAndFree(CheckpointedSimulation run, CancellationToken cancellation)
    {
        long before = GC.GetTotalAllocatedBytes();
        try
        {
            return PointResult.Of(run.Run(cancellation));
        }
        finally
        {
            if (GC.GetTotalAllocatedBytes() - before > Math.Max(8 << 20, memoryLimit / 32))
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private bool IsOfFolder(Exception error) => AtomicFile.IsDiskFailure(error.InnerException ?? error) || (error is InvalidInputException && HasCheckpoint);

    private PointResult WithTheory(Model model, PointResult result)
    {
        long started = Stopwatch.GetTimestamp();
        try
        {
            if (model.Loci is null)
                result = result.With(Predictor.PredictRate(model));
            else if (result.MutationSupply is double measured)
                result = result.With(Predictor.PredictRate(model, measured));
        }
        catch (Exception error)
        {
            result = folder.Sweep.TheoryOnly ? result with { Failure = Reason(error) } : result with { TheoryWarnings = Reason(error) };
        }

        return result with { Seconds = result.Seconds + Stopwatch.GetElapsedTime(started).TotalSeconds };
    }
}
