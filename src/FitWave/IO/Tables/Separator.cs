namespace FitWave.IO;

/// <summary>Finds what separates the cells of a text table.</summary>
internal static class Separator
{
    // Rarer characters come first: a semicolon table is full of commas, and any table may have spaces in its labels.
    private static readonly char[] Candidates = ['\t', ';', '|', ',', DelimitedText.Spaces, DelimitedText.None];

    public static char Detect(InputFile file)
    {
        if (file.Lines().FirstOrDefault()?.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var declared, ..])
            return declared;

        var samples = Candidates.ToDictionary(one => one, one => TableHead.FirstRows(DelimitedText.Rows(file, one, whole: false)).Rows);
        List<char> splitting = [.. Candidates.Where(one => SplitsData(samples[one], Least(one)))];

        // With no numbers at all, any split still lets the error name the columns.
        IEnumerable<char> others = Candidates.Where(one => samples[one].Exists(row => row.Cells.Length > 1));
        return splitting.Where(one => SplitsHeader(samples[one], Least(one))).Concat(splitting).Concat(others).FirstOrDefault(',');
    }

    public static string Name(char separator) => separator switch
    {
        '\t' => "tab-separated text",
        ';' => "semicolon-separated text",
        ',' => "comma-separated text",
        DelimitedText.Spaces => "space-separated text",
        DelimitedText.None => "text in one column",
        _ => $"text separated by {separator}",
    };

    private static int Least(char separator) => separator == DelimitedText.None ? 1 : 2;

    /// <summary>Whether most of the later rows fall into several cells, and some yield a number.</summary>
    private static bool SplitsData(List<Row> rows, int least)
    {
        var body = TableHead.LaterRows(rows);
        return body.Count(row => row.Cells.Length >= least) * 2 > body.Count && body.Exists(row => row.Numbers > 0);
    }

    /// <summary>Whether a row of names falls into several cells too, which tells a separator from a decimal comma.</summary>
    private static bool SplitsHeader(List<Row> rows, int least) =>
        rows.Exists(row => row.Cells.Length >= least && (row.Numbers == 0 || row.Line == rows[0].Line) && row.Numbers < row.Width
            && (least > 1 || row.Line == rows[0].Line));
}
