using System.Text;

namespace FitWave.IO;

/// <summary>The cells of a user's table: delimited text, gzip or xlsx. It finds the header, and streams the rows below it.</summary>
internal sealed class TextTable
{
    private static readonly Oddity RepeatedHeader = new("repeated_headers", "repeated header", "Skipped {0}.", IsHarmless: true);
    private static readonly Oddity Remark = new("remarks", "remark", "Skipped {0} among the rows.", IsHarmless: true);
    private static readonly Oddity SwitchedOff =
        new("commented_rows", "row", "Skipped {0} of numbers starting with #, which marks a comment.");
    private static readonly Oddity ShortRow =
        new("short_rows", "row", "Found {0} with fewer cells than the header; the last columns were taken as empty there.");

    private readonly Func<IEnumerable<Row>> source;
    private readonly List<Row> sample;
    private readonly TableHead head;
    private readonly char? separator;
    private readonly string format;
    private readonly Dictionary<int, ColumnLook> looks = [];
    private Dictionary<Oddity, LineTally> lastRead = [];

    // ExcelDataReader asks for Windows-1252 by number whatever it reads.
    static TextTable() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public TextTable(TableSource stated, Func<InputColumn, int> familiarity)
    {
        InputFile file = File = stated.File.Value;
        if (file.IsZip)
        {
            var workbook = new Workbook(file, stated);
            format = $"an xlsx workbook, sheet {UserText.Quote(workbook.Sheet)}";
            source = workbook.Rows;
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
            source = () => DelimitedText.Rows(file, found, whole: true);
        }

        (sample, SampleIsWhole) = TableHead.FirstRows(separator is char by ? DelimitedText.Rows(file, by, whole: false) : source());
        // The start may have ended early, at a stray quote or among blank lines.
        if (SampleIsWhole && !file.IsZip)
            (sample, SampleIsWhole) = TableHead.FirstRows(source());
        if (sample.Count == 0)
            throw file.Error("the file is empty.");
        if (sample.Exists(row => !row.IsComment && row.Cells.Length > InputLimits.Columns))
            throw file.Error("the table has more than 16384 columns, the most that FitWave reads.");
        head = new TableHead(sample, familiarity, this.separator);
        if (head.Above.FindAll(row => row.Numbers > 1) is [var first, _, ..])
            throw file.Error(first.Line, $"there are rows of numbers above the header on line {UserText.Digits(head.LastLine)}. "
                + "Keep one table in a file, with its header on top.");

        // A unit in every cell, as in "12.5 cM" or "Day 10", is the column's.
        string UnitOf(ColumnLook look) => new InputColumn(0, look.Prefix).Has(CommonColumns.Time) ? look.Prefix : look.Unit;
        Columns = head.Columns;
        InputColumn WithUnit(InputColumn one, string unit) => unit is "" ? one : new(one.Index, one.Name, unit) { Group = one.Group };
        Columns = [.. Columns.Select(one => WithUnit(one, UnitOf(Look(one))))];
    }

    public InputFile File { get; }

    public IReadOnlyList<InputColumn> Columns { get; }

    public bool HasHeader => head.Header is not null;

    public bool SampleIsWhole { get; }

    /// <summary>The first rows of data, from which to tell what a column holds.</summary>
    public List<Row> Sample => field ??= [.. Rows(sample)];

    public ColumnLook Look(InputColumn column) =>
        looks.GetValueOrDefault(column.Index) ?? (looks[column.Index] = new ColumnLook(Sample.Select(row => row[column.Index])));

    /// <summary>The rows of data. Each call reads the file again.</summary>
    public IEnumerable<Row> Rows() => Rows(source());

