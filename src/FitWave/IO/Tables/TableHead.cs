namespace FitWave.IO;

/// <summary>Finds the header of a table among its first rows, below any titles and above any units.</summary>
internal sealed class TableHead
{
    public const int SampleRows = 200;

    /// <summary>The familiarity of a name is that of <see cref="TableKind.Familiarity"/>. A workbook has no separator.</summary>
    public TableHead(List<Row> sample, Func<InputColumn, int> familiarity, char? separator)
    {
        var later = LaterRows(sample);
        int width = later.CountBy(row => row.Width).MaxBy(pair => (pair.Value, pair.Key)).Key;
        bool Fits(Row row) => separator == DelimitedText.Spaces ? row.Width - width is 0 or -1 : row.Width >= Math.Min(width, 2);
        Header = FindByNames(sample.Where(Fits), familiarity)
            ?? FindByNames(sample.Where(row => !row.IsComment && row.Width > 1), column => familiarity(column) > 1 ? 1 : 0)
            ?? sample.TakeWhile(row => row.IsComment || row.Numbers == 0 || !Fits(row))
                .Where(row => !row.IsComment && row.Numbers == 0 && row.Width >= width - 1 && Fits(row)).Cast<Row?>().LastOrDefault();

        Row? groups = null, units = null;
        if (Header is { } found && separator != DelimitedText.Spaces)
        {
            int at = sample.IndexOf(found);
            if (at + 1 < sample.Count && HeaderGroups.MayBeNames(sample[at + 1]) && HeaderGroups.Spans(found, sample[at + 1]))
                at++;
            Header = sample[at];
            groups = at > 0 && HeaderGroups.Spans(sample[at - 1], sample[at]) ? sample[at - 1] : null;
        }

        LastLine = Header?.Line ?? sample.TakeWhile(row => row.IsComment || row.Numbers == 0).Select(row => row.Line).LastOrDefault();
        Above = sample.FindAll(row => row.Line <= LastLine && row.Line != Header?.Line && row.Line != groups?.Line && !row.IsComment);
        var below = sample.FindAll(row => row.Line > LastLine);
        // Labels such as #1 are no comments.
        bool IsLabelled(Row row) => row.IsComment && row.Width == width && row.Numbers > 0 && !IsCommentedOut(row, below);
        HashIsLabel = below.Count(IsLabelled) * 2 > below.Count;
        below.RemoveAll(row => row.IsComment && !HashIsLabel);
        if (Header is not null && below.Count > 1 && IsUnits(below[0], below))
        {
            units = below[0];
            LastLine = below[0].Line;
            below.RemoveAt(0);
        }

        CellsPerRow = below.Count > 0 ? below.Min(row => row.Cells.Length) : 0;

        // R's write.table starts each row with a number for which the header has no name.
        bool hasRowNames = Header is { } header && groups is null && separator is DelimitedText.Spaces or '\t'
            && IsNumbered(below, header.Cells.Length + 1);
        IEnumerable<string> names = hasRowNames ? Header!.Value.Cells.Prepend("") : Header?.Cells ?? Enumerable.Repeat("", width);
        Columns = groups is { } upper ? [.. HeaderGroups.Columns(upper, Header!.Value, units)]
            : [.. names.Select((name, index) => new InputColumn(index, name, units?[index] ?? ""))];
        if (Above.Count > 0)
            Notes.Note("rows_above", $"Skipped {UserText.Count(Above.Count, "row")} above the table.");
        if (groups is { Line: int top })
            Notes.Note("two_headers", $"The header has two rows, from line {UserText.Digits(top)}.");
        if (units?.Cells.Where(cell => cell.Length > 0) is { } words)
            Notes.Note("units_row", $"Line {UserText.Digits(LastLine)} was taken for units: {UserText.QuoteSome(words)}.");
        if (hasRowNames)
            Notes.Note("row_numbers", "The first column was taken for row numbers, as R writes them.");
    }

