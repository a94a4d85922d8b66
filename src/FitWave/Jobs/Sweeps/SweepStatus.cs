using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Jobs;

/// <summary>Where a sweep stands.</summary>
public enum SweepState
{
    /// <summary>Points are missing, and nothing is known to be working on them.</summary>
    Unfinished,

    /// <summary>Its Slurm jobs are waiting to start.</summary>
    Queued,

    /// <summary>A process or a Slurm job is at work on it.</summary>
    Running,

    /// <summary>Every point is stored, but the table and the report are yet to be written.</summary>
    Unmerged,

    /// <summary>The table and the report hold every point.</summary>
    Finished,
}

/// <summary>A sweep's jobs in Slurm's queue.</summary>
/// <param name="Jobs">Their numbers, as <c>scancel</c> takes them.</param>
/// <param name="RunningTasks">Tasks that have started.</param>
/// <param name="QueuedTasks">Tasks that are waiting.</param>
/// <param name="Reasons">Slurm's words for why they wait.</param>
internal sealed record SlurmStatus(IReadOnlyList<string> Jobs, int RunningTasks, int QueuedTasks, IReadOnlyList<string> Reasons);

/// <summary>What a sweep's folder holds.</summary>
public sealed record SweepStatus
{
    /// <summary>The sweep, with its seed.</summary>
    [JsonIgnore]
    public Sweep Sweep { get; internal init; } = null!;

    /// <summary>Where it stands.</summary>
    public SweepState State { get; internal init; }

    /// <summary>The points of its grid.</summary>
    public int Points => Sweep.Count;

    /// <summary>The points that succeeded.</summary>
    public int Completed { get; internal init; }

    /// <summary>The points that failed. The table gives each one's reason.</summary>
    public int Failed { get; internal init; }

    /// <summary>The points yet to be computed.</summary>
    public int Pending => Points - Completed - Failed;

    /// <summary>The points that this call computed.</summary>
    public int Computed { get; internal init; }

    /// <summary>What the points that are courses gained, in plain words; null if none has a gain.</summary>
    public string? Summary { get; internal init; }

    /// <summary>Its jobs in Slurm's queue; null if it was never sent there, or the queue cannot be seen.</summary>
    [JsonInclude]
    internal SlurmStatus? Slurm { get; init; }

    /// <summary>The files that this call wrote, within the folder.</summary>
    public IReadOnlyList<string> Files { get; internal init; } = [];

    /// <summary>Sentences that say where the results cannot be taken at face value.</summary>
    public IReadOnlyList<string> Warnings => Notices.Warnings();

    /// <summary>The warnings and notes, with their codes.</summary>
    public IReadOnlyList<Notice> Notices { get; internal init; } = [];

    /// <summary>The completed points that are courses.</summary>
    internal int Courses { get; init; }

    /// <summary>The completed points whose theory this version has yet to solve.</summary>
    internal int Outdated { get; init; }

    /// <summary>The tables that this call wrote.</summary>
    internal IReadOnlyList<Table> Tables { get; init; } = [];

    /// <summary>The result, as the given command prints it.</summary>
    internal JobResult ToResult(string command)
    {
        var vary = Sweep.Axes.ToDictionary(axis => axis.Key, SweepTable.AxisText);
        JsonObject provenance = ResultJson.From(
            Provenance.Of(Sweep.Shared), new { Vary = vary, Sweep.TheoryOnly, Grid = Sweep.Fingerprint.ToString() });
        foreach (Setting setting in Settings.All.Where(setting => Sweep.Axes.Any(axis => axis.Setting == setting)))
            provenance["settings"]![setting.Key] = null;
        if (Sweep.Treatments.Any())
        {
            provenance["treatments"] = new JsonObject(
                Sweep.Treatments.Select(one => KeyValuePair.Create(one.Name, (JsonNode?)Provenance.Given(one.Values))));
        }

        string failed = Failed > 0 ? $", {Format.Exact(Failed)} failed" : "";
        return JobResult.Of(new Result(command, provenance)
        {
            Values = ResultJson.From(this),
            Tables = Tables,
            Notices = Notices,
            Passages =
            [
                .. Passage.Lines(Summary, $"{Format.Exact(Completed)} of {Format.Exact(Points)} points completed{failed}."),
                .. Passage.Lines(Notices.Notes()),
            ],
        });
    }

    /// <summary>The same, in the light of what Slurm's queue holds of this sweep.</summary>
    internal SweepStatus With(IReadOnlyList<QueuedJob>? queue)
    {
        if (queue is null)
            return this;
        QueuedJob[] waiting = [.. queue.Where(job => job.Task is not null && job.IsWaiting)];
        return this with
        {
            State = queue.Count == 0 ? State : queue.All(job => job.IsWaiting) ? SweepState.Queued : SweepState.Running,
            Notices = QueuedJob.HoldWarning(queue) is Notice held ? [held, .. Notices] : Notices,
            Slurm = new SlurmStatus(
                [.. queue.Select(job => job.Id).Distinct()], queue.Count(job => job.Task is not null) - waiting.Length, waiting.Length,
                [.. waiting.Select(job => job.Reason).Where(reason => reason != "None").Distinct()]),
        };
    }
}
