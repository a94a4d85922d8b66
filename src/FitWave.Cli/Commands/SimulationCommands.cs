using System.CommandLine;
using FitWave.Jobs;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Cli;

/// <summary><c>fitwave run</c> and <c>fitwave simulate</c>, which take the same flags.</summary>
internal static class SimulationCommands
{
    public static Command Run(Terminal terminal) => Create(
        terminal, new Command("run", "Find the rate of adaptation by theory and by simulation, and compare them. With --out, also write figures and a report."),
        withTheory: true);

    public static Command Simulate(Terminal terminal) =>
        Create(terminal, new Command("simulate", "Simulate the rate of adaptation, or the gain in fitness."), withTheory: false);

    private static Command Create(Terminal terminal, Command command, bool withTheory)
    {
        var settings = new ModelOptions(command);
        var flags = new JobFlags(command);
        command.SetAction(parsed =>
        {
            JobConsole console = flags.Read(parsed, terminal);
            Model model = settings.ReadModel(parsed);
            CloneWarmUp.Expect(model.Biology);
            console.Run(
                JobConsole.Simulating,
                () => SimulationJob.Forecast(model, withTheory, console.Target),
                control => SimulationJob.Start(model, withTheory, console.Target, control));
        });
        return command;
    }
}
