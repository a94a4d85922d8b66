using System.CommandLine;
using System.Text.Json.Nodes;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary><c>fitwave run</c> and <c>fitwave simulate</c>, which take the same flags.</summary>
internal static class SimulationCommands
{
    public static Command Run(Terminal terminal) => Create(
        terminal, new Command("run", "Find the rate of adaptation by theory and by simulation, and compare them. With --out, also write figures and a report."),
        (job, model, target) => job.Run(model, target, terminal.Cancellation));

    public static Command Simulate(Terminal terminal) => Create(
        terminal, new Command("simulate", "Measure the rate of adaptation by simulation."),
        (job, model, target) => job.Simulate(model, target, terminal.Cancellation));

    private static Command Create(Terminal terminal, Command command, Func<SimulationJob, Model, OutputTarget?, JsonObject> start)
    {
        var model = new ModelOptions(command);
        var output = new OutputOptions(command);
        Option<double?> interval = Flags.CheckpointInterval(command);
        Option<bool> dryRun = Flags.Switch(command, "--dry-run", "Estimate the time and memory, and neither simulate nor write files.");
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(dryRun))
            {
                JsonObject forecast = SimulationJob.DryRun(model.ReadModel(parsed));
                output.Print(parsed, terminal, forecast, () => SimulationText.PrintForecast(terminal, forecast));
                return;
            }

            SimulationConsole.Execute(
                terminal, output.Json(parsed), output.Target(parsed)?.Path, Flags.ReadCheckpointInterval(parsed, interval),
                job => start(job, model.ReadModel(parsed), output.Target(parsed)));
        });
        return command;
    }
}
