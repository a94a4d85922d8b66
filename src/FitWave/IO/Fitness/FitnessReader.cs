using FitWave.Models;

namespace FitWave.IO;

/// <summary>Turns the rows of a table into measurements.</summary>
internal sealed class FitnessReader
{
    private const double GenerationRounding = 1e-9;

    private readonly StatedTable table;
    private readonly double? atGeneration;
    private readonly FitnessLayout layout;
    private readonly FitnessScaling scaling;
    private readonly Pooling pooling;
    private readonly RowFilter implied;
    private readonly List<Field> labels;
    private readonly List<FitnessMeasurement> measurements = [];
    private readonly List<int> lines = [];
    private readonly LineTally missing = new();

    private FitnessReader(StatedTable table, bool startIsFree)
    {
        this.table = table;
        TableSource source = table.Source;
        atGeneration = source.Number(Statement.AtGeneration, source.Last(Statement.AtGeneration), mayBeZero: true);
        layout = new FitnessLayout(table, hasEndPoints: atGeneration is not null);
        scaling = new FitnessScaling(table, startIsFree);
        pooling = new Pooling(table, layout);
        implied = new RowFilter(table, source.NameOf(Statement.Where), [source.All(Statement.Where), source.AlsoWhere], table.Implied);
        labels = layout.Populations;
    }

    /// <param name="source">The table.</param>
    /// <param name="file">Its file, if that is open already.</param>
    /// <param name="startIsFree">Whether a fit was asked to find the ancestor's value, or to subtract each population's start.</param>
    public static FitnessTable Read(TableSource source, InputFile? file = null, bool startIsFree = false) =>
        new FitnessReader(new StatedTable(file ?? source.Open(), source, FitnessColumns.Kind), startIsFree).Read();

    private FitnessTable Read()
    {
        foreach (Row row in table.Rows())
            layout.Values.ForEach(column => Add(row, column));
        implied.Report(table.Notices, "value");
        if (measurements.Count == 0)
        {
            string where = atGeneration is double at ? $"at generation {Format.Exact(at)}" : "in the rows that were chosen";
            throw table.Refuse($"column {ColumnChoice.List(layout.Values.Select(value => value.Field.Column))} has no value {where}.");
        }

        DropAverages();
        pooling.Check(measurements, lines);
        if (missing.Count > 0)
            table.Warn("missing_values", $"skipped {missing.Describe(layout.Values.Count == 1 ? "row" : "cell")} with no fitness value.");
        FitnessScale? scale = scaling.Convert(measurements);
        return new FitnessTable(measurements, scale, scaling.Unsettled) { Skipped = missing.Count, Notices = table.Report(), Lines = lines };
    }

    private void Add(Row row, ValueColumn column)
    {
        string cell = row[column.Field.Column.Index];
        bool isCode = table.IsCode(cell);

        // The ancestor may well be given exactly the value that means no change.
        if (NumberText.IsMissing(cell) || (isCode && !(NumberText.ReadEither(cell) == scaling.NoChange && Generation(row, column) == 0)))
        {
            missing.Add(row.Line);
            return;
        }

        double generation = Generation(row, column);
        if (atGeneration is double only && Math.Abs(generation - only) > GenerationRounding * only)
            return;
        string population = column.Population ?? Population(row);
        if (!implied.IsEmpty && !implied.Keeps(new Row(row.Line, [population, NumberText.Unambiguous(generation)])))
            return;
        if (measurements.Count == InputLimits.Rows)
            throw table.Text.File.Error("the table has more than 10 million values, the most that FitWave reads.");
        double value = column.Field.Written(row)!.Value * column.Field.Unit!.Value;
        measurements.Add(new FitnessMeasurement(pooling.Add(population, generation, row), generation, value));
        lines.Add(row.Line);
    }

    // Adding 0 makes -0 the same as 0.
    private double Generation(Row row, ValueColumn column) => layout.Generation is not { } field
        ? column.Generation ?? atGeneration!.Value
        : (field.Number(row) ?? throw field.Unlabelled(row)) + 0.0;

    private string Population(Row row) => labels switch
    {
        [] => layout.Generation is null ? $"row {UserText.Digits(row.Line)}" : "all",
        [Field only] => only.RequiredLabel(row),
        _ => string.Join(' ', labels.Select(field => field.RequiredLabel(row))),
    };

    private void DropAverages()
    {
        HashSet<string> averages = labels.Count == 0 ? [] : pooling.Averages();
        HashSet<int> dropped = [.. lines.Where((_, i) => averages.Contains(measurements[i].Population))];
        foreach (int line in dropped.Order())
            table.Summaries.Add(line);
        measurements.RemoveAll(value => averages.Contains(value.Population));
        lines.RemoveAll(dropped.Contains);
    }
}
