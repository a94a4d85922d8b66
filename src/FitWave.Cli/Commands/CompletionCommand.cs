using System.CommandLine;

namespace FitWave.Cli;

/// <summary><c>fitwave completion</c>: prints a script with which a shell completes commands, flags and their values.</summary>
internal static class CompletionCommand
{
    public static Command Create(Terminal terminal)
    {
        var shell = new Argument<string>("SHELL") { Description = "bash, zsh, fish or powershell." };
        var command = new Command("completion", "Print a script that makes the Tab key complete commands and flags.") { shell };
        command.SetAction(parsed =>
        {
            var scripts = new CompletionScripts(parsed.RootCommandResult.Command);
            terminal.Output.Write(parsed.GetValue(shell)!.ToLowerInvariant() switch
            {
                "bash" => scripts.Bash(),
                "zsh" => scripts.Zsh(),
                "fish" => scripts.Fish(),
                "powershell" or "pwsh" => scripts.PowerShell(),
                string other => throw new InvalidInputException($"The shell is {other}, but must be bash, zsh, fish or powershell."),
            });
        });
        return command;
    }
}
