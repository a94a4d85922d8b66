using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace FitWave.IO;

/// <summary>
/// Finds the formulas of a worksheet that no spreadsheet has calculated. Libraries that write workbooks save them with no value,
/// or with 0 and a request to calculate on opening; read as they stand, they would pass for missing values or for zeros.
/// </summary>
internal static class UncalculatedCells
{
    public const string Text = "=formula";

    public const string Advice = "It is a formula with no saved result. Open the file in a spreadsheet program, and save it from there.";

    /// <summary>Their rows and columns, from 0, in the order of the file.</summary>
    public static IEnumerable<(int Row, int Column)> Find(ZipArchive archive, string sheet)
    {
        string? link = Attribute(archive, "workbook.xml", "sheet", xml => xml["name"] == sheet, "id");
        string? target = Attribute(archive, "workbook.xml.rels", "Relationship", xml => xml["Id"] == link, "Target");
        bool zeroIsStandIn = Attribute(archive, "workbook.xml", "calcPr", _ => true, "fullCalcOnLoad") is "1" or "true";
        using XmlReader? xml = target is null ? null : Open(archive, target.TrimStart('/'));
        (int row, int column, bool isText, bool waits) = (-1, -1, false, false);
        while (xml is not null && xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "row"):
                    (row, column) = (xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) - 1 : row + 1, -1);
                    break;
                case (XmlNodeType.Element, "c"):
                    (column, isText) = (xml["r"] is { } place ? ColumnOf(place) : column + 1, xml["t"] is "str" or "inlineStr");
                    break;
                case (XmlNodeType.Element, "f"):
                    waits = true;
                    break;
                case (XmlNodeType.Element, "v" or "is") when isText:
                    // Text may rightly be empty.
                    waits = false;
                    break;
                case (XmlNodeType.Element, "v") when waits && !xml.IsEmptyElement && xml.Read():
                    waits = xml.Value.Length == 0 || (zeroIsStandIn && xml.Value == "0");
                    break;
                case (XmlNodeType.EndElement, "c") when waits:
                    waits = false;
                    yield return (row, column);
                    break;
            }
        }
    }

    private static int ColumnOf(string place) =>
        place.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (column, letter) => (26 * column) + letter - 'A' + 1) - 1;

    private static string? Attribute(ZipArchive archive, string part, string element, Func<XmlReader, bool> wanted, string name)
    {
        using XmlReader? xml = Open(archive, part);
        while (xml is not null && xml.Read())
        {
            bool isWanted = xml.NodeType == XmlNodeType.Element && xml.LocalName == element && wanted(xml);
            while (isWanted && xml.MoveToNextAttribute())
            {
                if (xml.LocalName == name)
                    return xml.Value;
            }
        }

        return null;
    }

    private static XmlReader? Open(ZipArchive archive, string part) => archive.Entries
        .Where(entry => $"/{entry.FullName.Replace('\\', '/')}".EndsWith($"/{part}", StringComparison.OrdinalIgnoreCase))
        .Select(entry => XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true })).FirstOrDefault();
}
