using System.CommandLine;
using System.Text.Json.Nodes;
using FitWave.Jobs;

namespace FitWave.Cli;

/// <summary><c>fitwave simulate</c>: the simulation alone.</summary>
internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("simulate", "Measure the rate of adaptation by simulation.");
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
                job => job.Simulate(model.ReadModel(parsed), output.Target(parsed), terminal.Cancellation));
        });
        return command;
    }
}
