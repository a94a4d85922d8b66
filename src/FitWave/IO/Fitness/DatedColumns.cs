using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>The columns of a wide table whose names hold their generations.</summary>
internal static partial class DatedColumns
{
    private const string Grouped = @"([0-9]{1,3}([.,][0-9]{3})+|(?<![a-z0-9])[0-9]{1,3}( [0-9]{3})+)(?![0-9])";
    private const string Number = $@"(?<number>{Grouped}|[0-9]+([.,][0-9]+)?(e\+?[0-9]+)?)(?<kilo>k(?![a-z]))?";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>The generation in a header such as <c>500</c>, <c>X500</c>, <c>Gen500_s</c>, or <c>500 gen</c> above several.</summary>
    public static double? GenerationOf(InputColumn column) =>
        Read(Stated().Match(column.Group)) ?? Read(Stated().Match(column.Name))
        ?? (IsUnderTime(column) ? null : Read(Bare().Match(column.Group)) ?? Read(Bare().Match(column.Name)));

    /// <summary>The generation, or else the only number in a name or in a time such as <c>Day 10</c> above it.</summary>
    public static double? TimeOf(InputColumn column) =>
        GenerationOf(column) ?? (IsUnderTime(column) ? OnlyNumber(column.Group) : null) ?? OnlyNumber(column.Label);

    /// <summary>Whether both rows of a header have bare numbers, and the lower one is too large to count assays.</summary>
    public static bool HasTwoNumbers(InputColumn column, int mostAssays) =>
        Bare().IsMatch(column.Group) && Read(Bare().Match(column.Name)) > mostAssays;

    /// <summary>Columns 1, 2, 3 are more likely replicates than the first generations.</summary>
    public static bool MayBeReplicates(List<InputColumn> columns, int mostAssays) =>
        columns.TrueForAll(column => !Stated().IsMatch(column.Label) && TimeOf(column) <= mostAssays);

    /// <summary>The columns that may hold the fitness at a generation: no errors, and no means beside their assays.</summary>
    public static List<InputColumn> Among(IEnumerable<InputColumn> columns)
    {
        List<InputColumn> dated =
            [.. columns.Where(column => GenerationOf(column) is not null && !new InputColumn(0, column.Label).Has(CommonColumns.Spread))];

        // An assay X2 that no generation spans is not generation 2.
        HashSet<string> assays = [.. dated.Where(column => column.Group.Length > 0).Select(column => column.Name)];
        dated.RemoveAll(column => column.Group.Length == 0 && assays.Contains(column.Name));
        return dated.FindAll(column => !column.Is(CommonColumns.Summary)) is [_, ..] plain ? plain : dated;
    }

    /// <summary>The kinds of column that one generation has. Several columns are repeated assays only if they are of one kind.</summary>
    public static List<string> Patterns(List<InputColumn> dated)
    {
        List<IGrouping<double?, InputColumn>> generations = [.. dated.GroupBy(GenerationOf)];
        int mostAssays = generations.Max(group => group.Count());
        return generations.Select(same => same.Select(one => Pattern(one, mostAssays)).Distinct().ToList()).MaxBy(kinds => kinds.Count)!;
    }

    /// <summary>
    /// What a column measures: a pattern that also matches it at other generations, and in other assays.
    /// A number that is too large to count assays, such as the 37 of <c>s_37C_gen500</c>, is part of what it measures.
    /// </summary>
    public static string Pattern(InputColumn column, int mostAssays)
    {
        double? time = TimeOf(column);
        string Open(string text) => AnyNumber().Replace(text, one => Read(one) == time || Read(one) <= mostAssays ? "*" : one.Value);
        return column.Group.Length == 0 ? Open(column.Name) : $"{Open(column.Group)} {(column.Name.Length == 1 ? "*" : Open(column.Name))}";
    }

    private static bool IsUnderTime(InputColumn column) =>
        column.Group.Length > 0 && new InputColumn(0, column.Group).Has($"{CommonColumns.Time}|time|t");

    private static double? OnlyNumber(string text) => AnyNumber().Matches(text) is [var only] ? Read(only) : null;

    private static double? Read(Match match)
    {
        if (!match.Success)
            return null;
        string number = match.Groups["number"].Value;
        // With decimal commas, 1.000 is a thousand; no one names a generation by three decimals.
        return NumberText.Read(number, Thousands().IsMatch(number) ? ',' : '.') * (match.Groups["kilo"].Success ? 1000 : 1);
    }

    [GeneratedRegex($@"((?<![a-z])gen(eration)?s?|^g(?=[0-9]+[ _.])|[a-z][ _.]g)[ _.:=-]*{Number}"
        + $@"|(?<![a-z0-9]){Number}[ _.-]*gen(eration)?s?(?![a-z])", Options)]
    private static partial Regex Stated();

    [GeneratedRegex($@"^((fitness|g|x|w|s)[ _.]*)?{Number}$", Options)]
    private static partial Regex Bare();

    [GeneratedRegex(Number, Options)]
    private static partial Regex AnyNumber();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}\.[0-9]{2}0$|,[0-9]{1,2}$")]
    private static partial Regex Thousands();
}
