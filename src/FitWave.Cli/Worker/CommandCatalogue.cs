using System.CommandLine;
using System.Text.Json.Nodes;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary>The commands with their arguments and flags, from which the Python package's functions are generated.</summary>
internal static class CommandCatalogue
{
    public static JsonObject Of(Command root) => ResultJson.From(new
    {
        Commands = root.Subcommands.Where(command => !command.Hidden).Select(command => new
        {
            command.Name,
            command.Description,
            Arguments = command.Arguments.Select(Describe),
            Options = command.Options.Where(option => !option.Hidden).Select(Describe),
        }),
    });

    private static object Describe(Argument argument) => new
    {
        argument.Name,
        argument.Description,
        Required = argument.Arity.MinimumNumberOfValues > 0,
        Many = argument.Arity.MaximumNumberOfValues > 1,
    };

    // A setting's flag is parsed as text, so its type comes from its declaration.
    private static object Describe(Option option)
    {
        Setting? setting = Settings.All.FirstOrDefault(candidate => candidate.Flag == option.Name);
        return new
        {
            option.Name,
            option.Aliases,
            option.Description,
            Kind = setting == Settings.MaxMemory ? "text" : KindOf(setting?.ValueType ?? option.ValueType),
            Many = option.Arity.MaximumNumberOfValues > 1,
            Choices = setting?.Choices ?? [],
        };
    }

    private static string KindOf(Type type)
    {
        Type item = type.GetElementType() ?? type.GenericTypeArguments.FirstOrDefault() ?? type;
        return item == typeof(bool) ? "switch" : item == typeof(double) || item == typeof(long) ? "number" : "text";
    }
}
