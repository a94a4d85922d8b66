using FitWave.IO;
using FitWave.Jobs;
using static System.FormattableString;

namespace FitWave.Cli;

/// <summary>Prints where a sweep stands, and what to do next.</summary>
internal static class SweepText
{
    public static void Print(JobConsole console, string command, string folder, SweepStatus status, string? next = null)
    {
        List<string> closing = [];
        if (status.Computed > 0 && status.Computed < status.Points)
            closing.Add(Invariant($"Points computed now: {status.Computed}."));
        if (status.Slurm is { Jobs.Count: > 0 } slurm)
        {
            closing.Add(
                Invariant($"Slurm jobs {string.Join(", ", slurm.Jobs)}: {slurm.RunningTasks} tasks running, {slurm.QueuedTasks} waiting")
                + (slurm.Reasons.Count > 0 ? $" ({string.Join(", ", slurm.Reasons)})." : "."));
        }

        if (status.Files.Count > 0)
            closing.Add($"Wrote to {folder}: {string.Join(", ", status.Files)}");
        console.Print(status.ToResult(command), [.. closing, next ?? Next(status.State, UserText.PastedWord(folder))]);
    }

    private static string Next(SweepState state, string folder) => state switch
    {
        SweepState.Finished => "The sweep is finished.",
        SweepState.Unmerged => $"Every point is stored. Write the table and the report with: {Term($"fitwave merge {folder}")}",
        SweepState.Unfinished => $"The sweep is unfinished, and not running. Continue with: {Term($"fitwave resume {folder}")}",
        _ => $"The sweep is {(state == SweepState.Queued ? "queued" : "running")}. Ask again with: {Term($"fitwave status {folder}")}",
    };
}
