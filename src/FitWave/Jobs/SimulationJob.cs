using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>The commands <c>run</c> and <c>simulate</c> as library calls, with their files and checkpoints.</summary>
public sealed class SimulationJob
{
    internal const string WithTheory = "run", Alone = "simulate";

    // Of its plan and its checkpoints.
    internal const string Name = "simulation";

    // The runtime compiles an engine as it first runs.
    private const double CompilingSeconds = 0.25;

    /// <summary>Forecasts a simulation's time and memory, without running it or writing anything.</summary>
    /// <param name="model">The model.</param>
    /// <param name="withTheory">As for <see cref="Start"/>.</param>
    /// <param name="target">The folder that it would have, whose figures take memory too.</param>
    public static JobResult Forecast(Model model, bool withTheory = false, OutputTarget? target = null)
    {
        RunForecast forecast = Simulator.Forecast(model);
        forecast = forecast with { Seconds = forecast.Seconds + CompilingSeconds };
        bool drawsCourse = forecast.Plan.IsCourse && SimulationFiles.HasRoomForCourse(model);
        if (target is not null && (drawsCourse || Job.Draws(withTheory ? WithTheory : Alone, model.Values, target.Format)))
        {
            forecast = forecast with
            {
                MemoryBytes = Math.Max(forecast.MemoryBytes, MemoryPolicy.BytesToDraw),
                Refusal = forecast.Refusal ?? MemoryPolicy.WhyNoOutput(MemoryPolicy.Limit(model.MaxMemory)),
            };
        }

        return DryRuns.Of(model, forecast);
    }

    /// <summary>Simulates a model, with or without the theory beside it. With a target, it writes its files, and can be continued.</summary>
    /// <exception cref="InvalidInputException">The model cannot be simulated, or the folder cannot be used.</exception>
    /// <exception cref="IncompleteJobException">The run outgrew its memory; its results so far were written.</exception>
    /// <exception cref="CannotComputeException">The run would not fit in memory, or a file cannot be written.</exception>
    /// <exception cref="OperationCanceledException">The job was cancelled, after saving a checkpoint if it has a folder.</exception>
    public static JobResult Start(Model model, bool withTheory, OutputTarget? target = null, JobControl? control = null)
    {
        var plan = JobPlan.Of(Presets.None, (Name, model));
        var resources = new RunResources(plan.For(Name, model), new SimulationOptions());
        if (resources.Refusal is string refusal)
            throw new MemoryLimitException(refusal);
        if (resources.FasterWay() is Notice advice)
            control?.Message?.Invoke(advice with { IsWarning = false });
        var request = new JobRequest(withTheory ? WithTheory : Alone, model.Values, new { }, plan, SimulationFiles.Names(model));
        return Job.Start(request, target, control).Run(Work);
    }

    /// <summary>Continues the job in a folder, to the result that it would have had without a break. A finished job is only read.</summary>
    /// <param name="folder">The job's folder.</param>
    /// <param name="resources">New values for <c>threads</c> and <c>max_memory</c>, the only settings that may change.</param>
    /// <param name="control">Follows the job, and interrupts it again.</param>
    /// <inheritdoc cref="Start" path="/exception"/>
    public static JobResult Continue(string folder, SettingValues? resources = null, JobControl? control = null) =>
        Job.Resume(folder, resources, control, WithTheory, Alone).Run(Work);

    /// <summary>Theory beside simulation, as the document of <c>result.json</c>. It is short for <see cref="Start"/>.</summary>
    /// <inheritdoc cref="Start" path="/exception"/>
    [SuppressMessage("Performance", "CA1822", Justification = "The manual calls it on an instance.")]
    public JsonObject Run(Model model, OutputTarget? target = null, CancellationToken cancellation = default) =>
        Start(model, withTheory: true, target, new JobControl { Cancellation = cancellation }).Document;

    internal static Plan PlanOf(JobFile job) => job.Plan.For(Name, new Model(job.Settings));

    private static JobResult Work(Job job)
    {
        void Report(SimulationProgress now) => job.Control.Progress?.Invoke(new(now.Fraction, now.Finished, now.Replicates, Describe(now)));
        var options = new SimulationOptions { Progress = Report, RecordsWave = job.File.Command == WithTheory && job.Folder is not null };
        CheckpointedSimulation simulation = job.Simulation(PlanOf(job.File), Name, options);
        try
        {
            return Conclude(job, simulation.Run(job.Control.Cancellation, savesAtEnd: true));
        }
        catch (MemoryLimitException error) when (simulation.Partial is SimulationResult partial)
        {
            if (job.Folder is not string folder)
                return Conclude(job, partial, error);
            string kept = $" The results so far are in '{Replacement.HomeOf(folder)}'; "
                + $"{Term("'fitwave resume'")} with a larger {Term("--max-memory")} goes on from the last checkpoint.";
            return Conclude(job, partial, new MemoryLimitException(error.Message + kept));
        }
        catch (CannotComputeException error) when (job.Folder is not null && error is not MemoryLimitException)
        {
            throw new CannotComputeException(
                $"{error.Message} {Term("'fitwave resume'")} on the folder goes on from the last checkpoint.", error);
        }
    }

    private static JobResult Conclude(Job job, SimulationResult run, MemoryLimitException? shortfall = null)
    {
        TheoryBesideSimulation? both = job.File.Command == WithTheory ? TheoryBesideSimulation.Of(run) : null;
        Result result = both is null ? SimulationResults.Of(run) : SimulationResults.Of(both);
        return job.Finish(
            result, folder => SimulationFiles.Write(folder, run, both is null ? null : RunReport.Of(both).Showing(result)), shortfall);
    }

    private static string Describe(SimulationProgress now) =>
        (now.Finished == now.Replicates ? "checking the bias; " : now.Replicates > 1 ? $"{Format.Exact(now.Finished)} of {Format.Exact(now.Replicates)} replicates done; " : "")
        + $"{(now.IsBurningIn ? "burn-in, " : "")}generation {Format.Exact(Math.Round(now.Generation))}";
}
