using System.Collections.Frozen;
using System.Globalization;
using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>What the text of one cell can mean as a number, before its column is consulted.</summary>
internal static partial class NumberText
{
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly FrozenSet<string> MissingWords = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "", "NA", "N/A", "N.A.", "<NA>", "NaN", "ND", "N.D.", "null", "none", "missing", ".", "-", "--", "?",
        "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!");

    public static bool IsMissing(string cell) => MissingWords.Contains(cell);

    public static bool IsNumber(string cell) => ReadEither(cell) is not null;

    /// <summary>The value with a decimal point, or else with a decimal comma.</summary>
    public static double? ReadEither(string cell) => Read(cell, '.') ?? Read(cell, ',');

    /// <summary>Whether a cell that is no number holds several, such as "0.12 0.14" or "A 0.12, B 0.14".</summary>
    public static bool IsList(string cell) =>
        !IsNumber(cell) && cell.Split(' ', ';', '|', '[', ']', '(', ')').Count(part => IsNumber(part.TrimEnd(','))) > 1;

    /// <returns>The value if <paramref name="mark"/> is the decimal mark, or null if the text is then no finite number.</returns>
    public static double? Read(string cell, char mark)
    {
        if (cell.Length == 0 || !(char.IsAsciiDigit(cell[^1]) || cell[^1] == '.'))
            return null;
        char other = mark == '.' ? ',' : '.';
        if (cell.AsSpan().ContainsAny(other, ' ', '\''))
        {
            var grouped = Grouped().Match(cell);
            if (!grouped.Success || grouped.Groups["group"].ValueSpan[0] == mark || grouped.Groups["mark"].ValueSpan.Contains(other))
                return null;
            cell = cell.Replace(grouped.Groups["group"].Value, "", StringComparison.Ordinal);
        }

        bool parses = double.TryParse(cell.Replace(mark, '.'), Plain, CultureInfo.InvariantCulture, out double value);
        return parses && double.IsFinite(value) ? value : null;
    }

    /// <summary>Writes a number that is known exactly so that it cannot be taken for thousands.</summary>
    public static string Unambiguous(double value)
    {
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        return text.Contains('.', StringComparison.Ordinal) && Read(text, ',') is not null ? text + "0" : text;
    }

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<group>[.,' ])[0-9]{3}(\k<group>[0-9]{3})*((?<mark>[.,])[0-9]+)?$")]
    private static partial Regex Grouped();
}
