using System.Text.RegularExpressions;
using FitWave.Models;

namespace FitWave.IO;

/// <summary>Watches a table of fitness for signs that treatments or populations were pooled, or that one population was split.</summary>
internal sealed partial class Pooling(StatedTable table, FitnessLayout layout)
{
    // Pooling shows early if it shows at all, and remembering every row would cost as much as the table.
    private const int RowsCompared = 50_000, ColumnsCompared = 50, SlipsNamed = 5, MostNumberedGroups = 12;

    private readonly Dictionary<string, string> known = [];
    private readonly Dictionary<(string, double), Row> firstRows = [];
    private readonly Dictionary<InputColumn, (Row First, Row Other, int Times)> differing = [];
    private readonly List<InputColumn> others = [.. table.Unused.Where(column => IsLabel(table, column)).Take(ColumnsCompared)];
    private int repeats;

    /// <summary>Notes the row of a value, and returns one string for all the values of its population.</summary>
    public string Add(string population, double generation, Row row)
    {
        if (firstRows.TryGetValue((population, generation), out Row first) && first.Line != row.Line)
        {
            repeats += generation > 0 ? 1 : 0;
            foreach (InputColumn column in others.Where(other => !first[other.Index].Equals(row[other.Index], StringComparison.OrdinalIgnoreCase)))
                differing[column] = differing.TryGetValue(column, out var seen) ? seen with { Times = seen.Times + 1 } : (first, row, 1);
        }
        else if (firstRows.Count < RowsCompared)
        {
            firstRows[(population, generation)] = row;
        }

        return known.TryAdd(population, population) ? population : known[population];
    }

    /// <summary>The labels that call themselves averages of the others. Where all do, they are the populations.</summary>
    public HashSet<string> Averages()
    {
        HashSet<string> averages = [.. known.Keys.Where(label => Averaged().IsMatch(label))];
        return averages.Count < known.Count ? averages : [];
    }

    /// <exception cref="InvalidInputException">Rows that may be of different treatments would be averaged.</exception>
    public void Check(List<FitnessMeasurement> measurements, List<int> lines)
    {
        CheckRepeats();
        table.DoubtTreatments(table.RowsOn(lines), settled: []);
        if (repeats > 0 && layout.Populations is [] && layout.Values[0].Population is null)
        {
            table.Doubt("unlabelled_populations", "generations repeat, and no column says whether the rows are of one population or of several.",
                Way.Combine([table.Choices(CommonColumns.Population)]));
        }

        IEnumerable<ValueColumn> unasked = layout.Values.Where(value => value is { Population: not null, Field.IsStated: false });
        if (unasked.CountBy(value => value.Population!).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            table.Doubt("repeated_column", $"several columns are named {UserText.Quote(twice)}. If they are different populations, rename them.",
                new Way("If they are repeated assays", [.. unasked.Select(value => new Statement("fitness", table.Argument(value.Field.Column)))]));
        }

        foreach (var alike in known.Keys.GroupBy(label => Slips().Replace(label, ""), StringComparer.OrdinalIgnoreCase)
            .Where(group => group.Count() > 1).Take(SlipsNamed))
        {
            // A slip splits a course in two, whereas populations that each have the whole of it are distinct.
            List<HashSet<double>> courses = [.. alike.Select(label => measurements.Where(m => m.Population == label).Select(m => m.Generation).ToHashSet())];
            Action<string, string, Way[]> say = courses.TrueForAll(courses[0].SetEquals) ? table.Warn : table.Doubt;
            say("similar_labels", $"the labels {UserText.QuoteSome(alike)} differ only in case or spaces, punctuation or leading zeros, "
                + "but were read as different populations. If they are one, spell them alike; if not, make them plainly different.", []);
        }
    }

    private static bool IsLabel(StatedTable table, InputColumn column) => column.Name.Length > 0 && !column.Has($"fitness|{CommonColumns.Spread}")
        && (IsNamedLabel(column) || table.Text.Look(column) is { IsNumeric: false } or { Repeats: true, Distinct: <= MostNumberedGroups });

    private static bool IsNamedLabel(InputColumn column) => column.Has($"{CommonColumns.Treatment}|{FitnessColumns.Replicate}");

    /// <summary>Two rows of one population and generation should be repeated assays, and differ in nothing else.</summary>
    private void CheckRepeats()
    {
        // Numbers that were merely noted down, such as a dilution, differ now and then. Those of a treatment mostly do.
        List<InputColumn> columns = [.. others.Where(column => differing.TryGetValue(column, out var seen)
            && (IsNamedLabel(column) || !table.Text.Look(column).IsNumeric || seen.Times * 2 > repeats))];
        List<InputColumn> treatments =
            columns.FindAll(column => column.Has(CommonColumns.Treatment) || !column.Has($"{FitnessColumns.Replicate}|{FitnessColumns.Assay}"));
        List<InputColumn> replicates = columns.FindAll(column => column.Has(FitnessColumns.Replicate));
        List<InputColumn> named = treatments.Count > 0 ? treatments : replicates.Count > 0 ? replicates : columns;
        if (named.Count == 0)
            return;
        (Row first, Row other, _) = differing[named[0]];
        string fact = $"rows of one population and generation differ in column {ColumnChoice.List(named)} "
            + $"({UserText.QuoteSome([first[named[0].Index], other[named[0].Index]])}).";
        IEnumerable<InputColumn> together = layout.Populations.Select(field => field.Column).Concat(named).OrderBy(column => column.Index);
        Way separate = new("If they evolved separately", "population", string.Join('+', together.Select(part => table.Argument(part))));
        Way repeated = table.Ignoring("If they are repeated assays", named);
        if (treatments.Count > 0)
            throw table.Refuse(fact, [table.Keeping(first, treatments), table.Keeping(other, treatments), separate, repeated]);
        if (replicates.Count > 0 && !layout.Populations.Exists(field => field.IsStated || field.Column.Is(CommonColumns.Population.Sure[0])))
            table.Doubt("replicates_or_populations", fact, separate, repeated);
        else
            table.Warn("repeated_assays", $"{fact} They were read as repeated assays.", separate);
    }

    [GeneratedRegex(@"(?<!\p{L})(averaged?|avg)(?!\p{L})", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Averaged();

    // What sets "North." apart from "North", and "A_01" from "A1". Between digits, and as the sign in "Mut-", a mark has a meaning.
    [GeneratedRegex(@"(?<![0-9])[ _.,;:]|[ _.,;:](?![0-9])|(?<=\p{L})-(?=\w)|[*?!""`]|(?<![0-9]|[0-9][.,])0+(?=[0-9])|(?<=[0-9])\.0$")]
    private static partial Regex Slips();
}
