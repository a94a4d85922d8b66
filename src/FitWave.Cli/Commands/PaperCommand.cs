using System.CommandLine;
using System.Text.Json.Nodes;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary><c>fitwave paper</c>: the figures of Neher, Shraiman and Fisher 2010, and tests of their claims.</summary>
internal static class PaperCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("paper", "Redraw the figures of Neher, Shraiman and Fisher 2010 from new simulations, and test the paper's claims on larger populations.");
        Option<bool> quick = Flags.Switch(command, "--quick", "Reduce the precision and the range, so that it takes minutes rather than an hour or more.");
        var settings = new ModelOptions(command, [Settings.Seed, Settings.Threads, Settings.MaxMemory], takesFile: false);
        var output = new OutputOptions(command, OutputFolderUse.Required);
        Option<double?> interval = Flags.CheckpointInterval(command);
        command.SetAction(parsed =>
        {
            OutputTarget target = output.Target(parsed)!;
            Execute(
                terminal, output.Json(parsed), target.Path, Flags.ReadCheckpointInterval(parsed, interval),
                job => job.Run(target, parsed.GetValue(quick), settings.ReadFlags(parsed), terminal.Cancellation));
        });
        return command;
    }

    public static void Resume(ResumeRequest request) => Execute(
        request.Terminal, request.Json, request.Folder, request.CheckpointInterval,
        job => job.Resume(request.Folder, request.Resources, request.Terminal.Cancellation));

    private static void Execute(Terminal terminal, bool asJson, string folder, TimeSpan? interval, Func<PaperJob, JsonObject> work)
    {
        terminal.CanResumeFrom(folder);
        using ProgressLine progress = terminal.Progress("Simulating");
        var job = new PaperJob
        {
            CheckpointInterval = interval,
            Message = terminal.Message,
            Progress = now => progress.Report(now.Fraction, $"{now.Finished} of {now.Points} points done"),
        };
        try
        {
            Print(work(job));
        }
        catch (IncompleteJobException error)
        {
            Print(error.Result);
            throw;
        }

        void Print(JsonObject document) => OutputOptions.Print(terminal, asJson, document, () =>
        {
            terminal.Table(["Found?", "Claim"], document["findings"]!.AsArray().Select(finding => (string[])
                [(bool?)finding!["holds"] switch { true => "yes", false => "no", null => "undecided" }, (string)finding["claim"]!]));
            terminal.Line();
            terminal.Line($"The evidence, figures and tables are in {Path.Combine(folder, "report.html")}");
        });
    }
}
