namespace FitWave.Models;

/// <summary>
/// Whole positions along each chromosome: the base pairs of the map if it has them, or else of a genome of the given length,
/// or else nominal ones. Two mutations may share a position.
/// </summary>
internal sealed class Coordinates
{
    // 1 cM/Mb, less where that would pass the 2^29 bases that a tabix index can address.
    private const double NominalPerMorgan = 1e8, LongestNominal = 5e8;
    private readonly GeneticMap? map;

    public Coordinates(GeneticMap? map, long? genomeLength)
    {
        this.map = map;
        if (map is { HasBasePairs: true })
        {
            Lengths = [.. map.Chromosomes.Select(chromosome => Whole(chromosome.Markers[^1].BasePair))];
            BasePairs = map.Chromosomes.Sum(chromosome => chromosome.BasePairs);
            Description = "base pairs of the genetic map";
        }
        else if (genomeLength is long length)
        {
            double[] ends = [0, .. (map?.Ends ?? [1]).Select(end => Math.Round(end * length))];
            Lengths = [.. ends.Zip(ends.Skip(1), (start, end) => Whole(end - start))];
            BasePairs = length;
            Description = "base pairs of genome_length";
        }
        else if (map is not null)
        {
            double scale = Math.Min(NominalPerMorgan, LongestNominal / map.Chromosomes.Max(chromosome => chromosome.Morgans));
            Lengths = [.. map.Chromosomes.Select(chromosome => Whole(chromosome.Morgans * scale))];
            Description = $"nominal: {Format.Number(scale / 100, 6)} to the centimorgan";
        }
        else
        {
            Lengths = [Whole(NominalPerMorgan)];
            Description = "nominal: the model has no map, so neighbours are not linked more closely";
        }
    }

    /// <summary>The last position of each chromosome.</summary>
    public IReadOnlyList<long> Lengths { get; }

    /// <summary>The base pairs over which mutations fall; null if positions are nominal.</summary>
    public double? BasePairs { get; }

    /// <summary>The length of all chromosomes end to end, real or nominal.</summary>
    public double Total => Math.Ceiling(BasePairs ?? Lengths.Sum());

    /// <summary>What the positions are.</summary>
    public string Description { get; }

    public static Coordinates Of(Model model) => new(model.Map, model.GenomeLength);

    /// <param name="position">A place along the genome, in [0, 1).</param>
    public (int Chromosome, long BasePair) Place(double position)
    {
        MapPosition place = map?.Locate(position) ?? default;
        double start = place.Chromosome == 0 ? 0 : map!.Ends[place.Chromosome - 1];
        double end = map?.Ends[place.Chromosome] ?? 1;
        long length = Lengths[place.Chromosome];
        return (place.Chromosome, Math.Min(length, Whole(place.BasePair ?? (position - start) / (end - start) * length)));
    }

    private static long Whole(double position) => Math.Max(1, (long)Math.Ceiling(position));
}
