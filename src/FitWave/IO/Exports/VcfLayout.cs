using FitWave.Models;

namespace FitWave.IO;

/// <summary>Gives mutations the contigs and whole positions that VCF needs. Two mutations may share a position; their IDs differ.</summary>
internal sealed class VcfLayout
{
    // 1 cM/Mb, less where that would pass the 2^29 bases that a tabix index can address.
    private const double BasesPerMorgan = 1e8, LongestContig = 5e8;
    private readonly GeneticMap? map;
    private readonly double scale;

    public VcfLayout(GeneticMap? map)
    {
        this.map = map;
        if (map is null)
        {
            (Contigs, Description) = ([("1", (long)BasesPerMorgan)], "nominal: the model has no map, so neighbours are not linked more closely");
            return;
        }

        scale = Math.Min(BasesPerMorgan, LongestContig / map.Chromosomes.Max(chromosome => chromosome.Morgans));
        Description = map.HasBasePairs ? "base pairs of the genetic map" : $"nominal: {Format.Number(scale / 100, 6)} to the centimorgan";
        var taken = new HashSet<string>();
        Contigs = [.. map.Chromosomes.Select(chromosome =>
            (Name(chromosome.Name, taken), Whole(map.HasBasePairs ? chromosome.Markers[^1].BasePair : chromosome.Morgans * scale)))];
    }

    public IReadOnlyList<(string Name, long Length)> Contigs { get; }

    public string Description { get; }

    /// <param name="position">A place along the genome, in [0, 1).</param>
    public (string Contig, long Position, double? Centimorgans) Place(double position)
    {
        if (map is null)
            return (Contigs[0].Name, Whole(position * BasesPerMorgan), null);
        MapPosition place = map.Locate(position);
        var (name, length) = Contigs[place.Chromosome];
        return (name, Math.Min(length, Whole(place.BasePair ?? place.Morgans * scale)), 100 * place.Morgans);
    }

    private static long Whole(double position) => Math.Max(1, (long)Math.Ceiling(position));

    /// <summary>A user's name may hold spaces, commas or brackets, which would break the file.</summary>
    private static string Name(string name, HashSet<string> taken)
    {
        string plain = string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' ? c : '_'));
        string unique = plain = plain.Length == 0 ? "_" : plain;
        for (int copy = 2; !taken.Add(unique); copy++)
            unique = $"{plain}_{UserText.Digits(copy)}";
        return unique;
    }
}
