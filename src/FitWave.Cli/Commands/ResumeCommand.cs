using System.CommandLine;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary>What a command needs to continue its job.</summary>
/// <param name="Terminal">The surroundings.</param>
/// <param name="Folder">The job's folder, not yet locked.</param>
/// <param name="Job">The job file.</param>
/// <param name="Resources">The values of --threads and --max-memory, where given.</param>
/// <param name="Json">Whether to print JSON.</param>
/// <param name="CheckpointInterval">The time between checkpoints, where given.</param>
internal sealed record ResumeRequest(Terminal Terminal, string Folder, JobFile Job, SettingValues Resources, bool Json, TimeSpan? CheckpointInterval)
{
    /// <summary>The job's settings, with the resources asked for now.</summary>
    public SettingValues Settings => Job.Settings.OverriddenBy(Resources);
}

/// <summary><c>fitwave resume DIR</c>: hands a folder to the command that started its job.</summary>
internal static class ResumeCommand
{
    private static readonly Dictionary<string, Action<ResumeRequest>> Resumers = new()
    {
        // One model.
        ["run"] = SimulationConsole.Resume,
        ["simulate"] = SimulationConsole.Resume,

        // Many models.
        ["sweep"] = SweepCommand.Resume,

        // The paper.
        ["paper"] = PaperCommand.Resume,
    };

    public static Command Create(Terminal terminal)
    {
        var command = new Command("resume", "Continue an interrupted run, simulate, sweep or paper, exactly where it stopped.");
        var folder = new Argument<string>("DIR") { Description = "The job's --out folder." };
        command.Arguments.Add(folder);
        var resources = new ModelOptions(command, Settings.All.Where(setting => setting.Scope == SettingScope.Resources), takesFile: false);
        var output = new OutputOptions(command, OutputFolderUse.None);
        Option<double?> interval = Flags.CheckpointInterval(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            var request = new ResumeRequest(
                terminal, path, JobFile.Read(path), resources.ReadFlags(parsed), output.Json(parsed), Flags.ReadCheckpointInterval(parsed, interval));
            if (!Resumers.TryGetValue(request.Job.Command, out Action<ResumeRequest>? resume))
                throw new InvalidInputException($"The job in '{path}' is a '{request.Job.Command}', which this version of FitWave cannot resume.");
            terminal.CanResumeFrom(path);
            resume(request);
        });
        return command;
    }
}
