using System.CommandLine;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary><c>fitwave paper</c>: the figures of Neher, Shraiman and Fisher 2010, and tests of their claims.</summary>
internal static class PaperCommand
{
    private const string Activity = "Simulating";

    public static Command Create(Terminal terminal)
    {
        var command = new Command("paper", "Redraw the figures of Neher, Shraiman and Fisher 2010 from new simulations, and test the paper's claims on larger populations.");
        Option<bool> quick = Flags.Switch(command, "--quick", "Reduce the precision and the range, so that it takes minutes rather than an hour or more.");
        var settings = new ModelOptions(command, [Settings.Seed, Settings.Threads, Settings.MaxMemory], takesFile: false);
        var flags = new JobFlags(command, OutputFolderUse.Required);
        command.SetAction(parsed =>
        {
            JobConsole console = flags.Read(parsed, terminal);
            SettingValues values = settings.ReadFlags(parsed);
            if (console.IsDryRun)
                console.Print(new PaperJob().Forecast(parsed.GetValue(quick), values));
            else
                console.Run(Activity, control => new PaperJob().Start(console.Target!, parsed.GetValue(quick), values, control), Print);
        });
        return command;
    }

    public static void Resume(JobConsole console, string folder, SettingValues resources) =>
        console.Run(Activity, control => new PaperJob().Continue(folder, resources, control), Print);

    private static void Print(JobConsole console, PaperOutcome outcome)
    {
        Terminal terminal = console.Terminal;
        terminal.Table(["Found?", "Claim"], outcome.Findings.Select(finding =>
            new[] { finding.Holds switch { true => "yes", false => "no", null => "undecided" }, finding.Claim }));
        terminal.Line();
        terminal.Line($"The evidence, figures and tables are in {Path.Combine(console.Target!.Path, "report.html")}");
    }
}
