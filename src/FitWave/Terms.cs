global using static FitWave.Terms;

using System.Text.RegularExpressions;

namespace FitWave;

/// <summary>Who reads the messages.</summary>
internal enum Audience
{
    CSharp,
    CommandLine,
    Python,
}

/// <summary>
/// A message names a setting, an option or a command in the command line's words, as in <c>$"Raise {Term("burn_in")}."</c>.
/// The term stays marked until a notice, an error or the terminal spells it for the <see cref="Reader"/>.
/// </summary>
internal static partial class Terms
{
    // Drawn afresh by each process and never written out, so that no file name or label can hold it.
    private static readonly string Mark = Guid.NewGuid().ToString("N");
    private static readonly AsyncLocal<Audience> Current = new();
    private static readonly AsyncLocal<IReadOnlyList<string>> Typed = new();

    private static readonly string[] Switches =
        ["fit_baseline", "fit_diminishing_returns", "subtract_start", "theory_only", "overwrite", "dry_run", "slurm", "bonferroni"];

    public static Audience Reader { get => Current.Value; set => Current.Value = value; }

    /// <summary>The words after <c>fitwave</c> in the command that is running, from which advice builds a better one.</summary>
    public static IReadOnlyList<string> Invocation { get => Typed.Value ?? []; set => Typed.Value = value; }

    /// <summary>
    /// Marks a key (<c>burn_in</c>), a flag with or without a value (<c>--ancestor first</c>), or a command (<c>'fitwave resume'</c>).
    /// A flag that several commands have may start with the C# type that is meant: <c>PlanOptions:--noise</c>.
    /// </summary>
    public static string Term(string words) => Mark + words + Mark;

    /// <summary>The text as the reader gets it.</summary>
    public static string Spell(string marked) => Spell(marked, isError: false);

    /// <summary>In an error, C# too gets a setting's key, since the value may have come from a model file.</summary>
    public static string Spell(string marked, bool isError) =>
        string.Concat(Split(marked).Select((part, index) => index % 2 == 0 ? part : SpellTerm(part, isError)));

    /// <summary>Plain words and terms in turn.</summary>
    public static string[] Split(string marked) => marked.Split(Mark);

    public static string Join(string[] parts) => string.Join(Mark, parts);

    /// <summary>The settings and options that a text names.</summary>
    public static string[] Keys(string marked) =>
    [
        .. Split(marked).Where((_, index) => index % 2 == 1).Select(term => Grammar().Match(term))
            .Where(term => !term.Groups["command"].Success).Select(KeyOf).Distinct(),
    ];

    /// <summary>A word of a shell as a value of Python.</summary>
    public static string PythonValue(string word)
    {
        string text = word is ['\'' or '"', .. string quoted, _] ? quoted.Replace(@"'\''", "'", StringComparison.Ordinal) : word;
        return Number().IsMatch(word) ? word
            : $"\"{text.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
    }

    private static string SpellTerm(string words, bool isError)
    {
        Match term = Grammar().Match(words);
        string key = KeyOf(term), value = term.Groups["value"].Value, type = term.Groups["type"].Value;
        bool isCommand = term.Groups["command"].Success;
        if (Reader == Audience.CommandLine)
            return term.Groups["words"].Value;
        if (Reader == Audience.CSharp)
        {
            string? member = type.Length > 0 ? $"{type}.{(key == "at_generation" ? "Generation" : Pascal(key))}" : Member(key);
            string name = member ?? (isError || key.Length == 1 ? key : "Settings." + Pascal(key));
            return value.Length == 0 ? name : $"{name} {(isCommand ? "on" : "as")} {value}";
        }

        if (isCommand)
            return $"fitwave.{key}({(value.Length == 0 ? "..." : PythonValue(value))})";
        if (value.Length > 0 || Switches.Contains(key))
            return $"{key}={(value.Length == 0 ? "True" : PythonValue(value))}";

        // Many keywords are everyday words, such as "where" and "out".
        return term.Groups["dashes"].Length == 2 ? $"`{key}`" : key;
    }

    /// <summary>What stands for an option or a command in C#; null for a setting.</summary>
    private static string? Member(string key) => key switch
    {
        "noise" or "simulations" or "fit_baseline" or "fit_diminishing_returns" or "subtract_start" or "passenger_rate"
            or "beneficial_rate_range" or "selection_range" or "diminishing_returns_range" => "FitOptions." + Pascal(key),
        "fit" => "FitOptions.Fit",
        "range" => "FitOptions.Ranges",
        "generation_column" or "population_column" or "where" or "at_generation" or "generations_per_unit" or "sheet"
            or "decimal_mark" or "missing" or "ancestor" or "ignore" => "FitnessTableOptions." + Pascal(key),
        "unit" => "FitnessTableOptions.Units",
        "fitness_column" => "FitnessTableOptions.FitnessColumns",
        "fitness_scale" => "FitnessTableOptions.Scale",
        "counts" => "FitJob.MutationCounts",
        "counts_column" => "MutationCountOptions.CountColumn",
        "counts_generation" => "MutationCountOptions.AtGeneration",
        "counts_population_column" or "counts_generation_column" or "counts_where" or "counts_ignore" =>
            "MutationCountOptions." + Pascal(key["counts".Length..]),
        "treatment" => "FitJob.Treatments",
        "treatments" => "Planner.CompareAll",
        "mutant" => "InvasionOptions",
        "at" => "EstablishmentOptions.Backgrounds",
        "vary" => "Sweep.Axes",
        "theory_only" => "Sweep.TheoryOnly",
        "shard" => "Shard",
        "out" => "OutputTarget.Path",
        "overwrite" => "OutputTarget.Overwrite",
        "dry_run" => "Forecast",
        "resume" => "Continue",
        "run" => "TheoryBesideSimulation.Run",
        "simulate" => "Simulator.Run",
        "predict" => "Predictor.Predict",
        "compare" => "Planner.Compare",
        "sweep" => "SweepJob",
        "merge" => "SweepJob.Merge",
        "init" => "Settings.All",
        _ => null,
    };

    private static string KeyOf(Match term) => term.Groups["name"].Value.Replace('-', '_');

    private static string Pascal(string key) =>
        string.Concat(key.Split('_', StringSplitOptions.RemoveEmptyEntries).Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    // [Type:] then a command or dashes, the name, and any value.
    [GeneratedRegex(@"(?s)^((?<type>\w+):)?(?<words>((?<command>'?fitwave )|(?<dashes>-*))(?<name>[\w-]*)'? ?(?<value>.*))")]
    private static partial Regex Grammar();

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?(e-?[0-9]+)?\z")]
    private static partial Regex Number();
}
