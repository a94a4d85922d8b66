using System.Numerics;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>Linkage disequilibrium (r²) between the common sites of a sample, in bins of their distance along the genome.</summary>
internal static class LinkageDecay
{
    /// <summary>Bins that each halve the distance, the last of which takes all that is shorter; then one for different chromosomes.</summary>
    public const int Bins = 17;

    /// <summary>For each bin: the number of pairs, and their sums of r² and of distance.</summary>
    public const int Width = 3 * Bins;

    public const int Unlinked = Bins - 1;

    /// <summary>The least frequency of the rarer allele. Rarer sites have a small r² with most others, whatever their distance.</summary>
    private const double CommonFrom = 0.1;

    // Of more common sites, a random choice is compared.
    private const int MostSites = 200;

    /// <summary>Adds the pairs of a sample to the <see cref="Width"/> sums. Distances are shares of the genome.</summary>
    public static void Add(Model model, GenomeSample sample, int[] carriers, Span<double> sums)
    {
        double n = sample.Genomes.Count;
        int[] sites =
        [
            .. Enumerable.Range(0, carriers.Length).Where(site => Math.Min(carriers[site], n - carriers[site]) / n >= CommonFrom)
                .OrderBy(site => RandomStream.Mix((ulong)sample.Sites[site].Id)).Take(MostSites),
        ];
        ulong[][] bits = CarriersAsBits(sample, sites);
        double[] positions = [.. sites.Select(site => sample.Sites[site].Position)];
        int[] chromosomes = [.. positions.Select(position => model.Map?.Locate(position).Chromosome ?? 0)];
        for (int i = 0; i < sites.Length; i++)
        {
            double p = carriers[sites[i]] / n;
            for (int j = 0; j < i; j++)
            {
                double q = carriers[sites[j]] / n;
                double excess = (CountShared(bits[i], bits[j]) / n) - (p * q);
                double distance = Math.Abs(positions[i] - positions[j]);
                if (model.Recombination == Recombination.Tracts)
                    distance = Math.Min(distance, 1 - distance);
                int bin = chromosomes[i] != chromosomes[j] ? Unlinked : Math.Min(Unlinked - 1, -1 - Math.ILogB(distance + double.Epsilon));
                sums[3 * bin]++;
                sums[(3 * bin) + 1] += excess * excess / (p * (1 - p) * q * (1 - q));
                sums[(3 * bin) + 2] += distance;
            }
        }
    }

    private static ulong[][] CarriersAsBits(GenomeSample sample, int[] sites)
    {
        var ofSite = new ulong[]?[sample.Sites.Count];
        foreach (int site in sites)
            ofSite[site] = new ulong[(sample.Genomes.Count + 63) / 64];
        foreach ((int individual, IReadOnlyList<int> genome) in sample.Genomes.Index())
        {
            foreach (int site in genome)
            {
                if (ofSite[site] is ulong[] bits)
                    bits[individual / 64] |= 1ul << individual;
            }
        }

        return [.. sites.Select(site => ofSite[site]!)];
    }

    private static int CountShared(ulong[] first, ulong[] second)
    {
        int shared = 0;
        for (int word = 0; word < first.Length; word++)
            shared += BitOperations.PopCount(first[word] & second[word]);
        return shared;
    }
}
