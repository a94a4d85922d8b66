using static FitWave.IO.FitnessColumns;

namespace FitWave.IO;

/// <summary>A column of fitness, with the population or generation that its header stands for in a wide table.</summary>
internal sealed record ValueColumn(Field Field, string? Population = null, double? Generation = null);

/// <summary>Tells a long table of fitness from one with a column for each population, or for each generation.</summary>
internal sealed class FitnessLayout
{
    /// <summary>No experiment assays so many generations of only a population or two.</summary>
    private const int MostAssayedGenerations = 150, FewPopulations = 2;

    /// <summary>Populations start within this share of each other, or this much log fitness.</summary>
    private const double AlikeAtStart = 0.3;

    private const string OwnNumber = "(put in your own number)";

    private readonly StatedTable table;
    private readonly bool hasEndPoints;

    public FitnessLayout(StatedTable table, bool hasEndPoints)
    {
        (this.table, this.hasEndPoints) = (table, hasEndPoints);
        TakeCornerAsPopulation();
        Generation = table.Find(CommonColumns.Generation);
        List<Field> stated = table.Fields(Fitness);
        if (stated.Count < 2 || Generation is null)
            FindPopulation();
        List<ValueColumn>? wide = stated.Count > 0 ? FromStated(stated) : Generation is null ? ByGenerationUnasked() : ByPopulationUnasked();
        if (wide is null && table.Unused.Find(column => column.Has("fitness") && table.Text.Look(column).HoldsLists) is { } listed)
            throw table.Refuse($"the cells of column {listed} each hold several numbers. Reshape the table, so that each has a row of its own.");
        Way endPoints = new($"all are end points at generation 1000 {OwnNumber}", Statement.AtGeneration, "1000");
        bool isTimed = hasEndPoints || wide?[0].Generation is not null;
        if (!isTimed && Generation is null && NumberedColumns().ToArray() is [_, ..] series)
            throw table.Refuse("no column is plainly the generation.", [.. series, .. Way.Combine([[endPoints]])]);
        table.Settle(isTimed ? null : table.Need(CommonColumns.Generation, endPoints), wide is null ? table.Need(Fitness) : null);
        Values = wide ?? [new(table.Find(Fitness)!)];
        InputColumn first = table.Text.Columns[0];
        if (Generation is null && Populations is [] && table.Unused.Contains(first) && table.Text.Look(first) is { IsNumeric: false } look
            && look.Distinct == table.Text.Sample.Count)
        {
            table.Take(first, CommonColumns.Population);
        }
    }

    public Field? Generation { get; }

    /// <summary>The columns that together name a population.</summary>
    public List<Field> Populations => table.Fields(CommonColumns.Population);

    public List<ValueColumn> Values { get; }

    /// <summary>In "generation, 0, 500, 1000", the first cell may name the row and not its column.</summary>
    private void TakeCornerAsPopulation()
    {
        IReadOnlyList<InputColumn> columns = table.Text.Columns;
        if (columns.Count < 3 || !table.Unused.Contains(columns[0]) || CommonColumns.Generation.Rank(columns[0]) == 0
            || !columns.Skip(1).All(column => DatedColumns.GenerationOf(column) % 5 == 0))
            return;
        if (table.Text.Look(columns[0]).HasNumbers)
        {
            throw table.Refuse("the generations may run down the first column or along the header.",
                [new("If they run down", "generation", "1"), new("If they run along", "population", "1")]);
        }

        table.Take(columns[0], CommonColumns.Population);
    }

    private void FindPopulation()
    {
        if (table.Find(CommonColumns.Population) is not { IsStated: false } found)
            return;
        bool TellsApart(InputColumn origin) => table.Text.Rows().Select(row => (Label: row[found.Column.Index], row[origin.Index]))
            .Distinct().CountBy(pair => pair.Label).Any(label => label.Value > 1);
        bool IsOrigin(InputColumn column) => column.Is(Origin) || (column.Is("plate") && found.Column.Is("well"));
        foreach (InputColumn origin in table.Unused.Where(IsOrigin).Where(TellsApart).Append(found.Column))
            table.Take(origin, CommonColumns.Population);
    }

    private List<ValueColumn> FromStated(List<Field> stated)
    {
        List<InputColumn> columns = [.. stated.Select(field => field.Column)];
        bool isTimed = stated.Count > 1 && table.UnitOf(CommonColumns.Generation) is not null;
        bool areDated = columns.TrueForAll(column => (isTimed ? DatedColumns.TimeOf(column) : DatedColumns.GenerationOf(column)) is not null);
        if (Generation is null && areDated && !(hasEndPoints && (stated.Count == 1 || DatedColumns.MayBeReplicates(columns, table.Text.Columns.Count))))
            return ByGeneration(stated);

        // Beside a column of populations, the columns are repeated assays.
        return stated.Count > 1 && Populations is [] ? ByPopulation(stated) : [.. stated.Select(field => new ValueColumn(field))];
    }

