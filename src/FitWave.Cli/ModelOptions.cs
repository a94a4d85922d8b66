using System.CommandLine;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary>The argument MODEL.toml and a flag for each setting. Flags override the file.</summary>
internal sealed class ModelOptions
{
    private readonly Argument<string?>? file;
    private readonly Option<string?>? treatment;
    private readonly Dictionary<Setting, Option> options = [];

    /// <summary>Adds the argument and flags to a command.</summary>
    /// <param name="command">The command, which already has any arguments that come before the model file.</param>
    /// <param name="settings">The settings that get a flag; all by default.</param>
    /// <param name="takesFile">Whether the command takes a model file.</param>
    public ModelOptions(Command command, IEnumerable<Setting>? settings = null, bool takesFile = true)
    {
        if (takesFile)
        {
            file = new Argument<string?>("MODEL.toml") { Description = "A model file. Flags override its keys.", Arity = ArgumentArity.ZeroOrOne };
            command.Arguments.Add(file);
            treatment = Flags.Text(command, "--treatment", "name", "Use this one of the model file's [treatments.NAME].");
        }

        foreach (Setting setting in settings ?? Settings.All)
            command.Options.Add(options[setting] = Create(setting));
    }

    /// <summary>Replaces the help of a setting that has a meaning of its own in this command.</summary>
    public void Explain(Setting setting, string help) => options[setting].Description = help;

    /// <summary>Offers only the engines that are exact.</summary>
    public void ExplainExactEngines() =>
        Explain(Settings.Engine, "Simulation engine. One of auto, clones, classes, reference. [default: auto]");

    /// <summary>Leaves out of the help settings that the command refuses with a reason.</summary>
    public void Hide(params Setting[] settings) => Array.ForEach(settings, setting => options[setting].Hidden = true);

    /// <summary>The words that follow a flag, without the model file.</summary>
    public string[] Words(ParseResult parsed, Option option) => option.AllowMultipleArgumentsPerToken
        ? [.. Tokens(parsed, option).Where(word => word != SwallowedFile(parsed))]
        : [.. Tokens(parsed, option)];

    public Model ReadModel(ParseResult parsed) => new(ReadValues(parsed, ReadFile(parsed)));

    public ModelFile? ReadFile(ParseResult parsed) =>
        file is not null && (parsed.GetValue(file) ?? SwallowedFile(parsed)) is string path ? ReadFile(parsed, path) : null;

    /// <summary>Reads a model file. The flag's <c>max_memory</c>, or else the file's own, applies before its genetic map is read.</summary>
    public ModelFile ReadFile(ParseResult parsed, string path)
    {
        long? given = MaxMemory(parsed);
        Program.Confine(given);
        return ModelFile.Read(path, own => Program.Confine(given ?? own));
    }

    /// <summary>The values of a file's top level and of the treatment chosen, overridden by the flags'.</summary>
    public SettingValues ReadValues(ParseResult parsed, ModelFile? modelFile)
    {
        TreatmentEntry? chosen = ChosenTreatment(parsed, modelFile);
        if (chosen is null && modelFile?.Treatments.Count > 0)
        {
            parsed.InvocationConfiguration.Error.WriteLine(Spell(
                $"The model file has treatments ({Names(modelFile)}), but this command takes one model, so it uses only the settings " +
                $"above them. To use a treatment, give {Term("--treatment NAME")}."));
        }

        SettingValues values = modelFile?.Values ?? SettingValues.Empty;
        return values.OverriddenBy(chosen?.Values ?? SettingValues.Empty).OverriddenBy(ReadFlags(parsed));
    }

    /// <summary>The treatment that <c>--treatment</c> names; null without that flag.</summary>
    public TreatmentEntry? ChosenTreatment(ParseResult parsed, ModelFile? modelFile)
    {
        if (treatment is null || parsed.GetValue(treatment) is not string name)
            return null;
        if (modelFile is not { Treatments.Count: > 0 })
            throw new InvalidInputException($"{Term("--treatment")} is {name}, but needs a model file with a table [treatments.{name}].");
        return modelFile.Treatments.FirstOrDefault(entry => entry.Name == name)
            ?? throw new InvalidInputException($"{Term("--treatment")} is {name}, but the model file's treatments are {Names(modelFile)}.");
    }

    /// <summary>The values of the flags alone.</summary>
    public SettingValues ReadFlags(ParseResult parsed)
    {
        // First, since another flag may name a large file.
        if (MaxMemory(parsed) is long bytes)
            Program.Confine(bytes);
        SettingValues values = SettingValues.Empty;
        foreach ((Setting setting, Option option) in options.Where(pair => parsed.GetResult(pair.Value) is { Implicit: false }))
        {
            string[] texts = Words(parsed, option);
            values = values.WithValue(setting, option is Option<bool> flag ? parsed.GetValue(flag) : SettingText.Parse(setting, texts));
        }

        return values;
    }

    private static string Names(ModelFile modelFile) => string.Join(", ", modelFile.Treatments.Select(entry => entry.Name));

    private static Option Create(Setting setting)
    {
        string[] aliases = setting.ShortFlag is null ? [] : [setting.ShortFlag];
        Option option = setting.ValueType == typeof(bool) ? new Option<bool>(setting.Flag, aliases)
            : setting == Settings.Changes ? new Option<string[]>(setting.Flag, aliases) { Arity = ArgumentArity.OneOrMore }
            : setting.IsList ? new Option<string[]>(setting.Flag, aliases) { Arity = ArgumentArity.OneOrMore, AllowMultipleArgumentsPerToken = true }
            : new Option<string>(setting.Flag, aliases);
        bool required = setting.Default.Contains("required", StringComparison.Ordinal);
        string allowed = option is Option<bool> || setting.IsFile ? "" : $" {char.ToUpperInvariant(setting.Allowed[0])}{setting.Allowed[1..]}.";
        option.Description = $"{setting.Help}{allowed} [{(required ? "" : "default: ")}{setting.Default}]";
        option.HelpName = option is Option<bool> ? null : setting.IsFile ? "file" : setting.IsList ? "value..." : "value";
        if (setting.Choices.Count > 0)
            option.CompletionSources.Add([.. setting.Choices]);
        return option;
    }

    private long? MaxMemory(ParseResult parsed) =>
        options.TryGetValue(Settings.MaxMemory, out Option? option) && Words(parsed, option) is [_, ..] texts
            ? (long)SettingText.Parse(Settings.MaxMemory, texts)
            : null;

    private static IEnumerable<string> Tokens(ParseResult parsed, Option option) =>
        parsed.GetResult(option)?.Tokens.Select(token => token.Value) ?? [];

    // A list takes every word that follows it, so in `--morgans 1 2 yeast.toml` it also takes the model file.
    private string? SwallowedFile(ParseResult parsed) => file is null || parsed.GetValue(file) is not null ? null
        : parsed.CommandResult.Command.Options.Where(option => option.AllowMultipleArgumentsPerToken)
            .SelectMany(option => Tokens(parsed, option).Skip(1))
            .LastOrDefault(word => word.EndsWith(".toml", StringComparison.OrdinalIgnoreCase));
}
