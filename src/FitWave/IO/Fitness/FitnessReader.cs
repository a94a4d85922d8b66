using FitWave.Models;

namespace FitWave.IO;

/// <summary>Turns the rows of a table into measurements.</summary>
/// <remarks>The start is free if a fit was asked to find the ancestor's value, or to subtract each population's start.</remarks>
internal sealed class FitnessReader(StatedTable table, FitnessLayout layout, bool startIsFree)
{
    private const double GenerationRounding = 1e-9;

    private readonly FitnessScaling scaling = new(table, startIsFree);
    private readonly RowGroups groups = new(table);
    private readonly RowFilter implied = new(table, table.Source.NameOf(Statement.Where), table.Source.Conditions, table.Implied);
    private readonly List<Field> labels = layout.Populations;
    private readonly HashSet<string> populations = [];
    private readonly List<FitnessMeasurement> values = [];
    private readonly List<int> lines = [];
    private readonly LineTally missing = new();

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
            table.Ask($"there is no fitness {(table.AtGeneration is { } at ? $"at generation {Format.Exact(at)}" : "in the chosen rows")}");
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
        const string Unlabelled = "generations repeat, and no column says whether the rows are of one population or of several";
        if (repeats && labels is [] && layout.Values[0].Population is null && table.Open is [])
            table.Open.Add(new(Unlabelled, table.Choices(CommonColumns.Population), Stops.Fit, "unlabelled_populations"));
        var unasked = layout.Values.Where(one => one is { Population: not null, Field.IsStated: false }).Select(one => one.Field.Column);
        if (unasked.CountBy(column => column.Label).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            string problem = $"several columns are named {UserText.Quote(twice)}. If they are different populations, rename them";
            Way assays = new("they are repeated assays", "fitness", unasked.Select(table.Argument));
            table.Open.Add(new(problem, [assays], Stops.Fit, "repeated_column"));
        }

        PopulationLabels.AskAboutSlips(table, populations, values);
    }

    private void Add(Row row, ValueColumn column)
    {
        string cell = row[column.Field.Column.Index];

        // The ancestor may well be given exactly the value that means no change.
        bool isCode = table.IsCode(cell) && !(NumberText.ReadEither(cell) == scaling.NoChange && Generation(row, column) == 0);
        if (isCode || NumberText.IsMissing(cell))
            missing.Add(row.Line);
        else if (layout.Generation?.Lacks(row) != true && !labels.Exists(label => label.Lacks(row)))
            Add(row, column.Field, column.Population ?? Population(row), Generation(row, column)!.Value);
    }

    private void Add(Row row, Field fitness, string population, double generation)
    {
        if (Math.Abs(generation - table.AtGeneration ?? 0) > GenerationRounding * generation
            || (!implied.IsEmpty && !implied.Keeps(new Row(row.Line, [population, NumberText.Unambiguous(generation)]))))
            return;
        if (values.Count == InputLimits.Rows)
            throw table.Text.File.Error("the table has more than 10 million values, the most that FitWave reads.");

        // All the values of a population share one string.
        if (!populations.Add(population))
            populations.TryGetValue(population, out population!);
        values.Add(new FitnessMeasurement(population, generation, fitness.Written(row)!.Value * fitness.Unit!.Value));
        groups.Add(row, population, generation, values[^1].LogFitness);
        lines.Add(row.Line);
    }

    // Adding 0 makes -0 the same as 0.
    private double? Generation(Row row, ValueColumn of) => layout.Generation?.Number(row) + 0.0 ?? of.Generation ?? table.AtGeneration;

    private string Population(Row row) => labels switch
    {
        [] => layout.Generation is null ? $"row {UserText.Digits(row.Line)}" : "all",
        [Field only] => only.Label(row),
        _ => string.Join(' ', labels.Select(label => label.Label(row))),
    };
}
