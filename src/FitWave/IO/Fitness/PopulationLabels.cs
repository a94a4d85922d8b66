using System.Text.RegularExpressions;
using FitWave.Models;

namespace FitWave.IO;

/// <summary>What the labels of a table's populations show: averages among them, and slips that split one in two.</summary>
internal static partial class PopulationLabels
{
    /// <summary>The labels that call themselves averages of the others. Where all do, they are the populations.</summary>
    public static HashSet<string> Averages(HashSet<string> labels) =>
        labels.All(Averaged().IsMatch) ? [] : [.. labels.Where(label => Averaged().IsMatch(label))];

    public static void AskAboutSlips(StatedTable table, HashSet<string> labels, List<FitnessMeasurement> values)
    {
        var spellings = labels.GroupBy(label => Slips().Replace(label, ""), StringComparer.OrdinalIgnoreCase);
        if (spellings.FirstOrDefault(same => same.Count() > 1) is not { } alike)
            return;

        // A slip splits a course in two, whereas populations that each have the whole of it are distinct.
        bool isSplit = values.Where(value => alike.Contains(value.Population)).GroupBy(value => value.Generation)
            .Any(same => same.DistinctBy(value => value.Population).Count() < alike.Count());
        string problem = $"the labels {UserText.QuoteSome(alike)} differ only in case or spaces, punctuation or leading zeros, but were "
            + "read as different populations. If they are one, spell them alike; if not, make them plainly different";
        table.Open.Add(new(problem, [], isSplit ? Stops.Fit : Stops.Nothing, "similar_labels"));
    }

    [GeneratedRegex(@"(?<!\p{L})(averaged?|avg)(?!\p{L})", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Averaged();

    // What sets "North." apart from "North", and "A_01" from "A1". Between digits, and as the sign in "Mut-", a mark has a meaning.
    [GeneratedRegex(@"(?<![0-9])[ _.,;:]|[ _.,;:](?![0-9])|(?<=\p{L})-(?=\w)|[*?!""`]|(?<![0-9]|[0-9][.,])0+(?=[0-9])|(?<=[0-9])\.0$")]
    private static partial Regex Slips();
}
