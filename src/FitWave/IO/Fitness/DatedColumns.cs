using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>The columns of a wide table whose names hold their generations.</summary>
internal static partial class DatedColumns
{
    private const string Number = @"(?<number>[0-9]{1,3}([., ][0-9]{3})+(?![0-9])|[0-9]+([.,][0-9]+)?(e\+?[0-9]+)?)(?<kilo>k(?![a-z]))?";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>The generation in a header such as <c>500</c>, <c>X500</c>, <c>Gen500_s</c>, or <c>500 gen</c> above several columns.</summary>
    public static double? GenerationOf(InputColumn column) =>
        Read(Stated().Match(column.Group)) ?? Read(Stated().Match(column.Name)) ?? Read(Bare().Match(column.Group)) ?? Read(Bare().Match(column.Name));

    /// <summary>The only number in a name, whatever it counts.</summary>
    public static double? NumberIn(InputColumn column) => AnyNumber().Matches(column.Label) is [var only] ? Read(only) : null;

    /// <summary>Columns 1, 2, 3 are more likely replicates than the first generations.</summary>
    public static bool MayBeReplicates(List<InputColumn> columns, int tableWidth) =>
        columns.TrueForAll(column => !Stated().IsMatch(column.Label) && (GenerationOf(column) ?? NumberIn(column)) <= tableWidth);

    /// <summary>The columns that may hold the fitness at a generation: no errors, and no means beside the assays that they sum up.</summary>
    public static List<InputColumn> Among(IEnumerable<InputColumn> columns)
    {
        List<InputColumn> dated =
            [.. columns.Where(column => GenerationOf(column) is not null && !FitnessNames.IsSpread(new InputColumn(0, column.Label)))];
        // An assay X2 that no generation spans is not generation 2.
        HashSet<string> assays = [.. dated.Where(column => column.Group.Length > 0).Select(column => column.Name)];
        dated.RemoveAll(column => column.Group.Length == 0 && assays.Contains(column.Name));
        if (!dated.TrueForAll(FitnessNames.IsSummary))
            dated.RemoveAll(FitnessNames.IsSummary);
        return dated;
    }

    /// <summary>Several columns of one generation are repeated assays only if they measure the same thing.</summary>
    public static List<InputColumn> OfOneKind(TextTable table, List<InputColumn> dated)
    {
        if (dated.GroupBy(GenerationOf).FirstOrDefault(group => group.DistinctBy(Kind).Count() > 1) is not { } mixed)
            return dated;
        IEnumerable<string> choices = mixed.Select(Kind).Distinct().Select(kind => $"--fitness-column '{kind}'");
        throw table.File.Error($"columns {ColumnChoice.List(mixed)} are of one generation, but named differently. "
            + $"Choose one kind, or give several if they are repeated assays: {UserText.Some(choices)}.");
    }

    /// <summary>What a column measures: a pattern that also matches it at other generations, and in other assays.</summary>
    public static string Kind(InputColumn column) =>
        AnyNumber().Replace(column.Group.Length > 0 && column.Name.Length == 1 ? column.Group + " *" : column.Label, "*");

    private static double? Read(Match match)
    {
        if (!match.Success)
            return null;
        string number = match.Groups["number"].Value;
        // With decimal commas, 1.000 is a thousand; no one names a generation by three decimals.
        return NumberText.Read(number, Thousands().IsMatch(number) ? ',' : '.') * (match.Groups["kilo"].Success ? 1000 : 1);
    }

    [GeneratedRegex($@"((?<![a-z])gen(eration)?s?|^g(?=[0-9]+[ _.])|[a-z][ _.]g)[ _.:=-]*{Number}|(?<![a-z0-9]){Number}[ _.-]*gen(eration)?s?(?![a-z])", Options)]
    private static partial Regex Stated();

    [GeneratedRegex($@"^((fitness|g|x|w|s)[ _.]*)?{Number}$", Options)]
    private static partial Regex Bare();

    [GeneratedRegex(Number, Options)]
    private static partial Regex AnyNumber();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}\.[0-9]{2}0$|,[0-9]{1,2}$")]
    private static partial Regex Thousands();
}
