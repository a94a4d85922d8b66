using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using System.Text.RegularExpressions;

namespace FitWave.Tests.IO;

/// <summary>Saves a table in the ways that people and programs do.</summary>
internal static class SavedFiles
{
    private static readonly Dictionary<string, Func<string[][], byte[]>> Forms = new()
    {
        ["plain"] = rows => Utf8(Join(rows, ",")),
        ["tabs"] = rows => Utf8(Join(rows, "\t")),
        ["semicolons"] = rows => Utf8(Join(rows, ";")),
        ["decimal commas"] = rows => Utf8(Join(Commas(rows), ";")),
        ["decimal commas and tabs"] = rows => Utf8(Join(Commas(rows), "\t")),
        ["decimal commas in quotes"] = rows => Utf8(Join(Quoted(Commas(rows)), ",")),
        ["decimal commas and spaces"] = rows => Utf8(Join(Spaced(Commas(rows)), " ")),
        ["aligned with spaces"] = rows => Utf8(Join(Spaced(rows), "   ").Replace("\n", "\n  ", StringComparison.Ordinal)),
        ["all in quotes"] = rows => Utf8(Join(Quoted(rows), ", ")),
        ["thousands commas"] = rows => Utf8(Join(Quoted(Thousands(rows, ",")), ",")),
        ["thousands points"] = rows => Utf8(Join(Thousands(Commas(rows), "."), ";")),
        ["thousands spaces"] = rows => Utf8(Join(Thousands(Commas(rows), "\u202F"), ";")),
        ["byte-order mark"] = rows => Utf8("\uFEFF" + Join(rows, ",")),
        ["UTF-16"] = rows => Encoding.Unicode.GetBytes("\uFEFF" + Join(rows, "\t").ReplaceLineEndings("\r\n")),
        ["UTF-16 big-endian without a mark"] = rows => Encoding.BigEndianUnicode.GetBytes(Join(rows, ",")),
        ["Windows-1252"] = rows => Encoding.Latin1.GetBytes("Données à 30 °C\r\n" + Join(rows, ";")),
        ["old Mac line ends"] = rows => Utf8(Join(rows, ",").ReplaceLineEndings("\r").TrimEnd()),
        ["title, comments and blank rows"] = rows => Utf8("Fitness of each population, by generation\nRows,12\n\n# exported, 3\n" + Join(rows, ",").Replace("\n", "\n\n,,\n# checked\n", StringComparison.Ordinal)),
        ["sep line and empty last column"] = rows => Utf8("sep=;\n" + Join(rows, ";").Replace("\n", ";\n", StringComparison.Ordinal)),
        ["columns reversed"] = rows => Utf8(Join([.. rows.Select(row => Enumerable.Reverse(row).ToArray())], ",")),
        ["capital headers"] = rows => Utf8(Join([[.. rows[0].Select(name => name.ToUpperInvariant())], .. rows[1..]], ",")),
        ["header in a comment"] = rows => Utf8("# " + Join(rows, "\t")),
        ["row numbers from R"] = rows => Utf8(Join(Spaced([rows[0], .. rows[1..].Select((row, i) => (string[])[$"{i + 1}", .. row])]), " ")),
        ["index from pandas"] = rows => Utf8(Join([.. rows.Select((row, i) => (string[])[i == 0 ? "" : $"{i - 1}", .. row])], ",")),
        ["two files joined"] = rows => Utf8(Join(rows[..3], ",") + "\uFEFF" + Join([rows[0], .. rows[3..]], ",")),
        ["gzip"] = rows => Gzip(Utf8(Join(rows, ","))),
        ["gzip in blocks"] = rows => [.. Gzip(Utf8(Join(rows[..2], ","))), .. Gzip(Utf8(Join(rows[2..], ",")))],
        ["xlsx"] = rows => Xlsx(("Notes", [["Read me"]]), ("Data", [["A title"], [], .. rows])),
    };

    public static TheoryData<string> Names => [.. Forms.Keys];

    /// <summary>Saves comma-separated text without quotes in another form.</summary>
    public static byte[] As(string form, string csv) => Forms[form](Cells(csv));

    public static string[][] Cells(string csv) => [.. csv.ReplaceLineEndings("\n").Trim('\n').Split('\n').Select(line => line.Split(','))];

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static T Read<T>(byte[] content, Func<string, T> read)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["data"], content);
        return read(folder["data"]);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(bytes);
        return packed.ToArray();
    }

    public static byte[] Xlsx(params (string Name, string[][] Rows)[] sheets) => Xlsx([.. sheets.Select(sheet => (sheet.Name, SheetData(sheet.Rows)))]);

    public static string SheetData(string[][] rows) => "<sheetData>" + string.Concat(rows.Select((row, r) =>
        $"<row r=\"{r + 1}\">" + string.Concat(row.Select((cell, c) => cell.Length == 0 ? ""
            : double.TryParse(cell, CultureInfo.InvariantCulture, out _) ? $"<c r=\"{(char)('A' + c)}{r + 1}\"><v>{cell}</v></c>"
            : $"<c r=\"{(char)('A' + c)}{r + 1}\" t=\"inlineStr\"><is><t>{SecurityElement.Escape(cell)}</t></is></c>")) + "</row>")) + "</sheetData>";

    public static byte[] Xlsx(List<(string Name, string Xml)> sheets, string settings = "")
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main", Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(Utf8(xml));
            }

            Add("xl/workbook.xml", $"<workbook xmlns=\"{Main}\" xmlns:r=\"{Links}\"><sheets>"
                + string.Concat(sheets.Select((sheet, i) => $"<sheet name=\"{sheet.Name}\" sheetId=\"{i + 1}\" r:id=\"r{i}\"/>")) + $"</sheets>{settings}</workbook>");
            Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + string.Concat(sheets.Select((_, i) => $"<Relationship Id=\"r{i}\" Type=\"{Links}/worksheet\" Target=\"worksheets/sheet{i + 1}.xml\"/>")) + "</Relationships>");
            for (int i = 0; i < sheets.Count; i++)
                Add($"xl/worksheets/sheet{i + 1}.xml", $"<worksheet xmlns=\"{Main}\">{sheets[i].Xml}</worksheet>");
        }

        return bytes.ToArray();
    }

    private static string Join(string[][] rows, string separator) => string.Concat(rows.Select(row => string.Join(separator, row) + "\n"));

    private static string[][] Each(string[][] rows, Func<string, string> change) => [.. rows.Select(row => row.Select(change).ToArray())];

    private static string[][] Commas(string[][] rows) => Each(rows, cell => double.TryParse(cell, CultureInfo.InvariantCulture, out _) ? cell.Replace('.', ',') : cell);

    private static string[][] Quoted(string[][] rows) => Each(rows, cell => $"\"{cell}\"");

    private static string[][] Spaced(string[][] rows) => Each(rows, cell => cell.Length == 0 ? "NA" : cell.Contains(' ', StringComparison.Ordinal) ? $"\"{cell}\"" : cell);

    private static string[][] Thousands(string[][] rows, string mark) =>
        Each(rows, cell => cell.All(char.IsAsciiDigit) ? Regex.Replace(cell, @"(?<=\d)(?=(\d{3})+$)", mark) : cell);
}
