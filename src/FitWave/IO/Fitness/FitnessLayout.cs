namespace FitWave.IO;

/// <summary>A column of fitness values, with the population or generation that its header stands for in a wide table.</summary>
internal sealed record ValueColumn(InputColumn Column, string? Population = null, double? Generation = null);

/// <summary>Decides which columns of a table hold the generations, the populations and the fitness.</summary>
internal sealed class FitnessLayout
{
    private readonly TextTable table;
    private readonly FitnessTableOptions options;
    private readonly List<Row> sample;
    private readonly List<InputColumn> free;
    private readonly List<string> notes, warnings;

    public FitnessLayout(TextTable table, FitnessTableOptions options, RowFilter filter, List<string> notes, List<string> warnings)
    {
        (this.table, this.options, this.notes, this.warnings, sample) = (table, options, notes, warnings, table.Sample());
        if (sample.Count == 0)
            throw table.File.Error("the table has no rows of data.");
        Generation = options.GenerationColumn is { } generation ? ColumnChoice.Named(table, generation, "--generation-column") : null;
        Population = options.PopulationColumn is { } population ? ColumnChoice.Named(table, population, "--population-column") : null;
        List<InputColumn> named = [.. options.FitnessColumns.SelectMany(name => ColumnChoice.Matching(table, name, "--fitness-column")).Distinct()];
        if (options.FitnessColumns.Any(name => name.EndsWith('*')))
            named.RemoveAll(column => column == Generation || column == Population || FitnessNames.Generation(column) > 1 || FitnessNames.IsSpread(column));
        if (named.Find(column => column == Generation || column == Population) is not null || (Generation is not null && Generation == Population))
            throw table.File.Error("--generation-column, --fitness-column and --population-column must name different columns.");

        if (Generation is null && Population is null && IsGenerationRow())
            Population = table.Columns[0];
        free = [.. table.Columns.Except([Generation!, Population!, .. named])];
        Generation ??= Guess(FitnessNames.Generation, "generation", "--generation-column");
        if (named.Count < 2 || Generation is null)
            Population ??= Guess(FitnessNames.Population, "population", "--population-column");
        free.RemoveAll(filter.Columns.Contains);
        Values = named.Count > 0 ? FromNamed(named) : GuessValues();
        if (Generation is null && Values[0].Generation is null && options.AtGeneration is null)
            throw NoGenerations();
        if (Population is null && Values[0].Population is null)
            Population = OnlyLabels();
        CheckTimeUnit();
    }

    public InputColumn? Generation { get; }

    public InputColumn? Population { get; }

    public IReadOnlyList<ValueColumn> Values { get; }

    /// <summary>The columns of labels that were not used, by which rows may differ.</summary>
    public IEnumerable<InputColumn> OtherLabels => free.Where(column => !Values.Any(value => value.Column == column) && column.Name.Length > 0
        && (FitnessNames.IsTreatment(column) || FitnessNames.IsReplicate(column) || !HoldsNumbers(column)));

    /// <summary>How surely a header cell names a column of a fitness table.</summary>
    public static int Familiarity(InputColumn column, FitnessTableOptions options)
    {
        string?[] given = [options.GenerationColumn, options.PopulationColumn, .. options.FitnessColumns.Where(name => name != "*"), .. options.Where.Select(text => RowFilter.Split(text).Column)];
        return given.Any(name => name is not null && ColumnChoice.Matches(column.Name, UserText.Clean(name))) ? 5
            : Math.Max(Math.Max(FitnessNames.Generation(column), FitnessNames.Fitness(column)), Math.Max(FitnessNames.Population(column), column.Is("day", "time", "transfer") ? 2 : 0));
    }

    /// <summary>In "generation, 0, 500, 1000", the first cell may name the row and not its column.</summary>
    private bool IsGenerationRow()
    {
        if (table.Columns.Count < 3 || FitnessNames.Generation(table.Columns[0]) == 0 || !table.Columns.Skip(1).All(column => FitnessNames.GenerationOf(column) % 5 == 0))
            return false;
        return !HoldsNumbers(table.Columns[0]) ? true : throw table.File.Error(
            "the generations may run down the first column or along the header. Give --generation-column 1 for the first, or --population-column 1 for the second.");
    }

