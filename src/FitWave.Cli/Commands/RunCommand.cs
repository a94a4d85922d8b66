using System.CommandLine;

namespace FitWave.Cli;

/// <summary><c>fitwave run</c>: theory beside simulation.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("run", "Find the rate of adaptation by theory and by simulation, and compare them. With --out, also write figures and a report.");
        var model = new ModelOptions(command);
        var output = new OutputOptions(command);
        Option<double?> interval = Flags.CheckpointInterval(command);
        command.SetAction(parsed => SimulationConsole.Execute(
            terminal, output.Json(parsed), output.Target(parsed)?.Path, Flags.ReadCheckpointInterval(parsed, interval),
            job => job.Run(model.ReadModel(parsed), output.Target(parsed), terminal.Cancellation)));
        return command;
    }
}
