using FitWave.Models;

namespace FitWave.IO;

/// <summary>Reads a genetic map: markers, intervals, or a table of chromosome lengths.</summary>
public static class GeneticMapFile
{
    /// <summary>Whole chromosomes lie between these lengths, in Morgans.</summary>
    private const double ShortestKnown = 0.1, LongestKnown = 30;

    /// <summary>A map may be of regions if it has so few chromosomes, and this rate per base pair (0.1 cM/Mb) or more.</summary>
    private const double MostRegions = 3, LowestRate = 1e-9;

    /// <summary>Rates in tables of lengths are often rounded to two digits.</summary>
    private const double RateRounding = 0.05;

    /// <summary>Reads a map from text, gzip or xlsx. What was left out or looks wrong is in its <see cref="FileValue.Notes"/>.</summary>
    /// <param name="path">The path. Statements may follow it, as in <c>map.txt:chr=1:Mb=2:cM=3:where=sex=female</c>.</param>
    /// <exception cref="InvalidInputException">The file is missing, faulty or ambiguous. The message shows the way on.</exception>
    public static GeneticMap Read(string path) => Read(TableSource.Parse(path)).Map;

    internal static (GeneticMap Map, List<Notice> Notices) Read(TableSource source)
    {
        var table = new StatedTable(source, MapColumns.Kind);
        var layout = new MapLayout(table);
        List<ChromosomeRows> groups = MapRows.Read(table, layout);
        StackedMaps.Ask(table, layout, groups);
        table.Settle();
        bool lengths = layout.HasLengths || (layout.MayHaveLengths && groups.TrueForAll(group => group.Rows.Count == 1));
        var unmapped = groups.FindAll(group => group.Rows.TrueForAll(row => double.IsNaN(row.Morgans) && double.IsNaN(row.Rate)));
        if (unmapped.Count > 0)
            table.Warn("left_out", $"chromosome {UserText.Some(unmapped.Select(group => group.Name))} has no map, and was left out.");
        groups.RemoveAll(unmapped.Contains);
        var chromosomes = lengths ? groups.ConvertAll(one => FromLength(table, layout, one)) : new MarkerMap(table, layout).Build(groups);
        if (!chromosomes.Exists(chromosome => chromosome.Morgans > 0))
            throw table.Refuse("every map position and rate is zero, so this file holds no genetic map. "
                + "PLINK writes zeros unless it is given a map (its --cm-map). Without a map, give the chromosomes' lengths in morgans.");
        chromosomes = ChromosomeArms.Join(chromosomes, table);
        CheckUnit(table, layout, chromosomes);
        if (layout.Position is null && table.Unused.Find(column => table.Look(column).Largest > CommonColumns.FarAlong) is { } unused)
            table.Warn("unread_column", $"column {unused} was not used, so mutations fall uniformly along the map.",
                new Way("it holds base pairs", lengths ? "length_bp" : "bp", table.Argument(unused)));
        List<Notice> notices = table.Report();
        return ((GeneticMap)new GeneticMap(chromosomes).ReadFrom(source.Path, notices.Warnings(), source.Suffix), notices);
    }

    private static Chromosome FromLength(StatedTable table, MapLayout layout, ChromosomeRows group)
    {
        MapRow row = group.Rows[^1];
        if (group.Rows.Count > 1)
        {
            var namings = new[] { layout.Position, layout.Map }.OfType<Field>().Select(field => field.Namings().First());
            Way way = namings.Aggregate((all, one) => all.And(one));
            throw table.Refuse($"chromosome {group.Name} is listed again, but a table of lengths has one row for each.", [way], row.Line);
        }

        if (Math.Abs((row.Rate * row.BasePair) - row.Morgans) > RateRounding * row.Morgans)
            table.Warn("rate_and_length", $"the rate and the map length disagree on chromosome {group.Name}. The map length was used.");
        double morgans = double.IsNaN(row.Morgans) ? row.Rate * row.BasePair : row.Morgans;
        return InvalidInputException.Within(table.Text.File.Place(row.Line), () =>
            layout.Position is null ? new Chromosome(group.Name, morgans) : new(group.Name, [new(0, 0), new(row.BasePair, morgans)]));
    }

    /// <summary>A unit that was assumed must give chromosomes of a known length. One that was stated is only doubted.</summary>
    private static void CheckUnit(StatedTable table, MapLayout layout, List<Chromosome> all)
    {
        (double longest, double bases) = (all.Max(one => one.Morgans), all.Sum(one => one.BasePairs));
        if (longest is >= ShortestKnown and <= LongestKnown)
            return;
        Field scale = layout.Map ?? layout.Position!;
        string length = $"the longest chromosome would be {Format.Number(longest)} Morgans long";
        bool isRegion = longest < ShortestKnown && all.Sum(one => one.Morgans) >= LowestRate * bases;
        bool mayBeRegion = isRegion
            && (layout.Map is null ? bases > MapLayout.FewBases : !table.Text.HasHeader && all.Count <= MostRegions);
        Way[] ways = longest < ShortestKnown && layout.Map is not null ? [.. scale.UnitChoices().Reverse()] : scale.UnitChoices();
        if (scale.Unit is null && !mayBeRegion)
            throw table.Refuse($"column {scale.Column} has no unit. In the usual one, {length}.", ways);
        if (scale.Unit is null && layout.Map is not null)
            table.Warn("short_region", $"column {scale.Column} has no unit, and was read as a short region in centimorgans.", ways[0]);
        else if (!isRegion)
            table.Warn("map_length", $"{length}, which is unlike any known species. Check the units of the columns.");
    }
}
