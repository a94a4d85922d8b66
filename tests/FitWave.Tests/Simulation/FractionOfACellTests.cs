using FitWave.Models;
using static FitWave.TestSupport.TestPopulations;

namespace FitWave.Tests.Simulation;

/// <summary>Between serial transfers, a fraction of a cell mutates at the rate of a whole one.</summary>
public sealed class FractionOfACellTests
{
    private const double Selection = 1e-6;

    [Theory]
    [InlineData(Engine.Reference)]
    [InlineData(Engine.Clones)]
    [InlineData(Engine.Classes)]
    public void AfterOneCycleTheMutationsOfACellArePoisson(Engine engine)
    {
        double generations = Math.Log2(50);
        var cultures = On(engine, "N=500 s=1e-6 r=0 U=1 dilution=50").Replicates(150, population =>
        {
            population.Step();
            double mean = population.MeanLogFitness / Selection;
            double aboutExpected = (population.FitnessVariance / Selection / Selection) + Math.Pow(mean - generations, 2);
            return (Mean: mean, Variance: aboutExpected, Mutations: population.BeneficialMutations);
        });

        Sample.Of(cultures.Select(culture => culture.Mean)).AssertIs(generations, 0.01, "Mutations a cell");
        Sample.Of(cultures.Select(culture => culture.Variance)).AssertIs(generations, 0.02, "Their variance");

        // The culture doubles from 10 cells five times, and then grows to 500.
        double supply = 20 + 40 + 80 + 160 + 320 + ((generations - 5) * 500);
        Assert.Equal(supply, cultures.Average(culture => culture.Mutations), 4 * Math.Sqrt(supply / cultures.Length));
    }
}
