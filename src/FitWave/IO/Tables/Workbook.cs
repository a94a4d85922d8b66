using System.Globalization;
using System.IO.Compression;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace FitWave.IO;

/// <summary>One worksheet of an xlsx file, as rows of text.</summary>
internal sealed class Workbook(InputFile file, TableSource stated)
{
    /// <summary>The sheet that is stated, or else the only one with numbers.</summary>
    public string Sheet => field ??= Guarded(Choose);

    public IEnumerable<Row> Rows()
    {
        using var stream = file.Open();
        using var reader = Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(stream));
        while (reader.Name != Sheet && Guarded(reader.NextResult))
            continue;
        // A label merged over several rows belongs to each of them; a merged number is still one measurement.
        var merged = (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
        var carried = new (string Text, int LastRow)[reader.FieldCount];
        using var archive = new ZipArchive(file.Open(), ZipArchiveMode.Read);
        using var formulas = UncalculatedCells.Find(archive, Sheet).GetEnumerator();
        bool moreFormulas = Guarded(formulas.MoveNext);
        for (int index = 0; Guarded(reader.Read); index++)
        {
            var cells = new string[reader.FieldCount];
            for (int i = 0; i < cells.Length; i++)
                cells[i] = carried[i].Text is { } label && index <= carried[i].LastRow ? label : Text(reader.GetValue(i));
            for (; moreFormulas && formulas.Current.Row <= index; moreFormulas = Guarded(formulas.MoveNext))
            {
                if (formulas.Current.Row == index && (uint)formulas.Current.Column < cells.Length)
                    cells[formulas.Current.Column] = UncalculatedCells.Text;
            }

            foreach (var range in merged[index].Where(one => one.FromColumn < cells.Length && reader.GetValue(one.FromColumn) is string))
                carried[range.FromColumn] = (cells[range.FromColumn], range.ToRow);

            Row row = Row.Of(index + 1, cells);
            if (row.Width > 0)
                yield return row;
        }
    }

    private static string Text(object? value) => value switch
    {
        null => "",
        double number => NumberText.Unambiguous(number),
        bool flag => flag ? "TRUE" : "FALSE",
        DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        _ => UserText.Clean(Convert.ToString(value, CultureInfo.InvariantCulture)),
    };

    private string Choose()
    {
        // ZipArchive never unpacks more than an entry declares, so the declared lengths bound the work.
        using var archive = new ZipArchive(file.Open(), ZipArchiveMode.Read);
        if (archive.Entries.Sum(entry => (double)entry.Length) > InputLimits.TableBytes)
            throw file.TooLarge("unpacks to");
        if (!archive.Entries.Any(entry => entry.Name.Equals("workbook.xml", StringComparison.OrdinalIgnoreCase)))
            throw file.Error("this is a zip archive or an OpenDocument or Numbers file, not an xlsx workbook. "
                + "Unpack it, or save the table as xlsx or CSV.");
        string? wanted = stated.Last(Statement.Sheet);
        using var stream = file.Open();
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        if (reader.ResultsCount == 0)
            throw file.Error("no sheet was found, as happens in a Strict Open XML Spreadsheet. Save it as an Excel Workbook or CSV.");
        List<string> all = [], tables = [];
        do
        {
            all.Add(reader.Name);
            bool named = string.Equals(reader.Name, wanted, StringComparison.OrdinalIgnoreCase);
            if ((named || wanted is null) && (long)reader.RowCount * reader.FieldCount > InputLimits.Cells)
                throw file.Error($"sheet {UserText.Quote(reader.Name)} spans more than 100 million cells, the most that FitWave reads. "
                    + "Delete stray cells far from the table.");
            if (named)
                return reader.Name;
            if (wanted is null && HasNumbers(reader))
                tables.Add(reader.Name);
        }
        while (reader.NextResult());

        string Ways(List<string> sheets) =>
            string.Concat(sheets.Select(sheet => "\n" + new Way($"you want {UserText.Quote(sheet)}", Statement.Sheet, sheet).Full(stated)));
        if (wanted is not null)
            throw file.Error($"there is no sheet {UserText.Quote(wanted)}.{Ways(all)}");
        if (tables.Count > 1)
            throw file.Error($"several sheets hold numbers: {UserText.QuoteSome(tables)}.{Ways(tables)}");
        return tables.Count == 1 ? tables[0] : all[0];
    }

    private static bool HasNumbers(IExcelDataReader reader)
    {
        while (reader.Read())
        {
            if (Enumerable.Range(0, reader.FieldCount).Any(i => NumberText.IsNumber(Text(reader.GetValue(i)))))
                return true;
        }

        return false;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is InvalidDataException or XmlException or ExcelReaderException or FormatException
            or ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            throw file.Error($"the workbook is damaged or cut short ({e.Message.TrimEnd('.')}). Open it and save it again.");
        }
    }
}
