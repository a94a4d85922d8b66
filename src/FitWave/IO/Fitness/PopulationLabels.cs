using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>Watches the labels of a fitness table for signs that one population was split, or that several were pooled.</summary>
internal sealed partial class PopulationLabels(TextTable table, FitnessLayout layout)
{
    // Pooling shows early if it shows at all, and remembering every row would cost as much as the table.
    private const int RowsCompared = 50_000;

    private readonly Dictionary<string, string> known = [];
    private readonly Dictionary<string, bool> summaries = [];
    private readonly Dictionary<(string, double), Row> firstRows = [];
    private readonly List<InputColumn> others = [.. layout.OtherLabels.Take(50)];
    private readonly Dictionary<InputColumn, (string, string)> differing = [];
    private bool repeats;

    /// <summary>One string for all rows of a population.</summary>
    public string Intern(string label) => known.TryAdd(label, label) ? label : known[label];

    public bool IsSummary(string label)
    {
        if (label.Length > 20 || label.Any(char.IsAsciiDigit))
            return false;
        if (!summaries.TryGetValue(label, out bool summary))
            summaries[label] = summary = FitnessNames.IsSummary(new InputColumn(0, label));
        return summary;
    }

    /// <summary>Two rows of one population and generation should be repeated assays, not different treatments.</summary>
    public void Compare(string population, double generation, Row row)
    {
        if (firstRows.TryGetValue((population, generation), out Row first))
        {
            repeats |= first.Line != row.Line;
            foreach (InputColumn column in others.Where(column => first[column.Index] != row[column.Index]))
                differing.TryAdd(column, (first[column.Index], row[column.Index]));
        }
        else if (firstRows.Count < RowsCompared)
        {
            firstRows[(population, generation)] = row;
        }
    }

    public void Report(List<string> warnings)
    {
        if (repeats && layout.Population is null && layout.Values[0].Population is null)
            warnings.Add("Generations repeat, and the rows were pooled as assays of one population. If they are of several, give --population-column.");
        // Replicates of many populations are assays; those of a strain, or of one or two labels, are often the populations themselves.
        bool mayBeGroups = layout.Population is { } population && (known.Count <= 2 || population.Says("strain"));
        foreach (var (column, (one, another)) in differing.Where(pair => !pair.Key.Says("note", "notes", "comment", "comments", "date")))
        {
            if (column.Says("rep", "replicate") && !mayBeGroups)
                continue;
            string together = string.Join('+', layout.PopulationColumns.Append(column).OrderBy(part => part.Index)
                .Select(part => ColumnChoice.Argument(table, part)));
            warnings.Add($"Rows of one population and generation differ in column {column} "
                + $"({UserText.Quote(one)}, {UserText.Quote(another)}), and were pooled as repeated assays. "
                + (FitnessNames.IsReplicate(column) ? "" : "If they are different treatments, choose one with --where. ")
                + $"If they evolved separately, give --population-column {together}.");
        }

        foreach (var alike in known.Keys.GroupBy(label => Slips().Replace(label, ""), StringComparer.OrdinalIgnoreCase)
            .Where(group => group.Count() > 1).Take(5))
        {
            warnings.Add($"The labels {UserText.QuoteSome(alike)} differ only in case or spaces, punctuation or leading zeros, "
                + "but were read as different populations. "
                + "If they are one, spell them alike.");
        }
    }

    // What sets "North." apart from "North", and "A_01" from "A1". Between digits, and as the sign in "Mut-", a mark has a meaning.
    [GeneratedRegex(@"(?<![0-9])[ _.,;:]|[ _.,;:](?![0-9])|(?<=\p{L})-(?=\w)|[*?!""`]|(?<![0-9]|[0-9][.,])0+(?=[0-9])|(?<=[0-9])\.0$")]
    private static partial Regex Slips();
}