    private InputColumn? Guess(Func<InputColumn, int> score, string what, string flag)
    {
        List<InputColumn> best = ColumnChoice.Best(free, score);
        if (best.Count > 1)
            throw table.File.Error($"the {what} could be in column {ColumnChoice.List(best)}. Choose with {flag}. {table.ColumnList}");
        if (best is not [var column])
            return null;
        free.Remove(column);
        notes.Add($"The {what} was taken from column {column}; {flag} overrides this.");
        return column;
    }

    private List<ValueColumn> FromNamed(List<InputColumn> named)
    {
        if (named.Count == 1)
            return [new(named[0])];
        if (Generation is null && named.TrueForAll(column => FitnessNames.GenerationOf(column) is not null))
            return ByGeneration(named);
        // With a population column, the columns are repeated assays.
        return Population is null ? ByPopulation(named) : [.. named.Select(column => new ValueColumn(column))];
    }

    private List<ValueColumn> GuessValues()
    {
        List<InputColumn> dated = free.FindAll(column => FitnessNames.GenerationOf(column) is not null);
        if (Generation is null && dated.Count > 1)
        {
            // Columns 1, 2, 3 are more likely replicates than the first generations.
            if (dated.Max(FitnessNames.GenerationOf) > dated.Count && !free.Exists(FitnessNames.IsTime))
                return ByGeneration(dated);
            throw options.AtGeneration is null && free.Exists(FitnessNames.IsTime) ? NoGenerations() : table.File.Error(
                $"columns {ColumnChoice.List(dated)} may be generations or replicates. Name generations such as gen_500, or give --generation-column.");
        }

        // Beside "fitness", a "log_fitness" may be on another scale, and "fitness_37C" from another assay.
        List<InputColumn> candidates = free.FindAll(column => FitnessNames.Fitness(column) > 0 && HoldsNumbers(column));
        if (candidates.Count == 0 && free.Find(column => FitnessNames.Fitness(column) > 0 && sample.Exists(row => NumberText.IsList(row[column.Index]))) is { } listed)
            throw table.File.Error($"the cells of column {listed} each hold several numbers. Reshape the table, so that each measurement has a row of its own.");
        if (candidates.Count > 1 && ColumnChoice.Best(candidates, FitnessNames.Fitness) is var best && (best.Count > 1 || FitnessNames.Fitness(best[0]) < 3))
        {
            throw table.File.Error($"the fitness could be in column {ColumnChoice.List(candidates)}. Choose with --fitness-column; " +
                "if each is a population, repeat that flag or end the name with *.");
        }

        if (Guess(column => candidates.Count == 0 || candidates.Contains(column) ? FitnessNames.Fitness(column) : 0, "fitness", "--fitness-column") is { } fitness)
            return [new(fitness)];
        List<InputColumn> numeric = free.FindAll(column => column.Name.Length > 0 && HoldsNumbers(column));
        if (Generation is null && options.AtGeneration is null)
            throw NoGenerations();
        // A generation that repeats marks a long table, whose other numbers may be anything.
        if (Generation is null || Population is not null || numeric.Count == 0 || sample.CountBy(row => row[Generation.Index]).Count() * 3 < sample.Count * 2)
            throw table.File.Error($"no column is named like a fitness. Give it with --fitness-column. {table.ColumnList}");

        List<InputColumn> populations = numeric.FindAll(column => !FitnessNames.IsSummary(column) && !FitnessNames.IsSpread(column)
            && !FitnessNames.IsTime(column) && !FitnessNames.IsBookkeeping(column) && !column.Says("mean", "average", "avg"));
        // Row numbers and counts give themselves away whatever they are called.
        if (!populations.TrueForAll(HoldsCounts))
            populations.RemoveAll(HoldsCounts);
        List<InputColumn> ignored = free.FindAll(column => !populations.Contains(column) && sample.Exists(row => row[column.Index].Length > 0));
        if (populations.Count == 0)
            throw table.File.Error($"no column is named like a fitness or a population. Give it with --fitness-column. {table.ColumnList}");
        if (ignored.Count > 0)
            warnings.Add($"Column {ColumnChoice.List(ignored)} was not taken for a population; --fitness-column chooses the columns.");
        return ByPopulation(populations);
    }

