using static FitWave.IO.CommonColumns;
using static FitWave.IO.DatedColumns;
using static FitWave.IO.FitnessColumns;
using static FitWave.IO.NumberText;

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

    private static readonly Way EndPoints = new($"all are end points at generation 1000 {OwnNumber}", Statement.AtGeneration, "1000");

    private readonly StatedTable table;

    public FitnessLayout(StatedTable table)
    {
        this.table = table;

        // In "generation, 0, 500, 1000", the first cell may name the row and not its column.
        InputColumn first = table.Text.Columns[0];
        bool AreNames() => table.Look(first) is { IsNumeric: false } look && look.Distinct == table.Text.Sample.Count
            && table.Unused.Contains(first);
        if (AreNames() && HasDatedHeader)
            table.Take(first, Population);
        Generation = table.Find(CommonColumns.Generation);
        List<Field> stated = table.Fields(Fitness);
        if (stated.Count < 2 || Generation is null)
            FindPopulation();
        if (Generation is null && Populations is [] && AreNames() && !first.Has(CommonColumns.Generation.Likely))
            table.Take(first, Population);
        List<ValueColumn>? wide = stated.Count > 0 ? FromStated(stated) : Generation is null ? DatedUnasked() : PopulationsUnasked();
        if (wide is null && table.Unused.Find(column => column.Has("fitness") && table.Look(column).HoldsLists) is { } listed)
            throw table.Refuse($"the cells of column {listed} each hold several numbers. Reshape the table, so that each has its own row.");
        if (table.AtGeneration is null && wide?[0].Generation is null)
            table.Need(CommonColumns.Generation, EndPoints);
        if (wide is null)
            table.Need(Fitness);
        table.Settle();
        Values = wide ?? [new(table.Find(Fitness)!)];
    }

    public Field? Generation { get; }

    public List<Field> Populations => table.Fields(Population);

    public List<ValueColumn> Values { get; }

    private bool HasDatedHeader =>
        table.Text.Columns.Count > 2 && table.Text.Columns.Skip(1).All(one => GenerationOf(one) % 5 == 0);

    private void FindPopulation()
    {
        if (table.Find(Population) is not { IsStated: false } found)
            return;
        bool TellsApart(InputColumn origin) => table.Text.Rows().Select(row => (Label: row[found.Column.Index], row[origin.Index]))
            .Distinct().CountBy(pair => pair.Label).Any(label => label.Value > 1);
        bool IsOrigin(InputColumn column) => column.Is(Origin) || (column.Is("plate") && found.Column.Is("well"));
        foreach (InputColumn origin in table.Unused.Where(IsOrigin).Where(TellsApart).Append(found.Column))
            table.Take(origin, Population);
    }

    private List<ValueColumn> FromStated(List<Field> stated)
    {
        List<InputColumn> columns = stated.ConvertAll(field => field.Column);
        bool isTimed = stated.Count > 1 && table.UnitOf(CommonColumns.Generation) is not null;
        bool areDated = columns.TrueForAll(column => (isTimed ? TimeOf(column) : GenerationOf(column)) is not null);
        bool areTimes = stated.Count > 1 && Generation is null && columns.TrueForAll(column => column.Has(Time));
        if (areTimes && !isTimed)
            table.Open.Add(new("the columns of fitness count days or transfers",
                new Field(table, columns[0], CommonColumns.Generation).UnitChoices(), Code: CommonColumns.Generation.Key));
        bool areAssays = table.AtGeneration is not null && !areTimes
            && (stated.Count == 1 || MayBeReplicates(columns, table.Text.Columns.Count));
        if (Generation is null && areDated && !areAssays)
            return ByGeneration(columns, stated);

        // Beside a column of populations, the columns are repeated assays.
        return stated.Count > 1 && Populations is [] ? ByPopulation(stated) : stated.ConvertAll(field => new ValueColumn(field));
    }

    private List<ValueColumn>? DatedUnasked()
    {
        List<InputColumn> numeric = table.Unused.FindAll(column => table.Look(column) is { HasNumbers: true } or { IsEmpty: true });
        List<InputColumn> dated = Among(numeric);
        if (table.Unused.Exists(column => TimeOf(column) is null && column.Has(CommonColumns.Generation.Likely)))
            return null;
        if (dated.Count < 2)
        {
            // Columns such as T0 and T100 may hold the fitness at those times.
            Way[] series =
            [
                .. numeric.Where(column => TimeOf(column) is not null && table.AtGeneration is null)
                    .CountBy(column => Pattern(column, numeric.Count)).Where(same => same.Value > 1)
                    .Select(same => new Way($"the columns {same.Key} hold the fitness at their times", Fitness.Key, same.Key)
                        .And(new($"those count in units of 1 generation {OwnNumber}", Statement.GenerationsPerUnit, "1"))),
            ];
            bool isNamed = numeric.Exists(column => Fitness.Rank(column) > 0 && TimeOf(column) is null);
            return series is [] || isNamed ? null : throw table.Refuse("no column is plainly the generation.", [.. series, EndPoints]);
        }

        if (MayBeReplicates(dated, dated.Count))
        {
            Way assays = new("they are repeated assays", Fitness.Key, dated.Select(table.Argument));
            Way generations = assays with { Condition = "they are generations" };
            Way[] ways = table.AtGeneration is null ? [assays.And(EndPoints), generations] : [assays];
            throw table.Refuse($"columns {ColumnChoice.List(dated)} may be generations or replicates.", ways);
        }

        List<ValueColumn> values = ByGeneration(dated, TakeUnasked(dated, "the fitness at a generation"));
        return Patterns(dated) is not [_, _, ..] patterns ? values : throw table.Refuse(
            "each generation has columns of several kinds. Choose one, or give several if they are repeated assays.",
            [.. patterns.OrderByDescending(pattern => new InputColumn(0, pattern).Has("(fitness|s|w)$"))
                .Select(pattern => new Way($"the columns {pattern} hold the fitness", Fitness.Key, pattern))]);
    }

    /// <summary>Columns of any names are populations only if each generation has one row, and they start alike.</summary>
    private List<ValueColumn>? PopulationsUnasked()
    {
        ColumnLook generations = table.Look(Generation!.Column);
        bool IsFitness(ColumnLook look) =>
            (look.HasNumbers || (look.IsEmpty && !table.Text.SampleIsWhole)) && !(look.IsWhole && look.Largest > 1);
        List<InputColumn> columns = table.Unused.FindAll(one => one.Name.Length > 0 && !one.Has(Measure) && IsFitness(table.Look(one)));
        if (columns is [] || Populations is not [] || generations.Repeats || table.Unused.Exists(column => Fitness.Rank(column) > 0))
            return null;
        Row first = table.Text.Sample.MinBy(row => ReadEither(Generation.Digits(row[Generation.Column.Index])) ?? double.MaxValue);
        double[] starts = [.. columns.Select(column => ReadEither(first[column.Index])).OfType<double>().DefaultIfEmpty().Order()];
        string? doubt = HasDatedHeader ? "the generations may run down the first column or along the header"
            : generations.Distinct > MostAssayedGenerations && columns.Count <= FewPopulations
                ? "so many generations of so few are no experiment"
            : starts[^1] - starts[0] > AlikeAtStart * Math.Max(1, Math.Abs(starts[starts.Length / 2])) ? "they do not start alike"
            : null;
        Way[] others = HasDatedHeader ? [new("the generations run along the header", Population.Key, "#1")] : table.Choices(Fitness);
        return doubt is null ? ByPopulation(TakeUnasked(columns, "a population")) : throw table.Refuse(
            $"no column is plainly the fitness. Columns {ColumnChoice.List(columns)} could be populations, but {doubt}.",
            [new("each is a population", Fitness.Key, columns.Select(table.Argument)), .. others]);
    }

    private List<Field> TakeUnasked(List<InputColumn> columns, string meaning)
    {
        List<Field> fields = columns.ConvertAll(column => table.Take(column, Fitness));
        if (table.Unused.FindAll(column => table.Look(column).HasNumbers) is [_, ..] unread)
            table.Warn("unread_column", $"column {ColumnChoice.List(unread)} was not taken for {meaning}.");
        return fields;
    }

    private List<ValueColumn> ByPopulation(List<Field> fields)
    {
        if (fields.Find(field => field.Column.Name == UncalculatedCells.Text) is { } unnamed)
            throw table.Refuse($"the name of column {table.Argument(unnamed.Column)} cannot be read. {UncalculatedCells.Advice}");
        table.Note("wide_table", "Each column of fitness is one population.");
        return fields.ConvertAll(field => new ValueColumn(field, field.Column.Name.Length > 0 ? field.Column.Label : $"{field.Column}"));
    }

    private List<ValueColumn> ByGeneration(List<InputColumn> columns, List<Field> fields)
    {
        if (columns.Find(column => HasTwoNumbers(column, table.Text.Columns.Count)) is { } both)
            throw table.Refuse($"the generation of column {both} could be {UserText.Quote(both.Group)} or {UserText.Quote(both.Name)}. "
                + "Write 'gen' before each generation in the header, as in 'gen 500'.");
        table.Note("wide_table", "Each column of fitness is of the generation in its name.");
        double unit = table.UnitOf(CommonColumns.Generation) ?? 1;
        return fields.ConvertAll(field => new ValueColumn(field, Generation: TimeOf(field.Column) * unit));
    }
}
