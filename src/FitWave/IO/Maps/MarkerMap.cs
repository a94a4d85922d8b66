using FitWave.Models;

namespace FitWave.IO;

/// <summary>Builds chromosomes from rows of markers or intervals. Each spans from its first position to its last.</summary>
internal sealed class MarkerMap(StatedTable table, MapLayout layout)
{
    /// <summary>The share of a chromosome's length by which rates and cumulative positions may differ, for rounding.</summary>
    private const double Tolerance = 0.01;

    /// <summary>The share of a chromosome's map length that negative rates may take away, as smoothing makes them do.</summary>
    private const double NegativeShare = 0.05;

    /// <summary>The share of a chromosome's base pairs that may lack a rate, not counting its ends.</summary>
    private const double UnknownShare = 0.25;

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
            chromosomes.Add(InvalidInputException.Within(
                table.Text.File.Place(group.Rows[^1].Line),
                () => markers is null ? new Chromosome(group.Name, Span(group)) : new Chromosome(group.Name, markers)));
            if (chromosomes[^1].Morgans == 0)
                Note(group, "the map length is zero, so there are no crossovers");
        }

        if (chromosomes.Count == 0)
            throw table.Refuse("no chromosome has two positions.", layout.Position is { } bases ? [new("If the rows are whole chromosomes", Length(bases))] : []);
        foreach ((string finding, List<string> names) in findings)
            table.Warn("map_rows", $"on chromosome {UserText.Some(names)}, {finding}.");
        return chromosomes;
    }

    private Statement Length(Field bases) =>
        new($"length_{bases.Unit switch { 1e6 => "Mb", 1e3 => "kb", _ => "bp" }}", table.Argument(bases.Column));

    /// <summary>The way that leaves out the rows with the same cell as on this line.</summary>
    private Way Without(Field field, int line) => field.Without(field.Label(table.RowsOn([line]).First()));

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
        bool hasMap = rows.Exists(row => Math.Abs(row.Morgans) > 0), hasRates = rows.Exists(row => row.Rate > 0);
        Sort(group, mayReorder: hasMap && layout.Chromosome is not null);
        bool ratesComplete = hasRates && rows.FindIndex(row => double.IsNaN(row.Rate)) is var gap && (gap < 0 || gap == rows.Count - 1);
        bool mapComplete = rows.TrueForAll(row => !double.IsNaN(row.Morgans));
        if (hasRates && (!hasMap || (!mapComplete && ratesComplete)))
        {
            if (layout.Map is not null)
                Note(group, $"the cumulative column {layout.Map.Column} {(hasMap ? "has gaps" : "is all zeros or empty")}, so the rate column {layout.Rate!.Column} was used");
            return FromRates(group);
        }

        if (!mapComplete || layout.Map is null)
            return layout.Map is null ? FromRates(group) : FromCumulative(group, Known(group));
        List<Marker> markers = FromCumulative(group, rows);
        if (layout.Rate is null || !hasMap)
            return markers;
        if (!hasRates)
            Note(group, $"the rate column {layout.Rate.Column} is all zeros or empty, so the cumulative column {layout.Map.Column} was used");
        else if (!ratesComplete)
            Note(group, $"the rate column {layout.Rate.Column} has gaps, so the cumulative column {layout.Map.Column} was used");
        else if (Disagree(rows))
            Note(group, $"the rate column {layout.Rate.Column} and the cumulative column {layout.Map.Column} disagree; the cumulative column was used");
        return markers;
    }

    private static bool Disagree(List<MapRow> rows)
    {
        double Excess(int row, int rateRow) =>
            (rows[rateRow].Rate * (rows[row + 1].BasePair - rows[row].BasePair)) - (rows[row + 1].Morgans - rows[row].Morgans);
        double length = rows[^1].Morgans - rows[0].Morgans;
        double drift = 0;
        for (int i = 0; i + 1 < rows.Count; i++)
        {
            drift += Excess(i, i);
            if (Math.Abs(drift) > Tolerance * length)
                return true;
        }

        // Rates on the wrong row add up to the right length. Rounding also spoils single intervals, but no shift mends that.
        double Misfit(int shift) => Enumerable.Range(1, Math.Max(0, rows.Count - 3)).Sum(i => Math.Abs(Excess(i, i + shift)));
        return Misfit(0) > Tolerance * length && Math.Min(Misfit(1), Misfit(-1)) < Misfit(0) / 2;
    }

    private List<MapRow> Known(ChromosomeRows group)
    {
        // A gap between two known positions is bridged; one at an end would shorten the chromosome.
        if (new[] { group.Rows[0], group.Rows[^1] }.FirstOrDefault(row => double.IsNaN(row.Morgans)) is { Line: > 0 } end)
        {
            string problem = $"the map position at this end of chromosome {group.Name} is missing from column {layout.Map!.Column}.";
            throw table.Refuse($"{problem} Without it the chromosome is shorter.", [Without(layout.Map, end.Line)], end.Line);
        }

        Note(group, "rows without a map position were skipped");
        return group.Rows.FindAll(row => !double.IsNaN(row.Morgans));
    }

    private List<Marker> FromCumulative(ChromosomeRows group, List<MapRow> rows)
    {
        var markers = new List<Marker>(rows.Count);
        MapRow highest = rows[0];
        foreach (MapRow row in rows)
        {
            if (row.Morgans >= highest.Morgans)
            {
                highest = row;
            }
            else if (highest.Morgans - row.Morgans <= Tolerance * (rows[^1].Morgans - rows[0].Morgans))
            {
                Note(group, "the map position falls slightly in places, and was held level there");
            }
            else
            {
                throw table.Refuse(
                    $"the map position in column {layout.Map!.Column} is lower than on line {UserText.Digits(highest.Line)}, which comes earlier "
                        + $"on chromosome {group.Name}. Either markers are misplaced, or the column is not cumulative.",
                    [WithoutBases("If markers are misplaced, and the map alone will do")],
                    row.Line);
            }

            markers.Add(new Marker(row.BasePair, highest.Morgans));
        }

        return markers;
    }

    private Way WithoutBases(string condition) => table.Ignoring(
        condition, table.Text.Columns.Where(column => column == layout.Position!.Column || table.Kind.RoleOf(column) == CommonColumns.Position));

    /// <summary>A rate holds from its row to the next, so the last one is not used.</summary>
    private List<Marker> FromRates(ChromosomeRows group) =>
        Integrate(group, [.. group.Rows.Zip(group.Rows.Skip(1), (row, next) => row with { End = next.BasePair })]);

    private List<Marker> FromIntervals(ChromosomeRows group)
    {
        Sort(group, mayReorder: layout.Chromosome is not null);
        return Integrate(group, group.Rows);
    }

    private List<Marker> Integrate(ChromosomeRows group, List<MapRow> intervals)
    {
        CheckRates(group, intervals);
        var markers = new List<Marker> { new(intervals[0].BasePair, 0) };
        foreach (MapRow row in intervals)
        {
            if (row.End < row.BasePair || row.BasePair < markers[^1].BasePair)
                throw table.Refuse("this interval ends before it starts, or overlaps the one before it.", AsPoints(), row.Line);
            // A gap of one base is the difference between closed and half-open intervals.
            if (row.BasePair > markers[^1].BasePair + 1)
            {
                Note(group, "the gaps between intervals were given a rate of zero");
                markers.Add(new Marker(row.BasePair, markers[^1].Morgans));
            }

            double rate = row.Rate > 0 ? row.Rate : 0;
            markers.Add(new Marker(row.End, markers[^1].Morgans + (rate * (row.End - markers[^1].BasePair))));
        }

        return markers;
    }

    private Way[] AsPoints() => layout.End is null ? [] : [table.Ignoring("If windows slide, so that a rate holds to the next start", [layout.End.Column])];

    /// <summary>A few negative or missing rates count as zero. Many are a fault in the file.</summary>
    private void CheckRates(ChromosomeRows group, List<MapRow> intervals)
    {
        static double Bases(MapRow row) => row.End - row.BasePair;
        string Often(List<MapRow> rows) => $"in {UserText.Count(rows.Count, "row")} of chromosome {group.Name}, too much of it to count as zero.";
        List<MapRow> negative = intervals.FindAll(row => row.Rate < 0);
        double morgans = intervals.Where(row => row.Rate > 0).Sum(row => row.Rate * Bases(row));
        if (-negative.Sum(row => row.Rate * Bases(row)) > NegativeShare * morgans && negative.Count > 0)
            throw table.Refuse($"the rate in column {layout.Rate!.Column} is negative {Often(negative)}", line: negative[0].Line);
        if (negative.Count > 0)
            Note(group, "slightly negative rates were taken as zero");

        List<MapRow> unknown = intervals.FindAll(row => double.IsNaN(row.Rate));
        if (unknown.Count == 0)
            return;
        double first = intervals.FirstOrDefault(row => !double.IsNaN(row.Rate)).BasePair;
        double last = group.Rows.LastOrDefault(row => !double.IsNaN(row.Rate)).BasePair;
        double inside = unknown.Where(row => row.BasePair >= first && row.BasePair <= last).Sum(Bases);
        if (unknown.Count == intervals.Count || inside > UnknownShare * intervals.Sum(Bases))
            throw table.Refuse($"the rate in column {layout.Rate!.Column} is missing {Often(unknown)}", [Without(layout.Rate, unknown[0].Line)], unknown[0].Line);
        Note(group, "missing rates were taken as zero");
    }

    /// <summary>Rows are reordered only where a mistake would show afterwards; otherwise a step back may be a second chromosome.</summary>
    private void Sort(ChromosomeRows group, bool mayReorder)
    {
        List<MapRow> rows = group.Rows;
        int back = Enumerable.Range(1, rows.Count - 1).FirstOrDefault(i => rows[i].BasePair < rows[i - 1].BasePair);
        if (back == 0)
            return;
        if (!mayReorder)
        {
            throw table.Refuse(
                $"the position is lower than on line {UserText.Digits(rows[back - 1].Line)}. Sort the rows by chromosome and position.",
                layout.Chromosome is null ? Way.Combine([table.Choices(CommonColumns.Chromosome)]) : [],
                rows[back].Line);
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