    private List<ValueColumn> ByPopulation(List<InputColumn> columns)
    {
        if (columns.Find(column => column.Name == UncalculatedCells.Text) is { } unnamed)
            throw table.File.Error($"the name of column {UserText.Digits(unnamed.Index + 1)} cannot be read. {UncalculatedCells.Advice}");
        if (columns.GroupBy(column => column.Name).FirstOrDefault(group => group.Key.Length > 0 && group.Count() > 1) is { } twice)
            warnings.Add($"Several columns are named {UserText.Quote(twice.Key)}, and were taken for repeated assays of one population.");
        notes.Add($"A wide table with the fitness of one population in each of the columns {ColumnChoice.List(columns)}; --fitness-column overrides this.");
        return [.. columns.Select(column => new ValueColumn(column, Population: column.Name.Length > 0 ? column.Name : column.ToString()))];
    }

    private List<ValueColumn> ByGeneration(List<InputColumn> columns)
    {
        if (options.FitnessColumns.Count == 0 && free.FindAll(column => !columns.Contains(column) && HoldsNumbers(column)) is [_, ..] ignored)
            warnings.Add($"Column {ColumnChoice.List(ignored)} is not named like a generation, and was not read.");
        notes.Add($"A wide table with the fitness at one generation in each of the columns {ColumnChoice.List(columns)}.");
        return [.. columns.Select(column => new ValueColumn(column, Generation: FitnessNames.GenerationOf(column)))];
    }

    /// <summary>A column of unfamiliar name may still be the only one that could label the populations.</summary>
    private InputColumn? OnlyLabels()
    {
        List<InputColumn> texts = free.FindAll(column => !Values.Any(value => value.Column == column) && !HoldsNumbers(column));
        List<InputColumn> labels = texts.FindAll(column => column.Says("population", "pop", "line", "lineage"));
        if (labels.Count == 0 && Generation is null)
            labels = texts.FindAll(column => column.Index == 0 && sample.DistinctBy(row => row[0]).Count() == sample.Count);
        if (labels is [var column])
        {
            free.Remove(column);
            notes.Add($"The population was taken from column {column}; --population-column overrides this.");
            return column;
        }

        notes.Add(Generation is null
            ? "No column names the populations, so each row is one; --population-column overrides this."
            : "No column names the populations, so all rows are one population; --population-column overrides this.");
        return null;
    }

    private void CheckTimeUnit()
    {
        if (Generation is null || options.GenerationsPerUnit is not null)
            return;
        if (Generation.Says("thousand", "thousands", "k", "hundreds") || Generation.FullName.Contains("10", StringComparison.Ordinal))
            throw table.File.Error($"column {UserText.Quote(Generation.FullName)} seems to count in larger units than one generation. Give their size with --generations-per-unit.");
        if (FitnessNames.IsTime(Generation))
            warnings.Add($"Column {Generation} is read as generations. If it counts days or transfers, give --generations-per-unit.");
    }

    private InvalidInputException NoGenerations() => table.File.Error(free.Find(FitnessNames.IsTime) is { } time
        ? $"no column is named like a generation. If it is {time}, give --generation-column, and --generations-per-unit unless that counts generations."
        : $"no column is named like a generation. Give it with --generation-column, or for end points give --at-generation. {table.ColumnList}");

    private bool HoldsCounts(InputColumn column)
    {
        List<double> numbers = [.. sample.Select(row => NumberText.Read(row[column.Index], '.') ?? NumberText.Read(row[column.Index], ',')).OfType<double>()];
        return numbers.Exists(number => number > 1) && numbers.TrueForAll(double.IsInteger)
            && !sample.Exists(row => NumberText.Read(row[column.Index], ',') is double number && !double.IsInteger(number));
    }

    private bool HoldsNumbers(InputColumn column)
    {
        List<string> cells = [.. sample.Select(row => row[column.Index]).Where(cell => !NumberText.IsMissing(cell))];
        return cells.Count == 0 ? !table.SampleIsWhole : cells.Exists(cell => NumberText.IsNumber(cell) || cell == UncalculatedCells.Text);
    }
}
