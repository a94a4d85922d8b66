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

    private readonly HashSet<(string Finding, string Chromosome)> findings = [];
    private string name = "";

    public List<Chromosome> Build(List<ChromosomeRows> groups)
    {
        List<Chromosome> chromosomes = [.. groups.Select(Build).OfType<Chromosome>()];
        string key = layout.Position?.Unit switch { 1e6 => "length_Mb", 1e3 => "length_kb", _ => "length_bp" };
        string[] bases = layout.Position is { } position ? [table.Argument(position.Column)] : [];
        if (chromosomes.Count == 0)
            throw table.Refuse("no chromosome has two positions.", [new("the rows are whole chromosomes", key, bases)]);
        foreach (var same in findings.GroupBy(one => one.Finding, one => one.Chromosome))
            table.Warn("map_rows", $"on chromosome {UserText.Some(same)}, {same.Key}.");
        return chromosomes;
    }

    private static bool Disagree(List<MapRow> rows)
    {
        double Excess(int row, int rateRow) =>
            (rows[rateRow].Rate * (rows[row + 1].BasePair - rows[row].BasePair)) - (rows[row + 1].Morgans - rows[row].Morgans);
        double allowed = Tolerance * (rows[^1].Morgans - rows[0].Morgans);
        double drift = 0;

        // Rates on the wrong row add up to the right length. Rounding also spoils single intervals, but no shift mends that.
        double Misfit(int shift) => Enumerable.Range(1, Math.Max(0, rows.Count - 3)).Sum(i => Math.Abs(Excess(i, i + shift)));
        return Enumerable.Range(0, rows.Count - 1).Any(i => Math.Abs(drift += Excess(i, i)) > allowed)
            || (Misfit(0) > allowed && Math.Min(Misfit(1), Misfit(-1)) < Misfit(0) / 2);
    }

    private Chromosome? Build(ChromosomeRows group)
    {
        (name, List<MapRow> rows) = group;
        if (layout.End is null && rows.Skip(1).All(row => row.BasePair == rows[0].BasePair))
        {
            Note("there is only one position, so it was left out");
            return null;
        }

        double span = layout.Position is null ? Known(rows).Max(row => row.Morgans) - Known(rows).Min(row => row.Morgans) : 0;
        var markers = layout.Position is null ? null : layout.End is null ? FromPoints(rows) : FromRates(Sorted(rows, true), rows);
        Chromosome built = InvalidInputException.Within(
            table.Text.File.Place(rows[^1].Line), () => markers is null ? new Chromosome(name, span) : new Chromosome(name, markers));
        if (built.Morgans == 0)
            Note("the map length is zero, so there are no crossovers");
        return built;
    }

    private List<Marker> FromPoints(List<MapRow> rows)
    {
        var (hasMap, hasRates) = (rows.Exists(row => Math.Abs(row.Morgans) > 0), rows.Exists(row => row.Rate > 0));
        Sorted(rows, mayReorder: hasMap);
        bool wholeRates = hasRates && rows.SkipLast(1).All(row => !double.IsNaN(row.Rate));
        bool wholeMap = hasMap && rows.TrueForAll(row => !double.IsNaN(row.Morgans));
        bool byRates = layout.Map is null || (hasRates && !hasMap) || (wholeRates && !wholeMap);
        if (layout is { Map: { } map, Rate: { } rate } && (hasMap || hasRates))
        {
            (string used, string other) = ($"the cumulative column {map.Column}", $"the rate column {rate.Column}");
            (used, other) = byRates ? (other, used) : (used, other);
            if (!(wholeMap && wholeRates))
                Note($"{other} {(hasMap && hasRates ? "has gaps" : "is all zeros or empty")}, so {used} was used");
            else if (Disagree(rows))
                Note($"{other} and {used} disagree; the cumulative column was used");
        }

        // A rate holds from its row to the next, so the last one is not used.
        return byRates ? FromRates([.. rows.Zip(rows.Skip(1), (row, next) => row with { End = next.BasePair })], rows)
            : FromCumulative(rows);
    }

    private List<MapRow> Known(List<MapRow> rows)
    {
        if (rows.Exists(row => double.IsNaN(row.Morgans)))
            Note("rows without a map position were skipped");
        return rows.FindAll(row => !double.IsNaN(row.Morgans));
    }

    private List<Marker> FromCumulative(List<MapRow> rows)
    {
        // A gap between two known positions is bridged; one at an end would shorten the chromosome.
        if (new[] { rows[0], rows[^1] }.FirstOrDefault(row => double.IsNaN(row.Morgans)) is { Line: > 0 } end)
            throw Refuse(layout.Map!, end, $"the map position at this end of chromosome {name} is missing, which would shorten it.");
        var markers = new List<Marker>(rows.Count);
        MapRow highest = rows[0];
        foreach (MapRow row in Known(rows))
        {
            if (highest.Morgans - row.Morgans > Math.Max(0, Tolerance * (rows[^1].Morgans - rows[0].Morgans)))
            {
                var bases = table.Text.Columns.Where(one => one == layout.Position!.Column
                    || table.Kind.RoleOf(one) == layout.Position.Role);
                throw table.Refuse(
                    $"the map position in column {layout.Map!.Column} is lower than on line {UserText.Digits(highest.Line)}, which comes "
                        + $"earlier on chromosome {name}. Either markers are misplaced, or the column is not cumulative.",
                    [table.Ignoring("markers are misplaced, and the map will do without base pairs", bases)],
                    row.Line);
            }

            if (row.Morgans < highest.Morgans)
                Note("the map position falls slightly in places, and was held level there");
            highest = row.Morgans < highest.Morgans ? highest : row;
            markers.Add(new Marker(row.BasePair, highest.Morgans));
        }

        return markers;
    }

    private List<Marker> FromRates(List<MapRow> intervals, List<MapRow> rows)
    {
        CheckRates(intervals, known: rows.FindAll(row => !double.IsNaN(row.Rate)));
        var markers = new List<Marker> { new(intervals[0].BasePair, 0) };
        foreach (MapRow row in intervals)
        {
            if (row.End < row.BasePair || row.BasePair < markers[^1].BasePair)
            {
                Way asPoints = table.Ignoring("the windows slide, so that a rate holds to the next start", layout.End!.Column);
                throw table.Refuse("this interval ends before it starts, or overlaps the one before it.", [asPoints], row.Line);
            }

            // A gap of one base is the difference between closed and half-open intervals.
            if (row.BasePair > markers[^1].BasePair + 1)
            {
                Note("the gaps between intervals were given a rate of zero");
                markers.Add(new Marker(row.BasePair, markers[^1].Morgans));
            }

            markers.Add(new Marker(row.End, markers[^1].Morgans + (row.Rate > 0 ? row.Rate * (row.End - markers[^1].BasePair) : 0)));
        }

        return markers;
    }

    /// <summary>A few negative or missing rates count as zero. Many are a fault in the file.</summary>
    private void CheckRates(List<MapRow> intervals, List<MapRow> known)
    {
        static double Bases(MapRow row) => row.End - row.BasePair;
        void Check(List<MapRow> rows, string fault, bool areMany)
        {
            if (areMany && rows.Count > 0)
                throw Refuse(layout.Rate!, rows[0], $"the rate in column {layout.Rate!.Column} is {fault} on much of chromosome {name}.");
            if (rows.Count > 0)
                Note($"{fault} rates were taken as zero");
        }

        List<MapRow> negative = intervals.FindAll(row => row.Rate < 0), unknown = intervals.FindAll(row => double.IsNaN(row.Rate));
        double morgans = intervals.Where(row => row.Rate > 0).Sum(row => row.Rate * Bases(row));
        Check(negative, "negative", -negative.Sum(row => row.Rate * Bases(row)) > NegativeShare * morgans);
        bool IsInside(MapRow row) => known.Count > 1 && row.BasePair > known[0].BasePair && row.BasePair < known[^1].BasePair;
        double inside = unknown.Where(IsInside).Sum(Bases);
        Check(unknown, "missing", unknown.Count == intervals.Count || inside > UnknownShare * intervals.Sum(Bases));
    }

    /// <summary>Rows are reordered only where a mistake would show afterwards; otherwise a step back may be a second chromosome.</summary>
    private List<MapRow> Sorted(List<MapRow> rows, bool mayReorder)
    {
        int back = Enumerable.Range(1, rows.Count - 1).FirstOrDefault(i => rows[i].BasePair < rows[i - 1].BasePair);
        if (back == 0)
            return rows;
        string problem = $"the position is lower than on line {UserText.Digits(rows[back - 1].Line)}. Sort the rows by position.";
        if (!mayReorder || layout.Chromosome is null)
            throw table.Refuse(problem, layout.Chromosome is null ? table.Choices(CommonColumns.Chromosome) : [], rows[back].Line);
        Note("the rows were not in order, and were sorted by position");
        rows.Sort((a, b) => (a.BasePair, a.Morgans, a.Line).CompareTo((b.BasePair, b.Morgans, b.Line)));
        return rows;
    }

    private InvalidInputException Refuse(Field field, MapRow row, string problem) =>
        table.Refuse(problem, [field.Without(field.Label(table.Text.Rows().First(one => one.Line == row.Line)))], row.Line);

    private void Note(string finding) => findings.Add((finding, name));
}
