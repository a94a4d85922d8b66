using FitWave.Models;

namespace FitWave.IO;

/// <summary>Gives mutations the contigs and whole positions that VCF needs. Two mutations may share a position; their IDs differ.</summary>
internal sealed class VcfLayout
{
    private readonly GeneticMap? map;
    private readonly Coordinates coordinates;

    public VcfLayout(GeneticMap? map, long? genomeLength)
    {
        this.map = map;
        coordinates = new Coordinates(map, genomeLength);
        var taken = new HashSet<string>();
        Contigs = [.. coordinates.Lengths.Select((length, i) => (Name(map?.Chromosomes[i].Name ?? "1", taken), length))];
    }

    public IReadOnlyList<(string Name, long Length)> Contigs { get; }

    public string Description => coordinates.Description;

    /// <param name="position">A place along the genome, in [0, 1).</param>
    public (string Contig, long Position, double? Centimorgans) Place(double position)
    {
        (int chromosome, long basePair) = coordinates.Place(position);
        return (Contigs[chromosome].Name, basePair, 100 * map?.Locate(position).Morgans);
    }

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
