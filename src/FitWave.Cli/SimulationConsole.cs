using System.Text.Json.Nodes;
using FitWave.Jobs;
using FitWave.Simulation;

namespace FitWave.Cli;

/// <summary>Shows the progress and the result of <c>run</c> and <c>simulate</c>, fresh or resumed.</summary>
internal static class SimulationConsole
{
    public static void Resume(ResumeRequest request) => Execute(
        request.Terminal, request.Json, request.Folder, request.CheckpointInterval,
        job => job.Resume(request.Folder, request.Resources, request.Terminal.Cancellation));

    public static void Execute(Terminal terminal, bool asJson, string? folder, TimeSpan? interval, Func<SimulationJob, JsonObject> work)
    {
        if (folder is not null)
            terminal.CanResumeFrom(folder);
        void Print(JsonObject document) => OutputOptions.Print(terminal, asJson, document, () => SimulationText.Print(terminal, document, folder));

        using ProgressLine progress = terminal.Progress("Simulating");
        try
        {
            Print(work(new SimulationJob { CheckpointInterval = interval, Message = terminal.Message, Progress = now => progress.Report(now.Fraction, Describe(now)) }));
        }
        catch (IncompleteJobException error)
        {
            Print(error.Result);
            throw;
        }
    }

    private static string Describe(SimulationProgress now) =>
        (now.Replicates > 1 ? $"{now.Finished} of {now.Replicates} replicates done; " : "")
        + $"{(now.IsBurningIn ? "burn-in, " : "")}generation {now.Generation:F0}";
}
