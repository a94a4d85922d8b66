using FitWave.Models;

namespace FitWave.IO;

/// <summary>Builds chromosomes from rows of markers or intervals. Each spans from its first position to its last.</summary>
internal sealed class MarkerMap(InputFile file, MapLayout layout, List<string> warnings)
{
    /// <summary>The share of a chromosome's length by which rates and cumulative positions may differ, for rounding.</summary>
    private const double Tolerance = 0.01;

    // Each finding once, with the chromosomes that it concerns.
    private readonly OrderedDictionary<string, List<string>> findings = [];

    public List<Chromosome> Build(List<ChromosomeRows> groups)
    {
        var chromosomes = new List<Chromosome>();
        foreach (ChromosomeRows group in groups)
        {
            if (layout.End is null && (layout.Position is null ? group.Rows.Count == 1 : group.Rows.TrueForAll(row => row.BasePair == group.Rows[0].BasePair)))
            {
                Note(group, "there is only one position, so it was left out");
                continue;
            }

            List<Marker>? markers = layout.Position is null ? null : layout.End is null ? FromPoints(group) : FromIntervals(group);
            chromosomes.Add(GeneticMapFile.At(file, group.Rows[^1].Line, () => markers is null ? new Chromosome(group.Name, Span(group)) : new Chromosome(group.Name, markers)));
            if (chromosomes[^1].Morgans == 0)
                Note(group, "the map length is zero, so there are no crossovers");
        }

        if (chromosomes.Count == 0)
            throw file.Error("no chromosome has two positions. If the rows are whole chromosomes, name the columns length_bp and length_cM.");
        warnings.AddRange(findings.Select(finding => $"On chromosome {UserText.Some(finding.Value)}, {finding.Key}."));
        return chromosomes;
    }

    private double Span(ChromosomeRows group)
    {
        List<double> positions = [.. group.Rows.Select(row => row.Morgans).Where(double.IsFinite)];
        if (positions.Count < group.Rows.Count)
            Note(group, "rows without a map position were skipped");
        return positions.Count > 0 ? positions.Max() - positions.Min() : 0;
    }

    private List<Marker> FromPoints(ChromosomeRows group)
    {
        List<MapRow> rows = group.Rows;
        bool hasMap = rows.Exists(row => row.Morgans > 0), hasRates = rows.Exists(row => row.Rate > 0);
        Sort(group, mayReorder: hasMap && layout.Chromosome is not null);
        bool ratesComplete = hasRates && rows.FindIndex(row => double.IsNaN(row.Rate)) is var gap && (gap < 0 || gap == rows.Count - 1);
        bool mapComplete = rows.TrueForAll(row => !double.IsNaN(row.Morgans));
        if (hasRates && (!hasMap || (!mapComplete && ratesComplete)))
        {
            if (layout.Map is not null)
                Note(group, $"the cumulative column {layout.Map.Column} {(hasMap ? "has gaps" : "is all zeros or empty")}, so the rate column {layout.Rate!.Column} was used");
            return FromRates(rows);
        }

        if (!mapComplete || layout.Map is null)
            return layout.Map is null ? FromRates(rows) : FromCumulative(group, Known(group));
        List<Marker> markers = FromCumulative(group, rows);
        if (layout.Rate is null || !hasMap)
            return markers;
        if (!hasRates)
            Note(group, $"the rate column {layout.Rate.Column} is all zeros or empty, so the cumulative column {layout.Map.Column} was used");
        else if (!ratesComplete)
            Note(group, $"the rate column {layout.Rate.Column} has gaps, so the cumulative column {layout.Map.Column} was used");
        else if (Disagree(markers, FromRates(rows)))
            Note(group, $"the rate column {layout.Rate.Column} and the cumulative column {layout.Map.Column} disagree; the cumulative column was used");
        return markers;
    }

    private static bool Disagree(List<Marker> cumulative, List<Marker> integrated) =>
        cumulative.Zip(integrated).Max(pair => Math.Abs(pair.First.Morgans - cumulative[0].Morgans - pair.Second.Morgans))
            > Tolerance * (cumulative[^1].Morgans - cumulative[0].Morgans);

