using FitWave.Experiments;
using FitWave.Simulation;

namespace FitWave.Tests.Experiments;

public class TheoryBesideSimulationTests
{
    private static readonly TheoryBesideSimulation Both = TheoryBesideSimulation.Run(TestModels.Parse("N=2000 U=1e-3 s=0.02 r=0.5 seed=1 burn_in=1 generations=5"));

    [Theory]
    [InlineData(1.01, 0.01, true, "agree within the simulation's error")]
    [InlineData(1.3, 0.3, true, "too noisy")]
    [InlineData(0.9, 0.01, true, "10% more slowly than the theory predicts. These settings lie within")]
    [InlineData(1.4, 0.01, true, "40% faster than the theory predicts. That is more than the theory usually misses by")]
    [InlineData(3, 0.01, false, "3 times as fast as the theory predicts. These settings lie outside")]
    public void TheRatioIsPutInWords(double ratio, double error, bool valid, string words)
    {
        double predicted = Both.Theory!.RateOfAdaptation!.Value;
        TheoryBesideSimulation both = Both with
        {
            Simulation = Both.Simulation with { RateOfAdaptation = new Estimate(ratio * predicted, error * predicted) },
            Theory = Both.Theory with { Valid = valid },
        };
        Assert.Contains(words, both.Meaning);
    }
}