    public Row? Header { get; }

    public List<Notice> Notes { get; } = [];

    /// <summary>The titles and other rows above the header, without comments.</summary>
    public List<Row> Above { get; }

    public int LastLine { get; }

    /// <summary>The fewest cells, empty ones included, in the first rows of data.</summary>
    public int CellsPerRow { get; }

    public bool HashIsLabel { get; }

    public IReadOnlyList<InputColumn> Columns { get; }

    /// <summary>Up to <see cref="SampleRows"/> rows, fewer if they are very wide; a long preamble of comments counts for little.</summary>
    public static (List<Row> Rows, bool AreAll) FirstRows(IEnumerable<Row> rows)
    {
        var sample = new List<Row>();
        long cells = 0;
        int data = 0;
        foreach (var row in rows)
        {
            sample.Add(row);
            cells += row.Cells.Length;
            data += row.IsComment ? 0 : 1;
            if (data == SampleRows || sample.Count == 10 * SampleRows || cells > 1_000_000)
                return (sample, false);
        }

        return (sample, true);
    }

    /// <summary>The rows of a sample that are most likely to be data.</summary>
    public static List<Row> LaterRows(List<Row> sample)
    {
        var rows = sample.FindAll(row => !row.IsComment && row.Numbers > 0) is { Count: > 0 } numeric ? numeric : sample;
        return rows[(rows.Count / 2)..];
    }

    private static Row? FindByNames(IEnumerable<Row> rows, Func<InputColumn, int> familiarity)
    {
        Row? best = null;
        int bestScore = 0;
        bool dataSince = false, first = true;
        foreach (var row in rows.Take(100))
        {
            // Comments and rows of data have telling words too, so only outright names count there.
            bool numeric = row.Numbers > 0;
            int least = row.IsComment ? 3 : !numeric ? 1 : first ? 2 : 3;
            var scores = row.Cells.Take(1000).Where(cell => cell.Length is > 0 and < 200 && !(numeric && cell.Any(char.IsAsciiDigit)))
                .Select(cell => familiarity(new InputColumn(0, cell))).ToList();
            int score = scores.Exists(value => value >= least) ? scores.Sum() : first && !row.IsComment && IsPivotHeader(row) ? 1 : 0;
            first &= row.IsComment;
            if (score > bestScore || (score > 0 && score == bestScore && !dataSince && row.Numbers == 0 && !row.IsComment))
                (best, bestScore, dataSince) = (row, score, false);
            else
                dataSince |= numeric;
        }

        return best;
    }

    /// <summary>A corner and then ascending whole numbers, as in a table with a column for each generation.</summary>
    private static bool IsPivotHeader(Row row) =>
        row.Width > 2 && !row[0].Any(char.IsAsciiDigit) && Enumerable.Range(1, row.Width - 1).All(i =>
            NumberText.Read(row[i], '.') is double value && double.IsInteger(value) && !(value <= NumberText.Read(row[i - 1], '.')));

    /// <summary>Whether the rows without a # start with numbers, so that this one is a row of data that was switched off.</summary>
    private static bool IsCommentedOut(Row row, List<Row> rows) =>
        NumberText.IsNumber(row[0]) && rows.Exists(other => !other.IsComment && NumberText.IsNumber(other[0]));

    private static bool IsUnits(Row row, List<Row> rows) =>
        row.Numbers == 0 && Enumerable.Range(0, row.Cells.Length).Any(column =>
            (!NumberText.IsMissing(row[column]) || row.Cells.All(cell => cell is "" or "-")) && !row[column].Any(char.IsAsciiDigit)
            && rows.Exists(other => NumberText.IsNumber(other[column])));

    private static bool IsNumbered(List<Row> rows, int width) =>
        rows.Count > 1 && rows.Index().All(one => one.Item.Cells.Length == width && one.Item[0] == UserText.Digits(one.Index + 1));
}
