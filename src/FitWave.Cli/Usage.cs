using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using FitWave.IO;

namespace FitWave.Cli;

/// <summary>Turns every mistake in a command line into one message that names it.</summary>
internal static class Usage
{
    /// <exception cref="InvalidInputException">The command line cannot be understood.</exception>
    public static void RequireValid(ParseResult parsed)
    {
        if (parsed.Action is HelpAction || parsed.Directives().Any())
            return;
        Command command = parsed.CommandResult.Command;
        string help = $"See 'fitwave {(command is RootCommand ? "" : command.Name + " ")}--help'.";
        if (UnknownFlag(parsed) is string flag)
            throw new InvalidInputException($"Unknown flag {flag}.{Spelling.Suggestion(flag, command.Options.Select(option => option.Name))} {help}");
        if (parsed.Errors.Count == 0)
            return;
        if (command is not RootCommand)
            throw new InvalidInputException($"{string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct())} {help}");

        string[] names = [.. command.Subcommands.Where(child => !child.Hidden).Select(child => child.Name)];
        string fault = parsed.UnmatchedTokens is [string word, ..] ? $"Unknown command '{word}'.{Spelling.Suggestion(word, names)}" : "A command is needed.";
        throw new InvalidInputException($"{fault} The commands are {string.Join(", ", names)}. {help}");
    }

    private static IEnumerable<Token> Directives(this ParseResult parsed) => parsed.Tokens.Where(token => token.Type == TokenType.Directive);

    // The parser takes a flag that it does not know for a file name.
    private static string? UnknownFlag(ParseResult parsed) =>
        parsed.CommandResult.Command is RootCommand || parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash)
            ? null
            : parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value)
                .Concat(parsed.UnmatchedTokens)
                .FirstOrDefault(text => text is ['-', char next, ..] && (next == '-' || char.IsLetter(next)))?.Split('=')[0];
}
