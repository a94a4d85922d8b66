using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>What the first cells of a column show about it, whatever it is called.</summary>
internal sealed partial class ColumnLook
{
    private const int ValuesShown = 4, LongestShown = 24;

    private readonly List<string> cells;
    private readonly List<double> numbers;

    public ColumnLook(IEnumerable<string> sample)
    {
        cells = [.. sample.Where(cell => !NumberText.IsMissing(cell))];
        var nonZero = cells.Where(cell => cell.Any(char.IsAsciiDigit) && NumberText.ReadEither(cell) != 0);
        List<Match> parts = [.. nonZero.Select(cell => Affixed().Match(cell))];
        string Common(string group) => parts.Select(part => part.Groups[group].Value).Distinct().ToList() is [string only] ? only : "";
        (Prefix, Unit) = (Common("prefix"), Common("unit"));
        cells = cells.ConvertAll(cell => Digits(cell, hasPrefix: false));
        numbers = [.. cells.Select(NumberText.ReadEither).OfType<double>()];
    }

    /// <summary>What stands before every number but 0, such as the G of G40; otherwise empty.</summary>
    public string Prefix { get; }

    /// <summary>What stands after every number but 0, such as cM or %; otherwise empty.</summary>
    public string Unit { get; }

    public bool IsEmpty => cells.Count == 0;

    public bool HasNumbers => numbers.Count > 0 || cells.Contains(UncalculatedCells.Text);

    public bool IsNumeric => numbers.Count * 2 > cells.Count;

    /// <summary>Whether it holds numbers, of which none is a fraction with either decimal mark.</summary>
    public bool IsWhole => IsNumeric && numbers.TrueForAll(double.IsInteger) && !cells.Exists(cell => NumberText.Read(cell, ',') % 1 > 0);

    public bool IsFractional => IsNumeric && !IsWhole;

    /// <summary>Whether it has a fraction that cannot be thousands.</summary>
    public bool HasPlainFraction =>
        cells.Exists(cell => !(NumberText.Read(cell, '.') % 1 == 0 || NumberText.Read(cell, ',') % 1 == 0)) && IsFractional;

    public double Largest => numbers.DefaultIfEmpty().Max(Math.Abs);

    public int Distinct => cells.Distinct().Count();

    /// <summary>Whether its values recur, as the labels of groups do.</summary>
    public bool Repeats => Distinct * 3 <= cells.Count * 2;

    /// <summary>Whether it seldom falls, as positions along chromosomes do.</summary>
    public bool Rises => IsNumeric && numbers.Zip(numbers.Skip(1)).Count(pair => pair.Second < pair.First) * 4 <= numbers.Count;

    public bool HoldsLists => cells.Count(NumberText.IsList) * 2 > cells.Count;

    /// <summary>A cell without the unit and, if it may have one, the prefix.</summary>
    public string Digits(string cell, bool hasPrefix) =>
        hasPrefix && Prefix.Length > 0 && cell.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) ? cell[Prefix.Length..]
        : Unit.Length > 0 && cell.EndsWith(Unit, StringComparison.Ordinal) ? cell[..^Unit.Length].TrimEnd() : cell;

    public override string ToString() => IsEmpty ? "(empty)"
        : string.Join(", ", cells.Distinct().Take(ValuesShown).Select(one => one.Length > LongestShown ? one[..LongestShown] + "..." : one))
            + (Distinct > ValuesShown ? ", ..." : "");

    [GeneratedRegex(@"^((?<prefix>\p{L}+[ _.-]?)[0-9][0-9.,]*|-?[0-9][0-9.,]* ?(?<unit>%|cM|[kM]?bp?|gen\p{L}*|days?|[kK]))$")]
    private static partial Regex Affixed();
}
