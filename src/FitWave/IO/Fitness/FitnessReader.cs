using FitWave.Models;

namespace FitWave.IO;

/// <summary>Turns the rows of a table into measurements.</summary>
internal sealed class FitnessReader
{
    private const double GenerationRounding = 1e-9;

    private readonly StatedTable table;
    private readonly FitnessLayout layout;
    private readonly FitnessScaling scaling;
    private readonly RowGroups groups;
    private readonly RowFilter implied;
    private readonly List<Field> labels;
    private readonly HashSet<string> populations = [];
    private readonly List<FitnessMeasurement> values = [];
    private readonly List<int> lines = [];
    private readonly LineTally missing = new();

    /// <param name="table">The table.</param>
    /// <param name="startIsFree">Whether a fit was asked to find the ancestor's value, or to subtract each population's start.</param>
    public FitnessReader(StatedTable table, bool startIsFree = false)
    {
        (this.table, layout) = (table, new FitnessLayout(table));
        (scaling, groups, labels) = (new FitnessScaling(table, startIsFree), new RowGroups(table), layout.Populations);
        implied = new RowFilter(table, table.Source.NameOf(Statement.Where), table.Source.Conditions, table.Implied);
    }

    public FitnessTable Read()
    {
        foreach (Row row in table.Rows())
            layout.Values.ForEach(column => Add(row, column));
        implied.Report(table.Notices, "value");
        HashSet<string> averages = labels.Count == 0 ? [] : PopulationLabels.Averages(populations);
        HashSet<int> dropped = [.. lines.Where((_, i) => averages.Contains(values[i].Population))];
        dropped.Order().ToList().ForEach(table.Summaries.Add);
        values.RemoveAll(value => averages.Contains(value.Population));
        lines.RemoveAll(dropped.Contains);
        if (values.Count == 0)
            table.Ask($"there is no fitness {(table.AtGeneration is double at ? $"at generation {Format.Exact(at)}" : "in the chosen rows")}");
        AskAboutPopulations();
        FitnessScale? scale = values.Count == 0 ? null : scaling.Convert(values, groups.Ancestor);
        table.Settle();
        if (missing.Count > 0)
            table.Warn("missing_values", $"skipped {missing.Describe(layout.Values.Count == 1 ? "row" : "cell")} with no fitness value.");
        return new FitnessTable(values, scale, scaling.Unsettled) { Skipped = missing.Count, Notices = table.Report(), Lines = lines };
    }

    private void AskAboutPopulations()
    {
        bool repeats = groups.Check();
        if (repeats && labels is [] && layout.Values[0].Population is null && table.Open is [])
        {
            const string Problem = "generations repeat, and no column says whether the rows are of one population or of several";
            table.Open.Add(new(Problem, table.Choices(CommonColumns.Population), Stops.Fit, "unlabelled_populations"));
        }

        List<InputColumn> unasked = [.. layout.Values.Where(one => one is { Population: not null, Field.IsStated: false }).Select(one => one.Field.Column)];
        if (unasked.CountBy(column => column.Label).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            string problem = $"several columns are named {UserText.Quote(twice)}. If they are different populations, rename them";
            table.Open.Add(new(problem, [new("they are repeated assays", "fitness", unasked.Select(table.Argument))], Stops.Fit, "repeated_column"));
        }

        PopulationLabels.AskAboutSlips(table, populations, values);
    }

    private void Add(Row row, ValueColumn column)
    {
        string cell = row[column.Field.Column.Index];

        // The ancestor may well be given exactly the value that means no change.
        if (NumberText.IsMissing(cell) || (table.IsCode(cell) && !(NumberText.ReadEither(cell) == scaling.NoChange && Generation(row, column) == 0)))
        {
            missing.Add(row.Line);
            return;
        }

        if (layout.Generation?.Lacks(row) == true || labels.Exists(label => label.Lacks(row)))
            return;
        double generation = Generation(row, column)!.Value;
        string population = column.Population ?? Population(row);
        if (Math.Abs(generation - table.AtGeneration ?? 0) > GenerationRounding * generation
            || (!implied.IsEmpty && !implied.Keeps(new Row(row.Line, [population, NumberText.Unambiguous(generation)]))))
            return;
        if (values.Count == InputLimits.Rows)
            throw table.Text.File.Error("the table has more than 10 million values, the most that FitWave reads.");

        // All the values of a population share one string.
        if (!populations.Add(population))
            populations.TryGetValue(population, out population!);
        values.Add(new FitnessMeasurement(population, generation, column.Field.Written(row)!.Value * column.Field.Unit!.Value));
        groups.Add(row, population, generation, values[^1].LogFitness);
        lines.Add(row.Line);
    }

    // Adding 0 makes -0 the same as 0.
    private double? Generation(Row row, ValueColumn column) => layout.Generation?.Number(row) + 0.0 ?? column.Generation ?? table.AtGeneration;

    private string Population(Row row) => labels switch
    {
        [] => layout.Generation is null ? $"row {UserText.Digits(row.Line)}" : "all",
        [Field only] => only.Label(row),
        _ => string.Join(' ', labels.Select(label => label.Label(row))),
    };
}
