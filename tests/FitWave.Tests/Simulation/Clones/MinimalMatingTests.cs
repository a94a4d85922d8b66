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
}
