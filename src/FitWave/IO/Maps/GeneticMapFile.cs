using FitWave.Models;

namespace FitWave.IO;

/// <summary>Reads a genetic map: HapMap, PLINK .map, the three columns pos, chr and cM, or a table of chromosome lengths.</summary>
public static class GeneticMapFile
{
    /// <summary>Reads a map from text, gzip or xlsx. Whatever was left out or looks wrong is in its <see cref="GeneticMap.Notes"/>.</summary>
    /// <exception cref="InvalidInputException">The file is missing, faulty or ambiguous. The message names the line.</exception>
    public static GeneticMap Read(string path) => Read(new InputFile(path, InputLimits.TableBytes), []);

    /// <param name="file">The file.</param>
    /// <param name="notes">Receives an account of how it was read.</param>
    internal static GeneticMap Read(InputFile file, List<string> notes)
    {
        var table = new TextTable(file, MapNames.Familiarity);
        var layout = new MapLayout(table);
        var warnings = new List<string>();
        List<ChromosomeRows> groups = MapRows.Read(table, layout, warnings);
        notes.Add(layout.Describe());
        table.Report(notes, warnings);

        bool lengths = layout.HasLengths || (layout.Position is null && groups.TrueForAll(group => group.Rows.Count == 1));
        List<Chromosome> chromosomes = lengths ? LengthTable.Build(file, layout, groups, warnings) : new MarkerMap(file, layout, warnings).Build(groups);
        if (!chromosomes.Exists(chromosome => chromosome.Morgans > 0))
        {
            throw file.Error("every map position and rate is zero, so this file holds no genetic map. PLINK writes zeros unless it is given a map (its --cm-map). "
                + "Without a map, give the chromosomes' lengths in morgans; morgans = 0 means no crossovers.");
        }

        if (layout.Map is { UnitIsStated: false } assumed && chromosomes.Max(chromosome => chromosome.Morgans) < 0.1)
        {
            string doubt = $"column {assumed.Column} has no unit, and in centimorgans no chromosome would reach 10 cM.";
            if (table.HasHeader)
                throw file.Error($"{doubt} Name the column cM or morgans.");
            warnings.Add($"The {doubt} It was read as centimorgans; if it holds Morgans, add the header line 'chr id morgans bp'.");
        }

        if (chromosomes.Find(chromosome => chromosome.Morgans > 30) is { } longest)
            warnings.Add($"Chromosome {longest.Name} is {Format.Number(longest.Morgans)} Morgans long, far more than in any known species. Check the units of the columns.");
        if (layout.Position is null && table.Sample() is var sample && table.Columns.Where(column => column != layout.Chromosome && column != layout.Map!.Column)
            .FirstOrDefault(column => sample.Exists(row => NumberText.Read(row[column.Index], '.') > 10_000)) is { } unused)
        {
            warnings.Add($"Column {unused} was not used. If it holds base pairs, name it bp, so that mutations fall uniformly in them.");
        }

        string name = Path.GetFileName(file.Path);
        return new GeneticMap(chromosomes, name, [.. warnings.Select(warning => $"{name}: {warning}")]) { FullPath = Path.GetFullPath(file.Path) };
    }

    /// <summary>Builds a chromosome, so that a complaint about it names the file and a line.</summary>
    internal static Chromosome At(InputFile file, int line, Func<Chromosome> build)
    {
        try
        {
            return build();
        }
        catch (InvalidInputException e)
        {
            throw file.Error(line, e.Message);
        }
    }
}
