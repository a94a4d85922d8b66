using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>A column of a user's table, and the words of its name.</summary>
internal sealed partial class InputColumn
{
    private readonly string[] said;

    /// <param name="index">Its place, from 0.</param>
    /// <param name="name">Its header; empty if it has none.</param>
    /// <param name="unit">What a row of units says below the header.</param>
    public InputColumn(int index, string name, string unit = "")
    {
        Index = index;
        Name = name;
        Key = string.Concat(Words(Bracketed().Replace(name, "")));
        FullName = $"{name} {unit}".Trim();
        said = Words(FullName);
    }

    public int Index { get; }

    public string Name { get; }

    /// <summary>The label that spans it in a header of two rows; otherwise empty.</summary>
    public string Group { get; init; } = "";

    /// <summary>The group and the name.</summary>
    public string Label => Group.Length > 0 ? $"{Group} {Name}" : Name;

    /// <summary>The name and the unit.</summary>
    public string FullName { get; }

    /// <summary>The letters and digits of the name in lower case, without anything in brackets.</summary>
    public string Key { get; }

    /// <summary>Whether the name or the unit has one of these lower-case words.</summary>
    public bool Says(params ReadOnlySpan<string> words)
    {
        foreach (string word in words)
        {
            if (said.Contains(word))
                return true;
        }

        return false;
    }

    public bool Is(params ReadOnlySpan<string> keys) => keys.Contains(Key);

    public override string ToString() => Name.Length > 0 ? UserText.Quote(Label) : UserText.Digits(Index + 1);

    private static string[] Words(string name) => [.. Word().Matches(name).Select(match => match.Value.ToLowerInvariant())];

    // Words end at punctuation, at digits and at the humps of camelCase, except the hump of cM.
    [GeneratedRegex(@"cM|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"[(\[][^()\[\]]*[)\]]")]
    private static partial Regex Bracketed();
}
