namespace FitWave.IO;

/// <summary>Asks about labels that divide the rows into groups before they are pooled, but not about columns already settled.</summary>
internal sealed class RowGroups(StatedTable table, params IEnumerable<InputColumn> settled)
{
    /// <summary>It may number repeated assays, or populations that evolved side by side.</summary>
    private const string Replicate = "repl?|replicate|well|flask|line|lineage";

    private const string Assay =
        "assay|measurement|sample|id|batch|block|run|plate|operator|technical|barcode|file|date|notes?|comments?|clone";

    private const string Repeated = "they are repeated assays";

    // Pooling shows early if it shows at all, and remembering every row would cost as much as the table.
    private const int ValuesKept = 100_000, ColumnsCompared = 50, FewGroups = 12, GroupsOffered = 3;

    /// <summary>Groups differ clearly if they explain so many times the variance that chance would.</summary>
    private const double ClearRatio = 20;

    private readonly List<InputColumn> labels = [.. table.Unused.Except(settled).Where(one => IsLabel(table, one)).Take(ColumnsCompared)];
    private readonly List<Seen> seen = [];

    /// <summary>The mean of the later rows that are labelled as the ancestor's, if any are.</summary>
    public double? Ancestor { get; private set; }

    private List<InputColumn> Populations => table.Fields(CommonColumns.Population).ConvertAll(one => one.Column);

    public void Add(Row row, string population, double generation, double value)
    {
        if (generation != 0 && seen.Count < ValuesKept)
            seen.Add(new(row, population, generation, value));
    }

    /// <summary>Returns whether any rows are of one population and generation. Those should be repeated assays.</summary>
    public bool Check()
    {
        List<IGrouping<(string, double), Seen>> repeats =
            [.. seen.GroupBy(one => (one.Population, one.Generation)).Where(same => same.First().Row.Line != same.Last().Row.Line)];
        ILookup<double, Seen> generations = seen.ToLookup(one => one.Generation);
        List<InputColumn> varied = labels.FindAll(column => generations.Any(same => Varies(same, column)));

        // Numbers that were merely noted down, such as a dilution, differ now and then. Those of a treatment mostly do.
        bool IsNoted(InputColumn column) => table.Look(column).IsNumeric && !column.Has($"{CommonColumns.Treatment}|{Replicate}");
        var differing = varied.FindAll(one => repeats.Count(same => Varies(same, one)) * 2 > (IsNoted(one) ? repeats.Count : 0));
        List<InputColumn> unexplained = differing.FindAll(one => one.Has(CommonColumns.Treatment) || !one.Has($"{Replicate}|{Assay}"));
        InputColumn? ancestral = AskAboutAncestor(varied);
        List<InputColumn> named = varied.FindAll(column => column.Has(CommonColumns.Treatment) || column == ancestral);
        List<InputColumn> replicates = differing.FindAll(column => column.Has(Replicate));
        var clear = varied.Except(differing).Where(one => !one.Has($"{Assay}|repl?|replicate") && DiffersClearly(one)).Take(1);
        IEnumerable<InputColumn> chosen = named.Union(named is [] ? unexplained.OrderBy(one => table.Look(one).Distinct).Take(2) : []);
        Stops stops = unexplained.Count > 0 || ancestral is not null ? Stops.Reading : named.Count > 0 ? Stops.Fit : Stops.Nothing;
        if (chosen.Union(clear).ToList() is [_, ..] groups)
            AskWhichGroup(groups, unexplained, named is [] ? replicates : [], stops);
        if (unexplained.Count == 0 && differing.Count > 0)
            AskAboutAssays(replicates.Count > 0 ? replicates : differing);
        return repeats.Count > 0;
    }

    private static bool IsLabel(StatedTable table, InputColumn column) =>
        column.Name.Length > 0 && !column.Has($"fitness|{CommonColumns.Spread}")
        && (table.Look(column) is { IsNumeric: false } or { Repeats: true, Distinct: <= FewGroups }
            || (column.Has($"{CommonColumns.Treatment}|{Replicate}") && table.Look(column).Distinct <= ColumnsCompared));

    private static bool IsAncestor(string label) =>
        label.ToUpperInvariant() is "ANC" or "ANCESTOR" or "ANCESTRAL" or "PARENT" or "REFERENCE";