    private List<ValueColumn>? ByGenerationUnasked()
    {
        List<InputColumn> dated = DatedColumns.Among(table.Unused.Where(column => column.Group.Length == 0 || table.Text.Look(column).HasNumbers));
        if (dated.Count < 2 || table.Unused.Exists(column => column.Has(CommonColumns.Generation.Likely) && DatedColumns.TimeOf(column) is null))
            return null;
        RequireOneNumber(dated);
        Statement[] Naming(IEnumerable<string> names) => [.. names.Select(name => new Statement(Fitness.Key, name))];
        if (DatedColumns.MayBeReplicates(dated, dated.Count))
        {
            Statement[] all = Naming(dated.Select(table.Argument));
            Statement[] at = hasEndPoints ? [] : [new(Statement.AtGeneration, "1000")];
            Way assays = new($"If they are repeated assays of end points{(hasEndPoints ? "" : $" at generation 1000 {OwnNumber}")}", [.. all, .. at]);
            throw table.Refuse($"columns {ColumnChoice.List(dated)} may be generations or replicates.",
                hasEndPoints ? [assays] : [assays, new("If they are generations", all)]);
        }

        if (DatedColumns.Patterns(dated) is [_, _, ..] patterns)
        {
            throw table.Refuse("each generation has columns of several kinds. Choose one, or give several if they are repeated assays.",
                [.. patterns.Select(pattern => new Way($"For the columns {pattern}", Naming([pattern])))]);
        }

        List<Field> fields = [.. dated.Select(column => table.Take(column, Fitness))];
        if (table.Unused.FindAll(column => table.Text.Look(column).IsFractional) is [_, ..] unread)
            table.Warn("unread_column", $"column {ColumnChoice.List(unread)} is not named like the fitness at a generation, and was not read.");
        return ByGeneration(fields);
    }

    /// <summary>Columns of any names are populations only if each generation has one row, and they start alike.</summary>
    private List<ValueColumn>? ByPopulationUnasked()
    {
        ColumnLook generations = table.Text.Look(Generation!.Column);
        if (Populations is not [] || generations.Repeats || table.Unused.Exists(column => Fitness.Rank(column) > 0))
            return null;
        bool IsPopulation(InputColumn column) => column.Name.Length > 0 && !column.Has(Measure)
            && table.Text.Look(column) is var look && (look.HasNumbers || (look.IsEmpty && !table.Text.SampleIsWhole)) && !(look.IsWhole && look.Largest > 1);
        List<InputColumn> columns = table.Unused.FindAll(IsPopulation);
        Row first = table.Text.Sample.MinBy(row => NumberText.ReadEither(Generation.Digits(row[Generation.Column.Index])) ?? double.MaxValue);
        List<double> starts = [.. columns.Select(column => NumberText.ReadEither(first[column.Index])).OfType<double>().DefaultIfEmpty()];
        if (columns.Count == 0)
            return null;
        string? doubt = generations.Distinct > MostAssayedGenerations && columns.Count <= FewPopulations ? "so many generations of so few are no experiment"
            : starts.Max() - starts.Min() > AlikeAtStart * Math.Max(1, Math.Abs(starts.Order().ElementAt(starts.Count / 2))) ? "they do not start alike"
            : null;
        if (doubt is not null)
        {
            Statement[] all = [.. columns.Select(column => new Statement(Fitness.Key, table.Argument(column)))];
            throw table.Refuse($"no column is plainly the fitness. Columns {ColumnChoice.List(columns)} could be populations, but {doubt}.",
                [new("If each is a population", all), .. Way.Combine([table.Choices(Fitness)])]);
        }

        List<Field> fields = [.. columns.Select(column => table.Take(column, Fitness))];
        if (table.Unused.FindAll(column => !table.Text.Look(column).IsEmpty) is [_, ..] unread)
            table.Warn("unread_column", $"column {ColumnChoice.List(unread)} was not taken for a population.");
        return ByPopulation(fields);
    }

    private List<ValueColumn> ByPopulation(List<Field> fields)
    {
        if (fields.Find(field => field.Column.Name == UncalculatedCells.Text) is { } unnamed)
            throw table.Refuse($"the name of column {UserText.Digits(unnamed.Column.Index + 1)} cannot be read. {UncalculatedCells.Advice}");
        table.Notices.Note("wide_table", "Each column of fitness is one population.");
        return [.. fields.Select(field => new ValueColumn(field, Population: field.Column.Name.Length > 0 ? field.Column.Label : field.Column.ToString()))];
    }

    private void RequireOneNumber(List<InputColumn> dated)
    {
        if (dated.Find(column => DatedColumns.HasTwoNumbers(column, table.Text.Columns.Count)) is { } both)
        {
            throw table.Refuse($"the generation of column {UserText.Digits(both.Index + 1)} could be {UserText.Quote(both.Group)} "
                + $"or {UserText.Quote(both.Name)}. Write 'gen' before each generation in the header, as in 'gen 500'.");
        }
    }

    private List<ValueColumn> ByGeneration(List<Field> fields)
    {
        RequireOneNumber(fields.ConvertAll(field => field.Column));
        table.Notices.Note("wide_table", "Each column of fitness is of the generation in its name.");
        double unit = table.UnitOf(CommonColumns.Generation) ?? 1;
        return [.. fields.Select(field => new ValueColumn(field, Generation: DatedColumns.TimeOf(field.Column) * unit))];
    }

    /// <summary>Columns such as T0 and T100 may hold the fitness at those times.</summary>
    private IEnumerable<Way> NumberedColumns() => table.Unused.Exists(column => Fitness.Rank(column) > 0 && DatedColumns.TimeOf(column) is null) ? [] : table.Unused
        .Where(column => DatedColumns.TimeOf(column) is not null && table.Text.Look(column).IsNumeric && table.Fields(Fitness) is [])
        .GroupBy(column => DatedColumns.Pattern(column, table.Text.Columns.Count))
        .Where(series => series.Count() > 1)
        .Select(series => new Way(
            $"If the columns {series.Key} hold the fitness at their times, in units of 1 generation {OwnNumber}",
            new Statement(Fitness.Key, series.Key), new Statement(Statement.GenerationsPerUnit, "1")));
}
