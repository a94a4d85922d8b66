namespace FitWave.IO;

/// <summary>The cells of a user's table: delimited text, gzip or xlsx. It finds the header, and streams the rows below it.</summary>
internal sealed class TextTable
{
    private readonly Func<IEnumerable<Row>> source;
    private readonly List<Row> sample;
    private readonly TableHead head;
    private readonly char? separator;
    private readonly string format;
    private readonly Dictionary<int, ColumnLook> looks = [];
    private Irregular lastRead = new();

    /// <param name="stated">The file, and what the user says of it.</param>
    /// <param name="familiarity">How surely a name is that of a wanted column: 0 (not), 1 (it has a telling word) or more.</param>
    public TextTable(TableSource stated, Func<InputColumn, int> familiarity)
    {
        InputFile file = File = stated.File.Value;
        IEnumerable<Row> start;
        if (file.IsZip)
        {
            var workbook = new Workbook(file, stated);
            format = $"an xlsx workbook, sheet {UserText.Quote(workbook.Sheet)}";
            source = workbook.Rows;
            start = source();
        }
        else
        {
            if (stated.Last(Statement.Sheet) is not null)
                throw file.Error($"{stated.NameOf(Statement.Sheet)} was given, but this is not an xlsx workbook.");
            if (file.Lines().Take(10).Any(line => line.AsSpan().ContainsAnyInRange('\u0001', '\u0008')))
                throw file.Error("this is not text, gzip or xlsx. Unpack it if it is an archive, or save the table as CSV or xlsx.");
            char found = Separator.Detect(file);
            separator = found;
            format = Separator.Name(found) + (file.IsGzip ? " in gzip" : "");
            source = () => DelimitedText.Rows(file, found);
            start = DelimitedText.Start(file, found);
        }

        (sample, SampleIsWhole) = TableHead.FirstRows(start);
        // The start may have ended early, at a stray quote or among blank lines.
        if (SampleIsWhole && !file.IsZip)
            (sample, SampleIsWhole) = TableHead.FirstRows(source());
        if (sample.Count == 0)
            throw file.Error("the file is empty.");
        if (sample.Exists(row => !row.IsComment && row.Cells.Length > InputLimits.Columns))
            throw file.Error("the table has more than 16384 columns, the most that FitWave reads.");
        head = new TableHead(sample, familiarity, this.separator);
        if (head.Above.FindAll(row => row.Numbers > 1) is [var first, _, ..])
            throw file.Error(first.Line, $"there are rows of numbers above the header on line {UserText.Digits(head.LastLine)}. Keep one table in a file, with its header on top.");

        // A unit in every cell, as in "12.5 cM" or "Day 10", is the column's.
        string UnitOf(ColumnLook look) => new InputColumn(0, look.Prefix).Has(CommonColumns.Time) ? look.Prefix : look.Unit;
        Columns = head.Columns;
        Columns = [.. Columns.Select(one => UnitOf(Look(one)) is [_, ..] unit ? new(one.Index, one.Name, unit) { Group = one.Group } : one)];
    }

    public InputFile File { get; }

    public IReadOnlyList<InputColumn> Columns { get; }

    public bool HasHeader => head.Header is not null;

    /// <summary>Whether <see cref="Sample"/> gives every row.</summary>
    public bool SampleIsWhole { get; }

    /// <summary>The first rows of data, from which to tell what a column holds.</summary>
    public List<Row> Sample => field ??= [.. Rows(sample, new Irregular())];

    public ColumnLook Look(InputColumn column) =>
        looks.GetValueOrDefault(column.Index) ?? (looks[column.Index] = new ColumnLook(Sample.Select(row => row[column.Index])));

    /// <summary>The rows of data. Each call reads the file again.</summary>
    public IEnumerable<Row> Rows()
    {
        var irregular = new Irregular();
        foreach (Row row in Rows(source(), irregular))
            yield return row;
        lastRead = irregular;
    }

