namespace FitWave.IO;

/// <summary>Finds the header of a table among its first rows, below any titles and above any units.</summary>
internal sealed class TableHead
{
    public const int SampleRows = 200;

    /// <param name="sample">The first rows.</param>
    /// <param name="familiarity">How surely a name is that of a wanted column: 0 (not), 1 (it has a telling word) or more.</param>
    /// <param name="separator">What separates the cells of a text file.</param>
    public TableHead(List<Row> sample, Func<InputColumn, int> familiarity, char? separator)
    {
        var later = LaterRows(sample);
        int width = later.CountBy(row => row.Width).MaxBy(pair => (pair.Value, pair.Key)).Key;
        bool Fits(Row row) => separator == DelimitedText.Spaces ? row.Width - width is 0 or -1 : row.Width >= Math.Min(width, 2);
        Header = FindByNames(sample.Where(Fits), familiarity)
            ?? FindByNames(sample.Where(row => !row.IsComment && row.Width > 1), column => familiarity(column) > 1 ? 1 : 0)
            ?? sample.TakeWhile(row => row.IsComment || row.Numbers == 0 || !Fits(row))
                .Where(row => !row.IsComment && row.Numbers == 0 && row.Width >= width - 1 && Fits(row)).Cast<Row?>().LastOrDefault();

        if (Header is { } found && separator != DelimitedText.Spaces)
        {
            int at = sample.IndexOf(found);
            if (at + 1 < sample.Count && HeaderGroups.MayBeNames(sample[at + 1]) && HeaderGroups.Spans(found, sample[at + 1]))
                at++;
            Header = sample[at];
            Groups = at > 0 && HeaderGroups.Spans(sample[at - 1], sample[at]) ? sample[at - 1] : null;
        }

        LastLine = Header?.Line ?? sample.TakeWhile(row => row.IsComment || row.Numbers == 0).Select(row => row.Line).LastOrDefault();
        Above = sample.FindAll(row => row.Line <= LastLine && row.Line != Header?.Line && row.Line != Groups?.Line && !row.IsComment);
        var below = sample.FindAll(row => row.Line > LastLine);
        // Labels such as #1 are no comments.
        HashIsLabel = below.Count(row => row.IsComment && row.Width == width && row.Numbers > 0 && !IsCommentedOut(row, below)) * 2 > below.Count;
        below.RemoveAll(row => row.IsComment && !HashIsLabel);
        if (Header is not null && below.Count > 1 && IsUnits(below[0], below))
        {
            Units = below[0];
            LastLine = below[0].Line;
            below.RemoveAt(0);
        }

        CellsPerRow = below.Count > 0 ? below.Min(row => row.Cells.Length) : 0;
        HasRowNames = Header is { } header && Groups is null && separator is DelimitedText.Spaces or '\t' && IsNumbered(below, header.Cells.Length + 1);
        string[] names = Header is null ? [.. Enumerable.Repeat("", width)] : HasRowNames ? ["", .. Header.Value.Cells] : Header.Value.Cells;
        Columns = Groups is { } groups
            ? [.. HeaderGroups.Columns(groups, Header!.Value, Units)]
            : [.. names.Select((name, index) => new InputColumn(index, name, Units?[index] ?? ""))];
    }

    public Row? Header { get; }

    /// <summary>The upper row of a header of two.</summary>
    public Row? Groups { get; }

    public Row? Units { get; }

    /// <summary>The titles and other rows above the header, without comments.</summary>
    public List<Row> Above { get; }

    /// <summary>The line after which the data start.</summary>
    public int LastLine { get; }

    /// <summary>The fewest cells, empty ones included, in the first rows of data.</summary>
    public int CellsPerRow { get; }

    public bool HashIsLabel { get; }

    /// <summary>Whether every row starts with a number for which the header has no name, as R's write.table does it.</summary>
    public bool HasRowNames { get; }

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
            {
                best = row;
                bestScore = score;
                dataSince = false;
            }
            else
            {
                dataSince |= row.Numbers > 0;
            }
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
            (!NumberText.IsMissing(row[column]) || row.Cells.All(cell => cell is "" or "-")) && !row[column].Any(char.IsAsciiDigit) && rows.Exists(other => NumberText.IsNumber(other[column])));

    private static bool IsNumbered(List<Row> rows, int width) =>
        rows.Count > 1 && rows.TrueForAll(row => row.Cells.Length == width) && rows.Select((row, i) => row[0] == UserText.Digits(i + 1)).All(match => match);
}