    private List<MapRow> Known(ChromosomeRows group)
    {
        // A gap between two known positions is bridged; one at an end would shorten the chromosome.
        if (new[] { group.Rows[0], group.Rows[^1] }.FirstOrDefault(row => double.IsNaN(row.Morgans)) is { Line: > 0 } end)
            throw file.Error(end.Line, $"the map position at this end of chromosome {group.Name} is missing from column {layout.Map!.Column}. Fill it in, or delete the row.");
        Note(group, "rows without a map position were skipped");
        return group.Rows.FindAll(row => !double.IsNaN(row.Morgans));
    }

    private List<Marker> FromCumulative(ChromosomeRows group, List<MapRow> rows)
    {
        for (int i = 1; i < rows.Count; i++)
        {
            if (rows[i].Morgans < rows[i - 1].Morgans)
            {
                throw file.Error(rows[i].Line, $"the map position in column {layout.Map!.Column} is lower than on line {UserText.Digits(rows[i - 1].Line)}, " +
                    $"which comes earlier on chromosome {group.Name}. It must be cumulative.");
            }
        }

        return rows.ConvertAll(row => new Marker(row.BasePair, row.Morgans));
    }

    /// <summary>A rate holds from its row to the next, so the last one is not used.</summary>
    private List<Marker> FromRates(List<MapRow> rows)
    {
        var markers = new List<Marker>(rows.Count) { new(rows[0].BasePair, 0) };
        for (int i = 1; i < rows.Count; i++)
            markers.Add(new Marker(rows[i].BasePair, markers[^1].Morgans + (Rate(rows[i - 1]) * (rows[i].BasePair - rows[i - 1].BasePair))));
        return markers;
    }

    private List<Marker> FromIntervals(ChromosomeRows group)
    {
        Sort(group, mayReorder: layout.Chromosome is not null);
        var markers = new List<Marker> { new(group.Rows[0].BasePair, 0) };
        foreach (MapRow row in group.Rows)
        {
            if (row.End < row.BasePair || row.BasePair < markers[^1].BasePair)
                throw file.Error(row.Line, "this interval ends before it starts, or overlaps the one before it.");
            // A gap of one base is the difference between closed and half-open intervals.
            if (row.BasePair > markers[^1].BasePair + 1)
            {
                Note(group, "the gaps between intervals were given a rate of zero");
                markers.Add(new Marker(row.BasePair, markers[^1].Morgans));
            }

            markers.Add(new Marker(row.End, markers[^1].Morgans + (Rate(row) * (row.End - markers[^1].BasePair))));
        }

        return markers;
    }

    private double Rate(MapRow row) => double.IsNaN(row.Rate)
        ? throw file.Error(row.Line, $"the rate in column {layout.Rate!.Column} is missing, and no cumulative position stands in for it. Fill it in, or delete the row.")
        : row.Rate;

    /// <summary>Rows are reordered only where a mistake would show afterwards; otherwise a step back may be a second chromosome.</summary>
    private void Sort(ChromosomeRows group, bool mayReorder)
    {
        List<MapRow> rows = group.Rows;
        int back = Enumerable.Range(1, rows.Count - 1).FirstOrDefault(i => rows[i].BasePair < rows[i - 1].BasePair);
        if (back == 0)
            return;
        if (!mayReorder)
        {
            throw file.Error(rows[back].Line, $"the position is lower than on line {UserText.Digits(rows[back - 1].Line)}. " +
                (layout.Chromosome is null ? "Sort the rows by position; if a new chromosome starts here, add a column chr." : "Sort the rows by position."));
        }

        Note(group, "the rows were not in order, and were sorted by position");
        rows.Sort((a, b) => (a.BasePair, a.Morgans, a.Line).CompareTo((b.BasePair, b.Morgans, b.Line)));
    }

    private void Note(ChromosomeRows group, string finding)
    {
        findings.TryAdd(finding, []);
        if (findings[finding] is not [.., var last] || last != group.Name)
            findings[finding].Add(group.Name);
    }
}
