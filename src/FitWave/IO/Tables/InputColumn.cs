using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>A column of a user's table: its place from 0, its header (which may be empty), and what a row of units says below.</summary>
internal sealed partial class InputColumn(int index, string name, string unit = "")
{
    public const string NoName = "(?!)";

    private static readonly ConcurrentDictionary<string, Regex> Patterns = new();

    private readonly string words = string.Join(' ', Words($"{name} {unit}".Replace("%", " percent ", StringComparison.Ordinal)));

    public int Index => index;

    public string Name => name;

    /// <summary>The label that spans it in a header of two rows; otherwise empty.</summary>
    public string Group { get; init; } = "";

    public string Label => Group.Length > 0 ? $"{Group} {Name}" : Name;

    public string FullName { get; } = $"{name} {unit}".Trim();

    /// <summary>The letters and digits of the name in lower case, without anything in brackets.</summary>
    public string Key { get; } = string.Concat(Words(Bracketed().Replace(name, "")));

    /// <summary>Whether a pattern, such as <c>gens?|^line$</c>, matches the whole <see cref="Key"/>.</summary>
    public bool Is(string pattern) => Compiled(pattern).IsMatch(Key);

    /// <summary>Whether it matches the key, or whole words of the name and unit. These are in lower case, a space apart.</summary>
    public bool Has(string pattern) => pattern.Length == 0 || Is(pattern) || Compiled(pattern).IsMatch(words);

    public override string ToString() => Name.Length > 0 ? UserText.Quote(Label) : UserText.Digits(Index + 1);

    private static Regex Compiled(string pattern) => Patterns.GetOrAdd(pattern, key => new($@"\b({key})\b", RegexOptions.ExplicitCapture));

    private static IEnumerable<string> Words(string name) => Word().Matches(name).Select(match => match.Value.ToLowerInvariant());

    // Words end at punctuation, at digits and at the humps of camelCase, except the hump of cM.
    [GeneratedRegex(@"cM|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"[(\[][^()\[\]]*[)\]]")]
    private static partial Regex Bracketed();
}