    /// <summary>Says how the file was read, and what was odd about its rows, once all have been read.</summary>
    public void Report(List<Notice> notices)
    {
        List<Notice> layout = [Notice.Note("file_format", $"Read as {format}.")];
        if (head.Above.Count > 0)
            layout.Note("rows_above", $"Skipped {UserText.Count(head.Above.Count, "row")} above the table.");
        if (head.Groups is { } groups)
            layout.Note("two_headers", $"The header has two rows, from line {UserText.Digits(groups.Line)}.");
        if (head.Units is { } units)
            layout.Note("units_row", $"Line {UserText.Digits(units.Line)} was taken for units: "
                + $"{UserText.QuoteSome(units.Cells.Where(cell => cell.Length > 0))}.");
        if (head.HasRowNames)
            layout.Note("row_numbers", "The first column was taken for row numbers, as R writes them.");
        if (lastRead.Headers.Count > 0)
            layout.Note("repeated_headers", $"Skipped {lastRead.Headers.Describe("repeated header")}.");
        if (lastRead.Remarks.Count > 0)
            layout.Note("remarks", $"Skipped {lastRead.Remarks.Describe("remark")} among the rows.");
        notices.InsertRange(0, layout);
        if (lastRead.SwitchedOff.Count > 0)
            notices.Warn("commented_rows",
                $"Skipped {lastRead.SwitchedOff.Describe("row")} of numbers starting with #, which marks a comment.");
        if (lastRead.Short.Count > 0)
            notices.Warn("short_rows",
                $"Found {lastRead.Short.Describe("row")} with fewer cells than the header; the last columns were taken as empty there.");
    }

    private IEnumerable<Row> Rows(IEnumerable<Row> rows, Irregular irregular)
    {
        int count = 0, named = head.Header is { } top ? top.Width : Columns.Count;
        foreach (var read in rows)
        {
            var row = read;
            if (row.Line <= head.LastLine)
                continue;
            if (++count > InputLimits.Rows || (long)count * Columns.Count > InputLimits.Cells)
                throw File.Error("the table has more than 10 million rows or 100 million cells, the most that FitWave reads.");
            if (row.IsComment && head.HashIsLabel && row.Numbers > 0)
                row = new Row(row.Line, ["#" + row[0], .. row.Cells[1..]]);

            if (row.IsComment)
                (row.Width >= named && row.Numbers > 0 ? irregular.SwitchedOff : irregular.Remarks).Add(row.Line);
            else if (RepeatsHeader(row))
                irregular.Headers.Add(row.Line);
            else if (IsRemark(row))
                irregular.Remarks.Add(row.Line);
            else
                yield return Checked(row, named, irregular);
        }
    }

    private static bool IsAllele(string cell) => cell.Length == 1 || cell.All("ACGT".Contains);

    private bool RepeatsHeader(Row row) =>
        head.Header is { } header && row.Cells.AsSpan().SequenceEqual(header.Cells, StringComparer.OrdinalIgnoreCase);

    /// <summary>A line of prose with no digits, such as a footnote. One with digits could be a broken row, so it is not passed over.</summary>
    private bool IsRemark(Row row) =>
        separator == DelimitedText.Spaces && row.Cells.Length != Columns.Count && !row.Cells.Any(cell => cell.Any(char.IsAsciiDigit));

    private Row Checked(Row row, int named, Irregular irregular)
    {
        // All rows may go on beyond the header, as PLINK's do with their alleles. One more cell is taken for a fault.
        if (row.Cells.Length == head.CellsPerRow && head.CellsPerRow > Columns.Count + 1 && row.Cells[Columns.Count..].All(IsAllele))
            return row;
        // Where only spaces separate, nothing shows which cell is absent.
        bool spaces = separator == DelimitedText.Spaces;
        // A decimal comma in a comma-separated row can push an empty last cell over the edge, so empty cells count there.
        bool tooMany = row.Width > Columns.Count || (separator == ',' && row.Cells.Length > Columns.Count && head.CellsPerRow < row.Cells.Length);
        if (tooMany || (spaces && row.Cells.Length < Columns.Count))
        {
            string advice = spaces ? "In a space-separated file, put quotes around labels with spaces, and write NA for an empty cell."
                : separator == ',' ? "Put quotes around any cell with a comma in it; with decimal commas, separate cells by semicolons."
                : "Give every column a name.";
            if (separator is DelimitedText.Spaces or '\t' && head.CellsPerRow == Columns.Count + 1)
                advice += " If the first column holds R's row names, save with row.names = FALSE.";
            throw File.Error(row.Line, $"this row has {UserText.Count(row.Cells.Length, "cell")}, but the table has {UserText.Count(Columns.Count, "column")}. {advice}");
        }

        if (row.Cells.Length < named && row.Numbers > 0)
            irregular.Short.Add(row.Line);
        return row;
    }

    private sealed class Irregular
    {
        public LineTally Headers { get; } = new();

        public LineTally Remarks { get; } = new();

        public LineTally SwitchedOff { get; } = new();

        public LineTally Short { get; } = new();
    }
}
