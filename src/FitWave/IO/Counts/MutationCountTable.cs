using FitWave.Models;

namespace FitWave.IO;

/// <summary>A table with a row for each sequenced clone, from which each treatment takes its own.</summary>
internal sealed class MutationCountTable
{
    private static readonly Role Mutations = new(
        "mutations", "the number of mutations", Quantity.Whole,
        "^(n|no|num|number|total)?(of)?(mutations|muts|snps|snvs|indels|variants)(count|total)?$|^(mutation)?counts?$")
    {
        Likely = "total|tot|all|mutations?|muts?|hits?|counts?|snps?|snvs?",
        Suits = look => look.IsWhole,
        IsDefining = true,
        IsSeveral = true,
    };

    private readonly StatedTable table;
    private readonly List<Field> counts;
    private readonly Field? generation;
    private readonly List<Field> labels;
    private readonly List<Row> rows;
    private readonly Dictionary<int, string> owners = [];
    private readonly LineTally missing = new(), ancestors = new();

    /// <summary>A fit gives the last generation of its table of fitness, and the columns that name the populations there.</summary>
    public MutationCountTable(TableSource source, double? lastGeneration = null, string? populations = null)
    {
        table = new StatedTable(source, Kind);
        string[] names = populations is null || populations.Any(char.IsAsciiDigit) ? [] : populations.Split('+');
        if (table.Fields(CommonColumns.Population) is [] && names.All(HasColumn))
            Array.ForEach(names, name => table.Take(table.Named(name, "population"), CommonColumns.Population));
        table.Find(CommonColumns.Population, mayBeUnclear: true);

        // A bare time counts generations if it ends where the fitness does.
        InputColumn? time = table.Unused.Find(column => column.Has(CommonColumns.Generation.Likely));
        bool EndsWithFitness() =>
            time.Is("time|t") && table.Text.Rows().Max(row => NumberText.ReadEither(row[time.Index])) == lastGeneration;
        generation = table.Find(CommonColumns.Generation)
            ?? (time is not null && table.AtGeneration is null && EndsWithFitness() ? table.Take(time, CommonColumns.Generation) : null);
        table.Need(Mutations);
        if (time is not null && table.AtGeneration is null)
            table.Need(CommonColumns.Generation, table.Ignoring("all clones are from the end", time));
        if (table.Find(Mutations) is { IsStated: false } found && table.Unused.Find(column => column.Is("gene|locus|class")) is { } part)
            table.Ask($"a row may be one {part} and no whole clone",
                new Way("each row is a clone", Mutations.Key, table.Argument(found.Column)));
        table.Settle();
        counts = table.Fields(Mutations);
        labels = table.Fields(CommonColumns.Population);
        rows = [.. table.Rows().Where(row => generation is null || table.AtGeneration is not { } at || generation.Number(row) == at)];
    }

    public static TableKind Kind { get; } = new(
        "counts", "a table of mutation counts", CommonColumns.Generation, Mutations, CommonColumns.Population)
    {
        Keys = [Statement.AtGeneration, Statement.GenerationsPerUnit],
    };

    /// <summary>The clones of a treatment, by its conditions if these suit this table, or else by the populations of its fitness.</summary>
    public List<MutationCount> Take(TreatmentEntry treatment, IReadOnlyList<FitnessMeasurement> fitness, bool isOnly)
    {
        bool hasOwn = treatment.CountsWhere.Count > 0;
        bool suits = treatment.Where.Select(RowFilter.ColumnOf).All(HasColumn);
        IReadOnlyList<string> conditions = hasOwn ? treatment.CountsWhere : suits ? treatment.Where : [];
        var filter = new RowFilter(table, TreatmentEntry.CountsWhereKey, [conditions], name => table.Named(name, Statement.Where));
        HashSet<string> populations = [.. fitness.Select(measurement => measurement.Population)];
        List<Row> own = rows.FindAll(row => conditions.Count > 0 ? filter.Keeps(row) : populations.Contains(Population(row)));
        if (conditions.Count == 0 && isOnly && (own.Count == 0 || table.Source.All(Statement.Where).Any()))
            own = rows;

        // The conditions of its fitness may match no row, since not every treatment need have been sequenced.
        if (hasOwn)
            filter.Report([]);
        foreach (Row row in own.Where(row => !owners.TryAdd(row.Line, treatment.Name)))
            throw table.Text.File.Error(row.Line, $"this clone falls in both {owners[row.Line]} and {treatment.Name}. "
                + $"Tell them apart with {TreatmentEntry.CountsWhereKey} in each treatment.");
        double last = fitness.Select(measurement => measurement.Generation).DefaultIfEmpty(double.NaN).Max();
        var groups = new RowGroups(table, filter.Columns);
        List<MutationCount> clones = [.. own.Select(row => Read(row, table.AtGeneration ?? last, groups)).OfType<MutationCount>()];
        groups.Check();
        table.Settle();
        return clones;
    }

    /// <summary>Says how the table was read, once every treatment has taken its clones.</summary>
    public List<Notice> Report()
    {
        if (owners.Count == 0 && rows.Count > 0)
            throw table.Refuse($"no clone belongs to a treatment. Say which rows are each one's with {TreatmentEntry.CountsWhereKey} "
                + "in the model file, or label the populations as the table of fitness does.");
        if (owners.Count == missing.Count + ancestors.Count)
            throw table.Refuse($"column {counts[0].Column} holds no count of a clone from after generation 0.");
        if (generation is null && table.AtGeneration is null)
            table.Note("guessed_generation", "A fit takes the clones to be from the last generation at which fitness was measured.");
        if (ancestors.Count > 0)
            table.Note("ancestor_rows",
                $"Skipped {ancestors.Describe("row")} of generation 0. Counts should leave out the ancestor's mutations.");
        if (missing.Count > 0)
            table.Warn("missing_values", $"skipped {missing.Describe("row")} with no count.");
        if (rows.Count > owners.Count)
            table.Warn("unfitted_rows",
                $"left out {UserText.Count(rows.Count - owners.Count, "row")} of no population or treatment that is fitted.");
        return table.Report();
    }

    private bool HasColumn(string name) => ColumnChoice.Find(table.Text.Columns, name).Count > 0;

    private MutationCount? Read(Row row, double unlessGiven, RowGroups groups)
    {
        if (counts.Aggregate((double?)0, (sum, count) => sum + count.Number(row)) is not double mutations)
        {
            missing.Add(row.Line);
            return null;
        }

        if (!double.IsInteger(mutations))
            throw counts[0].Refuse(row, "is not a whole number. The column must hold the mutations of one clone in each row.");
        double time = generation is null ? unlessGiven : generation.Lacks(row) ? 0 : generation.Number(row)!.Value;
        if (time == 0)
            ancestors.Add(row.Line);
        else
            groups.Add(row, UserText.Digits(row.Line), generation: 1, Math.Log(1 + mutations));
        return time == 0 ? null : new MutationCount(Population(row), time, mutations);
    }

    private string Population(Row row) => labels.Count == 0 || labels.Exists(field => field.Label(row) is "" or "NA" or "#N/A")
        ? $"clone on line {UserText.Digits(row.Line)}"
        : string.Join(' ', labels.Select(field => field.Label(row)));
}
