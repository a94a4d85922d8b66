using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Tests.Simulation.Clones;

public sealed class MinimalMatingTests
{
    [Theory]
    [InlineData(3, 9, 0.5)]
    [InlineData(6, 13, 1)]
    [InlineData(1, 6, 0.1)]
    [InlineData(15, 40, 0.3)]
    public void UnlikePairsAreAsManyAsPairingGives(int carriers, int size, double probability)
    {
        var random = new RandomStream(3);
        double[] drawn = new double[carriers + 1], paired = new double[carriers + 1];
        bool[] gametes = [.. Enumerable.Range(0, size).Select(i => i < carriers)];
        const int Draws = 5000, Pairings = 40 * Draws;
        for (int i = 0; i < Draws; i++)
            drawn[MinimalMating.UnlikePairs(carriers, size, probability, ref random)]++;
        for (int i = 0; i < Pairings; i++)
        {
            long sexual = random.Binomial(size, probability);
            sexual += sexual % 2 == 1 && sexual < size && random.NextDouble() < 0.5 ? 1 : 0;
            random.Shuffle(gametes.AsSpan());
            paired[Enumerable.Range(0, (int)sexual / 2).Count(pair => gametes[2 * pair] != gametes[(2 * pair) + 1])]++;
        }

        ChiSquare.AssertFits(drawn, [.. paired.Select(count => count / Pairings)], "Unlike pairs");
    }

    /// <summary>Ten thousand of a trillion gametes mate, and nothing is stored for the others.</summary>
    [Fact]
    public void AHugePopulationMakesTheExpectedSwaps()
    {
        const double Size = 1e12, Rate = 1e-8, Frequency = 0.2;
        using ClonePopulation population = CloneCases.Start("N=1e12 U=0 r=1e-8 recombination=minimal standing_loci=1 standing_frequency=0.2");
        CloneParts parts = population.Parts;
        parts.Selection.SetMeans(Size, new GameteShares(1, 0));
        parts.Selection.Draw();
        IReadOnlyList<Allele> before = population.GetAlleles();
        int clones = parts.Clones.Length;
        parts.Mating.Mate(parts.Selection, Rate);
        Assert.Equal(before, population.GetAlleles());

        // Each swap of unlike alleles splits off two individuals.
        double carriers = before[0].Copies / Size, expected = Size * Rate * carriers * (1 - carriers);
        Assert.InRange(carriers, Frequency, 1.1 * Frequency);
        new Sample((parts.Clones.Length - clones) / 2.0, Math.Sqrt(expected)).AssertIs(expected, 0.03, "Swaps");
    }
}
