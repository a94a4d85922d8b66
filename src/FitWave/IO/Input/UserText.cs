using System.Globalization;
using ADRaffy.ENSNormalize;

namespace FitWave.IO;

/// <summary>Tidies what people type or paste, and quotes it in messages.</summary>
internal static class UserText
{
    /// <summary>Trims a cell, and undoes what editors do to spaces, dashes and accents, which would split one label in two.</summary>
    public static string Clean(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (!text.ContainsAnyExceptInRange(' ', '~'))
            return text.ToString();

        var clean = new char[text.Length];
        int length = 0;
        foreach (char c in text)
        {
            if (c is '\0' or '\u001A' or '\u200B' or '\uFEFF' or '\uFFFE' or '\u00AD')
                continue;
            clean[length++] = c switch
            {
                (>= '\u2010' and <= '\u2014') or '\u2212' => '-',
                '\u2018' or '\u2019' => '\'',
                >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0), // Full-width forms of ASCII.
                _ when char.IsWhiteSpace(c) || char.IsControl(c) => ' ',
                _ => c,
            };
        }

        // macOS may store an accent apart from its letter. string.Normalize does nothing in a program without ICU, as fitwave is.
        string result = clean.AsSpan(0, length).Trim().ToString();
        return result.Any(c => char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark) ? ENSNormalize.NF.NFC(result) : result;
    }

    public static string Quote(string text) => text.Length <= 60 ? $"'{text}'" : $"'{text[..57]}...'";

    /// <summary>A text as one word of a POSIX shell.</summary>
    public static string ShellWord(string text) => text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=:,+".Contains(c))
        ? text
        : $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>A text as one word of a command that the user may paste on this machine.</summary>
    public static string PastedWord(string text) => OperatingSystem.IsWindows() && ShellWord(text) != text ? $"\"{text}\"" : ShellWord(text);

    /// <summary>The first few of some items, and the number of the rest.</summary>
    public static string Some(IEnumerable<string> items, int shown = 8)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(shown)) + (all.Count > shown ? $" and {Digits(all.Count - shown)} more" : "");
    }

    public static string QuoteSome(IEnumerable<string> items, int shown = 8) => Some(items.Select(Quote), shown);

    /// <summary>"1 row", "2 rows".</summary>
    public static string Count(long count, string noun) => $"{Digits(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Digits(long value) => value.ToString(CultureInfo.InvariantCulture);
}
