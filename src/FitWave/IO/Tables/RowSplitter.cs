using System.Text;

namespace FitWave.IO;

/// <summary>Splits lines into cells as RFC 4180 does, or at runs of spaces and tabs. Blank lines give no row.</summary>
internal static class RowSplitter
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    /// <summary>The separator of a table with one column, which no line contains.</summary>
    public const char None = '\n';

    /// <param name="lines">The lines of a file, from the first.</param>
    /// <param name="separator">What stands between cells.</param>
    /// <param name="unclosed">Called with the line of a quote that never closes, before the rows end.</param>
    public static IEnumerable<Row> Split(IEnumerable<string> lines, char separator, Action<int> unclosed)
    {
        using var source = lines.GetEnumerator();
        var cells = new List<string>();
        for (int number = 1; source.MoveNext(); number++)
        {
            string line = separator == Spaces ? source.Current.Replace('\u00A0', ' ') : source.Current;
            var text = line.AsSpan().TrimStart();
            if (text.IsEmpty || text.StartsWith("```"))
                continue;
            bool comment = text[0] == '#' && !IsSpreadsheetError(text);
            int first = number;
            cells.Clear();
            for (int at = comment ? line.Length - text.Length + 1 : 0; at <= line.Length; at++)
            {
                while (at < line.Length && (line[at] == ' ' || (line[at] == '\t' && separator != '\t')))
                    at++;
                if (separator == Spaces && at == line.Length)
                    break;

                StringBuilder? quoted = null;
                if (at < line.Length && line[at] == '"' && (!comment || line.AsSpan(at).Count('"') % 2 == 0))
                {
                    quoted = new StringBuilder();
                    int opened = number;
                    for (at++; !ReadQuoted(line, ref at, quoted); at = 0, number++)
                    {
                        if (quoted.Length > InputLimits.LineBytes || !source.MoveNext())
                        {
                            unclosed(opened);
                            yield break;
                        }

                        line = source.Current;
                    }

                    // A stray quote would otherwise swallow every row down to the next one.
                    if (number > opened && separator != Spaces && !line.AsSpan(at, End(line, at, separator) - at).IsWhiteSpace())
                    {
                        unclosed(opened);
                        yield break;
                    }
                }

                int end = End(line, at, separator);
                var rest = line.AsSpan(at, end - at);
                cells.Add(UserText.Clean(quoted is null ? rest : quoted.Append(rest).ToString()));
                at = end;
            }

            if (separator == Spaces)
                JoinUnits(cells);
            if (cells.Exists(cell => cell.Length > 0))
                yield return new Row(first, [.. cells], comment);
        }
    }

    private static bool IsSpreadsheetError(ReadOnlySpan<char> text)
    {
        int end = text.IndexOfAny(",;|\t ");
        return NumberText.IsMissing((end < 0 ? text : text[..end]).ToString());
    }

    private static int End(string line, int at, char separator)
    {
        int length = separator == Spaces ? line.AsSpan(at).IndexOfAny(' ', '\t') : line.AsSpan(at).IndexOf(separator);
        return length < 0 ? line.Length : at + length;
    }

    /// <returns>Whether the quote closes on this line; <paramref name="at"/> is then just after it.</returns>
    private static bool ReadQuoted(string line, ref int at, StringBuilder text)
    {
        for (; at < line.Length; at++)
        {
            if (line[at] == '"' && (++at == line.Length || line[at] != '"'))
                return true;
            text.Append(line[at]);
        }

        text.Append(' ');
        return false;
    }

    /// <summary>"Position (bp)" is one name, even where spaces separate.</summary>
    private static void JoinUnits(List<string> cells)
    {
        int kept = 0;
        for (int i = 0; i < cells.Count; i++)
        {
            if (kept > 0 && cells[i] is ['(', .., ')'] && cells[kept - 1] is [var initial, .., not ')'] && char.IsLetter(initial))
                cells[kept - 1] += " " + cells[i];
            else
                cells[kept++] = cells[i];
        }

        cells.RemoveRange(kept, cells.Count - kept);
    }
}
