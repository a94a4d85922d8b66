using System.Runtime.InteropServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>The four models of recombination, in their plainest form. Each conserves the number of copies of every allele.</summary>
internal sealed class ReferenceMating(Model model)
{
    // The two offspring of the current pair.
    private readonly List<Site> left = [], right = [];

    /// <summary>One round of mating, in which each gamete is sexual with the given probability.</summary>
    public void Mate(List<Individual> gametes, IReadOnlyList<Site> sites, double probability, ref RandomStream random)
    {
        if (probability == 0)
            return;
        switch (model.Recombination)
        {
            case Recombination.Communal:
                int pool = (int)random.Binomial(gametes.Count, probability);
                DrawToFront(CollectionsMarshal.AsSpan(gametes), pool, ref random);
                Permute(gametes, pool, ref random);
                break;
            case Recombination.Minimal:
                foreach (Site site in sites)
                {
                    for (int pair = DrawPairs(gametes, probability, ref random) - 1; pair >= 0; pair--)
                        SwapSite(gametes, 2 * pair, (2 * pair) + 1, site);
                }

                break;
            default:
                for (int pair = DrawPairs(gametes, probability, ref random) - 1; pair >= 0; pair--)
                    Cross(gametes, 2 * pair, (2 * pair) + 1, ref random);
                break;
        }
    }

    /// <summary>Replaces two individuals by two complementary offspring.</summary>
    public void Cross(List<Individual> individuals, int first, int second, ref RandomStream random)
    {
        (Site[] a, Site[] b) = (individuals[first].Genome.Sites, individuals[second].Genome.Sites);
        left.Clear();
        right.Clear();
        Site? previous = null;
        bool crossed = false;
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            // Walk along both genomes at once, to the next site that either carries.
            int order = i == a.Length ? 1 : j == b.Length ? -1 : a[i] == b[j] ? 0 : a[i].CompareTo(b[j]);
            if (order == 0)
            {
                left.Add(a[i++]);
                right.Add(b[j++]);
                continue;
            }

            Site site = order < 0 ? a[i++] : b[j++];
            crossed ^= random.NextDouble() < RecombinationFraction(previous, site);
            (order < 0 != crossed ? left : right).Add(site);
            previous = site;
        }

        individuals[first] = Offspring(left, ref random);
        individuals[second] = Offspring(right, ref random);
    }

    /// <summary>Two individuals exchange their alleles at one site.</summary>
    public static void SwapSite(List<Individual> individuals, int first, int second, Site site)
    {
        bool firstCarries = individuals[first].Genome.Carries(site);
        if (firstCarries == individuals[second].Genome.Carries(site))
            return;
        (int giver, int taker) = firstCarries ? (first, second) : (second, first);
        individuals[giver] = new(individuals[giver].Genome.Without(site.Equals));
        individuals[taker] = new(individuals[taker].Genome.With(site));
    }

    /// <summary>Moves a uniformly random choice of the items, in random order, to the front.</summary>
    public static void DrawToFront<T>(Span<T> items, int count, ref RandomStream random)
    {
        for (int i = 0; i < count; i++)
        {
            int j = i + random.NextIndex(items.Length - i);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    /// <summary>Moves the sexual gametes to the front, where neighbours are partners, and returns the number of pairs.</summary>
    private static int DrawPairs(List<Individual> gametes, double probability, ref RandomStream random)
    {
        int sexual = (int)random.Binomial(gametes.Count, probability);
        // Rounding an odd number up or down with equal chance keeps the realised rate right when N·r is small.
        if (sexual % 2 == 1)
            sexual += sexual < gametes.Count && random.NextDouble() < 0.5 ? 1 : -1;
        DrawToFront(CollectionsMarshal.AsSpan(gametes), sexual, ref random);
        return sexual / 2;
    }

    /// <summary>Deals the copies of each allele among the first gametes afresh.</summary>
    private void Permute(List<Individual> gametes, int pool, ref RandomStream random)
    {
        List<Site>[] dealt = [.. Enumerable.Range(0, pool).Select(_ => new List<Site>())];
        foreach ((Site site, int copies) in gametes.Take(pool).SelectMany(gamete => gamete.Genome.Sites).CountBy(site => site).OrderBy(pair => pair.Key))
        {
            DrawToFront(dealt.AsSpan(), copies, ref random);
            for (int i = 0; i < copies; i++)
                dealt[i].Add(site);
        }

        for (int i = 0; i < pool; i++)
            gametes[i] = Offspring(dealt[i], ref random);
    }

    /// <summary>Haldane's map function: the chance of an odd number of Poisson crossovers between two sites.</summary>
    private double RecombinationFraction(Site? previous, Site next) =>
        model.Map is null || previous is null || previous.Place.Chromosome != next.Place.Chromosome
            ? 0.5
            : (1 - Math.Exp(-2 * (next.Place.Morgans - previous.Place.Morgans))) / 2;

    private Individual Offspring(List<Site> sites, ref RandomStream random) =>
        new(new Genome([.. sites], model.EpistaticVariance > 0 ? Math.Sqrt(model.EpistaticVariance) * random.Normal() : 0));
}
