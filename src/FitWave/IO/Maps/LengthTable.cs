using FitWave.Models;

namespace FitWave.IO;

/// <summary>Builds chromosomes from a table with one row for each.</summary>
internal static class LengthTable
{
    public static List<Chromosome> Build(InputFile file, MapLayout layout, List<ChromosomeRows> groups, List<string> warnings)
    {
        if (groups.Find(group => group.Rows.Count > 1) is { } repeated)
            throw file.Error(repeated.Rows[1].Line, $"chromosome {repeated.Name} is listed again, but a table of lengths has one row for each.");

        // Rates in such tables are often rounded to two digits.
        List<string> disagreeing = [.. groups.Where(group => group.Rows[0] is var row && Math.Abs((row.Rate * row.BasePair) - row.Morgans) > 0.05 * row.Morgans).Select(group => group.Name)];
        if (disagreeing.Count > 0)
            warnings.Add($"The rate and the map length disagree on chromosome {UserText.Some(disagreeing)}. The map length, column {layout.Map!.Column}, was used.");

        return [.. groups.Select(group => GeneticMapFile.At(file, group.Rows[0].Line, () =>
        {
            MapRow row = group.Rows[0];
            double morgans = layout.Map is null ? row.Rate * row.BasePair : row.Morgans;
            if (double.IsNaN(morgans))
                throw new InvalidInputException($"chromosome {group.Name} has no value in column {(layout.Map ?? layout.Rate)!.Column}. Fill it in, or delete the row.");
            if (row.BasePair == 0)
                throw new InvalidInputException($"chromosome {group.Name} is 0 base pairs long. Correct it, or delete the row.");
            return layout.Position is null ? new Chromosome(group.Name, morgans) : new Chromosome(group.Name, [new(0, 0), new(row.BasePair, morgans)]);
        }))];
    }
}
