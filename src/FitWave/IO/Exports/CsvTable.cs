using System.Buffers;
using System.Globalization;
using System.Text;
using FitWave.Numerics;

namespace FitWave.IO;

/// <summary>Writes a table as CSV, with every digit of its numbers.</summary>
internal static class CsvTable
{
    // Semicolons and tabs separate cells in some locales' spreadsheets, and # starts a comment for some readers.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n#");

    public static void Write(Table table, Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        WriteRow(writer, [.. table.Columns.Select(column => column.Name)]);
        foreach (object?[] row in table.Rows)
            WriteRow(writer, row);
    }

    private static void WriteRow(StreamWriter writer, object?[] row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            if (i > 0)
                writer.Write(',');
            string cell = Cell(row[i]);
            // Readers skip a blank line, so a lone empty cell needs its quotes.
            writer.Write(row.Length == 1 && cell.Length == 0 ? "\"\"" : cell);
        }

        writer.Write('\n');
    }

    private static string Cell(object? value) => value switch
    {
        null => "",
        double number => double.IsFinite(number) ? Format.Exact(number) : "",
        // The one spelling that pandas, R and spreadsheets all read as a truth value.
        bool flag => flag ? "TRUE" : "FALSE",
        string text => Text(text),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static string Text(string text)
    {
        // A spreadsheet runs a cell that starts like a formula, even in quotes; an apostrophe keeps it text.
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..])
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) || text != text.Trim() ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
