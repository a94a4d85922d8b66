using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace FitWave.IO;

/// <summary>The rows of a text table. ExcelDataReader decodes it, as UTF-8, UTF-16 or Windows-1252, and splits it.</summary>
internal static partial class DelimitedText
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    /// <summary>The separator of a table with one column, which no text contains.</summary>
    public const char None = '\uFFFF';

    // Enough for a long preamble and a sample of rows.
    private const int FirstLines = 10 * TableHead.SampleRows;

    /// <summary>All the rows; or, without reading the rest of the file, the first ones up to a quote that is not closed.</summary>
    public static IEnumerable<Row> Rows(InputFile file, char separator, bool whole)
    {
        using Stream stream = Open(file);
        using IExcelDataReader reader = ExcelReaderFactory.CreateCsvReader(
            stream, new() { AutodetectSeparators = [separator], AnalyzeInitialCsvRows = whole ? 0 : FirstLines });
        int line = 1;
        int width = 0;
        while ((whole || line < FirstLines) && reader.Read())
        {
            var cells = new List<string>();
            while (cells.Count < reader.FieldCount && reader.GetString(cells.Count) is { } cell)
                cells.Add(cell);
            if (cells.Exists(cell => HoldsRows(cell, separator, Math.Max(width, cells.Count))))
            {
                if (whole)
                    throw file.Error(line, "a quote (\") opens here and is not closed.");
                yield break;
            }

            // Spaces that align columns give empty cells. Between single spaces, an empty cell is a real one.
            Row row = Row.Of(line, separator == Spaces && cells.Count != width ? Words(cells) : cells);
            line += 1 + cells.Sum(cell => cell.AsSpan().Count('\n'));
            if (!row.IsComment && !cells.Contains(""))
                width = row.Cells.Length;
            if (row.Width > 0 && !IsMarkup(row))
                yield return row;
        }
    }

    /// <summary>The splitter knows no comments, so a lone quote in one above the table is blanked, lest it swallow the rows.</summary>
    private static Stream Open(InputFile file)
    {
        if (!file.Lines().TakeWhile(line => line is "" or ['#', ..]).Any(line => line.AsSpan().Count('"') % 2 == 1))
            return file.Open();

        // Latin-1 leaves every byte as it is.
        using var reader = new StreamReader(file.Open(), Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        string text = LeadingComments().Replace(reader.ReadToEnd(), comments => comments.Value.Replace('"', ' '));
        return new MemoryStream(Encoding.Latin1.GetBytes(text));
    }

    /// <summary>The fence around a pasted table, or a genome browser's line above a BED file.</summary>
    private static bool IsMarkup(Row row) =>
        row[0].StartsWith("```", StringComparison.Ordinal)
        || (row[0] is ['t' or 'b', 'r', ..] && BrowserLine().IsMatch(string.Join(' ', row.Cells)));

    /// <summary>A stray quote swallows the rows that follow it into one cell.</summary>
    private static bool HoldsRows(string cell, char separator, int width) =>
        cell.AsSpan().IndexOfAny('\n', '\r') is >= 0 and var end && cell.AsSpan().Count(separator) >= Math.Max(1, width - 1)
        && cell.AsSpan(end).ContainsAnyInRange('0', '9');

    private static List<string> Words(List<string> cells)
    {
        var words = new List<string>();
        foreach (string word in cells.SelectMany(cell => cell.Split(['\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries)))
        {
            // "Position (bp)" is one name.
            if (word is ['(', .., ')'] && words is [.., [var initial, .., not ')']] && char.IsLetter(initial))
                words[^1] += " " + word;
            else
                words.Add(word);
        }

        return words is ["#", var first, .. var rest] ? ["#" + first, .. rest] : words;
    }

    [GeneratedRegex(@"^(\u00EF\u00BB\u00BF)?([\r\n]*#[^\r\n]*)+")]
    private static partial Regex LeadingComments();

    [GeneratedRegex(@"^(track \w+=|browser (position|hide|dense|pack|full) )")]
    private static partial Regex BrowserLine();
}
