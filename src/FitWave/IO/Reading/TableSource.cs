using System.Text.RegularExpressions;
using FitWave.Models;

namespace FitWave.IO;

/// <summary>
/// The path of a table, and all that the user says of it. Statements may follow the path, as in <c>map.txt:cM=3:where=sex=male</c>.
/// They are no settings of their own because they belong to one file, and a sweep or a flag may put another in its place.
/// </summary>
internal sealed partial record TableSource(string Path, string Suffix, IReadOnlyList<Statement> Attached)
{
    /// <summary>The file, opened when it is first needed. Copies of a source share it, since a pipe can be read only once.</summary>
    public Lazy<InputFile> File { get; } = new(() => new InputFile(Path, InputLimits.TableBytes));

    public TableOptions? Options { get; init; }

    /// <summary>The conditions of a treatment, which must hold as well as the others.</summary>
    public IReadOnlyList<string> AlsoWhere { get; init; } = [];

    /// <summary>Whether questions that leave each value as it is stop the reading too.</summary>
    public bool IsForFit { get; init; }

    public string Name => System.IO.Path.GetFileName(Path) + Suffix;

    public IEnumerable<Statement> Statements => (Options?.Statements() ?? [])
        .Where(flag => flag.Adds || Attached.All(statement => statement.Key != flag.Key))
        .Concat(Attached);

    public IEnumerable<string>[] Conditions => [All(Statement.Where), AlsoWhere];

    public static TableSource Parse(string text)
    {
        Match match = WithStatements().Match(text);
        if (!match.Success || System.IO.File.Exists(text))
            return new TableSource(text, "", []);
        string path = match.Groups["path"].Value;
        return new TableSource(path, text[path.Length..], [.. match.Groups["said"].Captures.Select(said => Statement.Parse(said.Value))]);
    }

    public static string? OneOf(string? text, string name, string[] choices) =>
        text?.ToLowerInvariant().Replace('_', '-') is not { } value ? null
        : choices.Contains(value) ? value
        : throw new InvalidInputException($"{name} is {text}, but must be {string.Join(", ", choices[..^1])} or {choices[^1]}.");

    public IEnumerable<string> All(string key) => Statements.Where(statement => statement.Key == key).Select(statement => statement.Value);

    public string? Last(string key) => All(key).LastOrDefault();

    public string? Choice(string key, params string[] choices) => OneOf(Last(key), NameOf(key), choices);

    public double? Number(string key, string? text, bool mayBeZero = false) => text is null ? null
        : ValueSyntax.ReadNumber(text) is double value && (value > 0 || (mayBeZero && value == 0)) ? value
        : throw new InvalidInputException($"{NameOf(key)} is {text}, but must be {(mayBeZero ? "0 or more" : "a number above 0")}.");

    public string NameOf(string key) => Options is null || Attached.Any(statement => statement.Key == key)
        ? key
        : Term(FlagOf(new Statement(key, "")).Name);

    public (string Name, string Value) FlagOf(Statement said) => said.AsFlag(Options is MutationCountOptions);

    [GeneratedRegex(@"^(?<path>.+?)(:(?<said>[^:=\\]+=((?!:[^:=\\]+=).)*))+$", RegexOptions.ExplicitCapture)]
    private static partial Regex WithStatements();
}
