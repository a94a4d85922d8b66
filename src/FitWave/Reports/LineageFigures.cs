using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Reports;

/// <summary>The lineages of one replicate: a Muller plot if they are nested, and otherwise the course of each allele.</summary>
internal sealed class LineageFigures
{
    // A longer run is drawn only up to the origin of this many lineages.
    private const int MostLineages = 300;
    private const double Ancestor = -1;
    private readonly TableRecord[] lineages;
    private readonly ILookup<double, (double Generation, double Frequency)> courses;
    private readonly double[] times;
    private readonly string span;

    private LineageFigures(IEnumerable<TableRecord> all, IEnumerable<TableRecord> frequencies, double start, double end)
    {
        double crowded = all.Select(lineage => lineage["origin"]).Where(origin => origin > start).Skip(MostLineages).FirstOrDefault(end);
        double last = frequencies.Select(row => row["generation"]).Where(generation => generation >= crowded).Append(end).Min();
        span = last < end ? $"the first {Format.Number(last - start, 3)} measured generations of the first replicate" : "the first replicate";
        lineages = [.. all.Where(lineage => lineage["origin"] <= last)];
        courses = frequencies.Where(row => row["generation"] <= last)
            .ToLookup(row => row["mutation"], row => (row["generation"], row["frequency"]));
        times = [.. courses.SelectMany(course => course).Select(point => point.Generation).Append(start).Distinct().Order()];
        if (last == end && times[^1] < end)
            times = [.. times, end];
    }

    private Axis Time => Axes.Generation with { Minimum = times[0], Maximum = times[^1] };

    /// <param name="lineages">One replicate's rows of the table <c>lineages</c>, parents first.</param>
    /// <param name="result">The run.</param>
    public static Figure Of(IEnumerable<TableRecord> lineages, SimulationResult result)
    {
        IReadOnlyList<Table> tables = result.Observations.Tables;
        ReplicateResult replicate = result.Replicates.First(one => one.Replicate == lineages.First()["replicate"]);
        var frequencies = tables.First(table => table.Name == "lineage_frequencies").Records()
            .Where(row => row["replicate"] == replicate.Replicate);
        var figures = new LineageFigures(lineages, frequencies, start: replicate.BurnIn, end: replicate.Trajectory[^1].Generation);
        return tables.Any(table => table.Name.StartsWith("muller", StringComparison.Ordinal)) ? figures.Muller() : figures.Trajectories();
    }

    private Figure Muller()
    {
        Dictionary<double, double[]> frequency = lineages.ToDictionary(lineage => lineage["mutation"], Frequencies);
        frequency[Ancestor] = [.. times.Select(_ => 1.0)];
        Dictionary<double, double[]> bottom = new() { [Ancestor] = new double[times.Length] };
        foreach (var family in lineages.GroupBy(ParentOf, lineage => lineage["mutation"]).OrderBy(family => family.Key))
        {
            // The parent's own cells fill equal gaps around its children.
            double[] children = [.. family];
            foreach (double child in children)
                bottom[child] = new double[times.Length];
            for (int time = 0; time < times.Length; time++)
            {
                double gap = (frequency[family.Key][time] - children.Sum(child => frequency[child][time])) / (children.Length + 1);
                double level = bottom[family.Key][time];
                foreach (double child in children)
                {
                    bottom[child][time] = level + gap;
                    level += gap + frequency[child][time];
                }
            }
        }

        Layer[] bands = [.. lineages.Select((lineage, i) => Area(bottom[lineage["mutation"]], frequency[lineage["mutation"]], i))];
        return new(
            "lineages",
            $"A Muller plot of {span}. Each colour is a mutation that reached lineage_threshold, drawn inside the lineage in which it arose. " +
            "Its height is its frequency.",
            [new Panel(Time, new Axis("Share of the population") { Minimum = 0, Maximum = 1 }, bands)]);
    }

    private Figure Trajectories()
    {
        string[] fates = ["Lost", "Segregating", "Fixed"];
        Colour[] colours = [Colour.Grey.Faded(0.7), Colour.OfSeries(1), Colour.OfSeries(0)];
        Layer[] lines =
        [
            .. from lineage in lineages
               let fate = Array.FindIndex(fates, name => name.Equals(lineage.Text("fate"), StringComparison.OrdinalIgnoreCase))
               let origin = lineage["origin"] > times[0] ? [(lineage["origin"], 0)] : Array.Empty<(double, double)>()
               let end = lineage["end"] <= times[^1] ? [(lineage["end"], fates[fate] == "Fixed" ? 1 : 0)] : Array.Empty<(double, double)>()
               orderby fate
               select Plot.Line<(double X, double Y)>([.. origin, .. courses[lineage["mutation"]], .. end], point => point.X, point => point.Y) with
               {
                   Label = fates[fate],
                   Colour = colours[fate],
                   Style = lineages.Length > 20 ? LineStyle.Thin : LineStyle.Solid,
               },
        ];
        return new(
            "lineages",
            $"Each mutation that reached lineage_threshold in {span}, from its origin. They are not nested, so there is no Muller plot.",
            [new Panel(Time, new Axis("Allele frequency") { Minimum = 0, Maximum = 1 }, lines)]);
    }

    private static double ParentOf(TableRecord lineage) => double.IsNaN(lineage["parent"]) ? Ancestor : lineage["parent"];

    private double[] Frequencies(TableRecord lineage)
    {
        var seen = courses[lineage["mutation"]].ToDictionary();
        double fixation = lineage.Text("fate") == "fixed" ? lineage["end"] : double.PositiveInfinity;
        return [.. times.Select(time => time >= fixation ? 1 : seen.GetValueOrDefault(time))];
    }

    // Steps of the golden ratio along the ramp keep lineages of similar age apart.
    private Band Area(double[] bottom, double[] frequency, int index)
    {
        int first = Math.Max(0, Array.FindIndex(frequency, share => share > 0) - 1);
        int end = Math.Min(times.Length, Array.FindLastIndex(frequency, share => share > 0) + 2);
        double[] top = [.. bottom.Zip(frequency, (level, share) => level + share)];
        return new Band(times[first..end], bottom[first..end], top[first..end])
        {
            Colour = Colour.OnRamp((0.15 + (index * 0.618034)) % 1),
            Solid = true,
        };
    }
}