    /// <summary>Says how the file was read, and what was odd about its rows, once all have been read.</summary>
    public void Report(List<Notice> notices)
    {
        notices.InsertRange(0, [Notice.Note("file_format", $"Read as {format}."), .. head.Notes]);
        foreach ((Oddity oddity, LineTally lines) in lastRead)
        {
            string text = oddity.Sentence.Replace("{0}", lines.Describe(oddity.Noun), StringComparison.Ordinal);
            notices.Add(oddity.IsHarmless ? Notice.Note(oddity.Code, text) : Notice.Warning(oddity.Code, text));
        }
    }

    private IEnumerable<Row> Rows(IEnumerable<Row> rows)
    {
        Dictionary<Oddity, LineTally> found = [];
        int count = 0, named = head.Header is { } top ? top.Width : Columns.Count;
        foreach (Row read in rows.Where(row => row.Line > head.LastLine))
        {
            if (++count > InputLimits.Rows || (long)count * Columns.Count > InputLimits.Cells)
                throw File.Error("the table has more than 10 million rows or 100 million cells, the most that FitWave reads.");
            Row row = read.IsComment && head.HashIsLabel && read.Numbers > 0 ? new(read.Line, ["#" + read[0], .. read.Cells[1..]]) : read;
            Oddity? oddity = row.IsComment ? (row.Width >= named && row.Numbers > 0 ? SwitchedOff : Remark)
                : RepeatsHeader(row) ? RepeatedHeader
                : IsRemark(row) ? Remark
                : row.Cells.Length < named && row.Numbers > 0 ? ShortRow : null;
            if (oddity is not null)
                (found.GetValueOrDefault(oddity) ?? (found[oddity] = new LineTally())).Add(row.Line);
            if (oddity is null || oddity == ShortRow)
                yield return Checked(row);
        }

        // A pass over the sample must not replace what a pass over the file found.
        lastRead = ReferenceEquals(rows, sample) ? lastRead : found;
    }

    private bool RepeatsHeader(Row row) =>
        head.Header is { } header && row.Cells.AsSpan().SequenceEqual(header.Cells, StringComparer.OrdinalIgnoreCase);

    /// <summary>A line of prose with no digits, such as a footnote. One with digits could be a broken row.</summary>
    private bool IsRemark(Row row) =>
        separator == DelimitedText.Spaces && row.Cells.Length != Columns.Count && !row.Cells.Any(cell => cell.Any(char.IsAsciiDigit));

    private Row Checked(Row row)
    {
        static bool IsAllele(string cell) => cell.Length == 1 || cell.All("ACGT".Contains);
        // All rows may go on beyond the header, as PLINK's do with their alleles. One more cell is taken for a fault.
        if (row.Cells.Length == head.CellsPerRow && head.CellsPerRow > Columns.Count + 1 && row.Cells[Columns.Count..].All(IsAllele))
            return row;
        // Where only spaces separate, nothing shows which cell is absent.
        bool spaces = separator == DelimitedText.Spaces;
        // A decimal comma in a comma-separated row can push an empty last cell over the edge, so empty cells count there.
        bool tooMany = row.Width > Columns.Count || (separator == ',' && row.Cells.Length > Math.Max(Columns.Count, head.CellsPerRow));
        if (!tooMany && !(spaces && row.Cells.Length < Columns.Count))
            return row;
        string advice = spaces ? "In a space-separated file, put quotes around labels with spaces, and write NA for an empty cell."
            : separator == ',' ? "Put quotes around any cell with a comma in it; with decimal commas, separate cells by semicolons."
            : "Give every column a name.";
        if (separator is DelimitedText.Spaces or '\t' && head.CellsPerRow == Columns.Count + 1)
            advice += " If the first column holds R's row names, save with row.names = FALSE.";
        (string cells, string columns) = (UserText.Count(row.Cells.Length, "cell"), UserText.Count(Columns.Count, "column"));
        throw File.Error(row.Line, $"this row has {cells}, but the table has {columns}. {advice}");
    }

    /// <summary>A kind of row that is reported. In its sentence, {0} stands for how many there are and where.</summary>
    private sealed record Oddity(string Code, string Noun, string Sentence, bool IsHarmless = false);
}