    private static bool Varies(IEnumerable<Seen> some, InputColumn column) =>
        some.Select(one => one.Row[column.Index]).Distinct(StringComparer.OrdinalIgnoreCase).Skip(1).Any();

    /// <summary>Returns the column that marks the ancestor's rows, if it is one of groups.</summary>
    private InputColumn? AskAboutAncestor(List<InputColumn> varied)
    {
        InputColumn? column = varied.Concat(Populations.Where(one => Varies(seen, one)))
            .Where(one => seen.Exists(value => IsAncestor(value.Row[one.Index])))
            .MinBy(one => seen.DistinctBy(value => value.Row[one.Index]).Count());
        if (column is null)
            return null;
        List<Seen> own = seen.FindAll(one => IsAncestor(one.Row[column.Index]));
        string label = own[0].Row[column.Index];
        Ancestor = own.Average(one => one.Value);
        seen.RemoveAll(one => IsAncestor(one.Row[column.Index]));
        Way Rows(string condition, string test) => new(condition, Statement.Where, table.Argument(column) + test);
        bool hasGroups = varied.Contains(column) && Varies(seen, column);
        Way[] ways = [Rows("those are to be left out", $"!={label}"), Rows("those did evolve", "=*")];
        if (!table.Chosen.Contains(column))
            table.Ask($"the rows {UserText.Quote(label)} of column {column} seem to be the ancestor's", hasGroups ? ways[..1] : ways);
        return hasGroups ? column : null;
    }

    private void AskWhichGroup(List<InputColumn> chosen, List<InputColumn> unexplained, List<InputColumn> replicates, Stops stops)
    {
        Way rest = table.Ignoring($"column {ColumnChoice.List(unexplained.Except(chosen))} does not matter", unexplained.Except(chosen));
        IEnumerable<Way> each = seen.GroupBy(one => string.Join('\n', chosen.Select(column => one.Row[column.Index])))
            .OrderByDescending(group => group.Count()).Take(GroupsOffered).Select(group => table.Keeping(group.First().Row, chosen));
        Way[] ways =
        [
            .. each.Select(way => rest.Statements is [] ? way : way.And(rest)),
            .. unexplained.Take(1).Select(_ => Separately(replicates.Count > 0 ? replicates : unexplained)),
            table.Ignoring(unexplained.Count > 0 ? Repeated : "they are to be pooled", chosen.Union(unexplained)),
        ];
        string rows = unexplained.Count > 0 ? "rows of one population and generation differ in" : "groups that differ would be pooled: see";
        table.Open.Add(new($"{rows} column {ColumnChoice.List(unexplained.Union(chosen))}", ways, stops, "several_groups"));
    }

    private void AskAboutAssays(List<InputColumn> columns)
    {
        bool isSure = !columns[0].Has(Replicate)
            || table.Fields(CommonColumns.Population).Exists(one => one.IsStated || one.Column.Is(CommonColumns.Population.Sure[0]));
        string problem = $"rows of one population and generation differ in column {ColumnChoice.List(columns)}";
        table.Open.Add(isSure
            ? new($"{problem}, and were read as repeated assays", [Separately(columns)], Stops.Nothing, "repeated_assays")
            : new(problem, [Separately(columns), table.Ignoring(Repeated, columns)], Stops.Fit, "replicates_or_populations"));
    }

    private Way Separately(List<InputColumn> columns) => new(
        "they evolved separately", "population",
        string.Join('+', Populations.Union(columns).OrderBy(one => one.Index).Select(table.Argument)));

    /// <summary>An analysis of variance, of each value's distance from the mean of its generation.</summary>
    private bool DiffersClearly(InputColumn column)
    {
        var means = seen.GroupBy(one => one.Generation).ToDictionary(same => same.Key, same => same.Average(one => one.Value));
        double[][] groups =
            [.. seen.GroupBy(one => one.Row[column.Index], one => one.Value - means[one.Generation]).Select(all => all.ToArray())];
        double between = groups.Sum(values => values.Length * Math.Pow(values.Average(), 2));
        double within = groups.Sum(values => values.Sum(value => value * value)) - between;
        return groups.Length > 1 && groups.Length * 2 <= seen.DistinctBy(one => one.Population).Count()
            && between * (seen.Count - groups.Length) > ClearRatio * within * (groups.Length - 1);
    }

    private readonly record struct Seen(Row Row, string Population, double Generation, double Value);
}
