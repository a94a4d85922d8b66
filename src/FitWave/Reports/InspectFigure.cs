using FitWave.IO;
using FitWave.Models;

namespace FitWave.Reports;

/// <summary>What was read from a user's table, so that a misreading is seen at once.</summary>
internal static class InspectFigure
{
    public const string Name = "inspect";

    private const int MostLines = 200, MostPoints = 2000, MostLabelled = 12, Bins = 30;
    private const double Megabase = 1e6, CentimorgansInMorgan = 100;

    public static Figure Of(DataFile data) =>
        data.Fitness is { } fitness ? Of(fitness) : data.Map is { } map ? Of(map) : data.Sites is { } sites ? Of(sites) : Of(data.Counts!);

    private static Figure Of(FitnessTable table) => Courses(
        [.. table.Values.Select(value => (value.Population, value.Generation, value.LogFitness))],
        table.Scale is null ? "Fitness as written (the scale is not settled)" : "Log fitness",
        "Values");

    private static Figure Of(IReadOnlyList<MutationCount> clones) =>
        Courses([.. clones.Select(clone => (clone.Population, clone.Generation, clone.Mutations))], "Mutations in a clone", "Clones");

    /// <summary>Each population along the generations; or a histogram, if there is only one generation.</summary>
    private static Figure Courses((string Population, double Generation, double Value)[] rows, string quantity, string counted)
    {
        static Line Means(IEnumerable<(string Population, double Generation, double Value)> some) => Plot.Line(
            Plot.Thinned([.. some.GroupBy(row => row.Generation).OrderBy(time => time.Key)], MostPoints),
            time => time.Key,
            time => time.Average(row => row.Value));
        if (rows.DistinctBy(row => row.Generation).Take(2).Count() == 1)
            return Histogram([.. rows.Select(row => row.Value)], quantity, counted);
        return Plot.Figure(Name, "What was read, with the mean of each population and of all.", Axes.Generation, new Axis(quantity),
        [
            .. rows.GroupBy(row => row.Population).Take(MostLines)
                .Select(population => Means(population) with { Style = LineStyle.Faint, Label = "Each population" }),
            Plot.Points(Plot.Thinned(rows, MostPoints), row => row.Generation, row => row.Value) with { Radius = 1.5, Label = counted },
            Means(rows) with { Colour = Colour.Black, Label = "Mean" },
        ]);
    }

    private static Figure Of(GeneticMap map)
    {
        var length = new Axis("Map position (cM)") { Minimum = 0 };
        if (!map.HasBasePairs)
        {
            Chromosome[] all = Plot.Thinned(map.Chromosomes, MostLines);
            Bars bars = new([.. all.Select((_, i) => (double)i)], [.. all.Select(one => one.Morgans * CentimorgansInMorgan)], 0.8);
            Axis names = new("Chromosome") { Categories = [.. all.Select(one => one.Name)] };
            return Plot.Figure(Name, "The length of each chromosome.", names, length with { Label = "Map length (cM)" }, [bars]);
        }

        Layer Curve(Chromosome one, int index) => Plot.Line(
            Plot.Thinned(one.Markers, MostPoints),
            marker => marker.BasePair / Megabase,
            marker => (marker.Morgans - one.Markers[0].Morgans) * CentimorgansInMorgan) with
        {
            Series = index,
            Label = map.Chromosomes.Count <= MostLabelled ? one.Name : null,
        };
        Layer[] curves = [.. map.Chromosomes.Take(MostLines).Select(Curve)];
        return Plot.Figure(Name, "The map of each chromosome.", new Axis("Physical position (Mb)"), length, curves);
    }

    private static Figure Of(SiteTable table)
    {
        (int Index, NamedSite Item)[] sites = Plot.Thinned([.. table.Sites.Index()], MostPoints);
        bool areFew = sites.Length <= MostLabelled;
        string[] names = [.. sites.Select(site => site.Item.Name ?? Format.Exact(site.Index + 1))];
        Axis order = new("Site, in the table's order") { Categories = areFew ? names : null };

        // Categories stand at 0, 1, 2, whereas sites are numbered from 1.
        int first = areFew ? 0 : 1;
        double radius = areFew ? 3 : 1.5;
        IEnumerable<Layer> effects = table.Environments.DefaultIfEmpty().Select((name, i) =>
            Plot.Points(sites, one => one.Index + first, one => one.Item.Effects[i]) with { Series = i, Label = name, Radius = radius });
        return Plot.Figure(Name, "The effect of each site.", order, new Axis("Effect on log fitness"), [new Guide(0), .. effects]);
    }

    private static Figure Histogram(double[] values, string quantity, string counted) =>
        Plot.Figure(Name, "What was read.", new Axis(quantity), new Axis(counted) { Minimum = 0 }, [Plot.Histogram(values, Bins)]);
}
