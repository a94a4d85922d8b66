using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;
using static FitWave.TestSupport.TestPopulations;

namespace FitWave.Verification.Engines;

/// <summary>Classical results on selection, drift and mutation.</summary>
public sealed class KnownResults
{
    [Theory]
    [Trait("Share", "Quick")]
    [InlineData(Engine.Classes, 200_000)]
    [InlineData(Engine.Clones, 50_000)]
    public void ALoneMutantFixesWithTwiceItsAdvantage(Engine engine, int trials) => LoneMutant(engine, "N=1000", trials, 0.0198);

    [Theory]
    [InlineData(Engine.Reference, "N=400", 20_000, 0.0198)]
    [InlineData(Engine.Reference, "N=700 time=continuous", 20_000, 0.0099)]
    [InlineData(Engine.Clones, "N=700 time=continuous", 60_000, 0.0099)]
    public void ALoneMutantFixesAsBranchingTheorySays(Engine engine, string settings, int trials, double expected) => LoneMutant(engine, settings, trials, expected);

    [Theory]
    [Trait("Share", "Quick")]
    [InlineData(Engine.Clones, "")]
    public void NeutralMutationsFixAtTheirRateWithAOneOverISpectrum(Engine engine, string settings)
    {
        // The sample is small beside N, as the 1/i law needs. Sex unlinks the sites, which only lowers the noise.
        const double Rate = 0.02, Size = 300;
        SimulationResult result = Simulator.Run(On(engine,
            $"N=300 s=0.01 U=0 r=0.1 neutral_rate=0.02 burn_in=3000 generations=6000 replicates=16 observe=spectrum+sweeps sample_size=6 {settings}"));
        Table[] tables = [.. result.Observations.Tables];
        int[] fixations = [.. tables[1].Rows.CountBy(row => row[0]!).Select(pair => pair.Value)];
        Sample.Of(fixations.Select(count => count / 6000.0)).AssertIs(Rate, 0.04, "Neutral fixations a generation");

        // Births and deaths in continuous time double the variance in offspring number.
        double theta = (result.Model.Time == TimeModel.Continuous ? 1 : 2) * Size * Rate;
        Assert.Equal(5, tables[0].Rows.Count());
        foreach (object?[] row in tables[0].Rows)
            new Sample((double)row[3]!, (double)row[4]!).AssertIs(theta / (int)row[1]!, 0.04, $"Sites with {row[1]} copies");
    }

    [Theory]
    [InlineData(Engine.Reference, "")]
    [InlineData(Engine.Reference, "time=continuous")]
    [InlineData(Engine.Clones, "time=continuous")]
    public void SoDoTheyInTheSlowerEngines(Engine engine, string settings) => NeutralMutationsFixAtTheirRateWithAOneOverISpectrum(engine, settings);

    [Theory]
    [Trait("Share", "Quick")]
    [InlineData(Engine.Classes, "N=1e15 r=0")]
    [InlineData(Engine.Classes, "N=1e4 r=0")]
    [InlineData(Engine.Clones, "N=5000 r=0")]
    [InlineData(Engine.Reference, "N=3000 r=0")]
    public void DeleteriousMutationsHoldMeanFitnessAtTheirLoad(Engine engine, string settings)
    {
        static double MeanFitness(Population population) =>
            population.GetFitnessGroups().Sum(group => group.Count * Math.Exp(group.LogFitness)) / population.Size;
        Sample.Of(On(engine, $"s=0.01 U=0 deleterious_rate=0.2 deleterious_selection=0.25 {settings}").Replicates(16, population =>
        {
            population.Run(engine == Engine.Classes ? 200 : 40);
            return Enumerable.Range(0, 60).Average(_ => MeanFitness(population.Run(1)));
        })).AssertIs(Math.Exp(-0.2), 0.003, "Mean fitness");
    }

    [Theory]
    [Trait("Share", "Quick")]
    [InlineData(Engine.Classes, "r=0 U=5e-7", 3e7, 0.1)]
    [InlineData(Engine.Clones, "r=1 U=1e-4", 4e5, 0.07)]
    public void SerialTransferAdaptsAtItsEffectiveSize(Engine engine, string settings, double generations, double error)
    {
        // Sweeps must not interfere: without sex they are rare, and with it they are unlinked.
        double cycle = Math.Log2(100), s = 0.01 / cycle;
        Model model = On(engine, $"N=5e4 dilution=100 s={Format.Exact(s)} {settings}");
        Sample.Of(model.Replicates(16, population => Rate(population.Run(8000), generations / 16)))
            .AssertIs(2 * (5e4 / 100 * cycle) * model.BeneficialRate!.Value * s * s, error, "v");
    }

    [Theory]
    [InlineData(Engine.Classes, "r=0 U=3e-7", 3e8, 0.05)]
    [InlineData(Engine.Clones, "r=1 U=2e-4", 2e6, 0.025)]
    [InlineData(Engine.Reference, "r=1 U=1e-4", 3e5, 0.08)]
    public void SerialTransferDoesSoMorePrecisely(Engine engine, string settings, double generations, double error) =>
        SerialTransferAdaptsAtItsEffectiveSize(engine, settings, generations, error);

    [Theory]
    [Trait("Share", "Quick")]
    [InlineData(Engine.Reference, "N=4000 r=1 standing_loci=4")]
    [InlineData(Engine.Clones, "N=2e4 r=1 standing_loci=4")]
    [InlineData(Engine.Classes, "N=1e12 r=0 standing_loci=4")]
    public void StandingAllelesFollowTheLogisticCurve(Engine engine, string settings)
    {
        double[][] frequencies = On(engine, $"s=0.1 U=0 standing_frequency=0.1 {settings}").Replicates(16, population =>
            Enumerable.Range(0, 4).Select(_ => population.Run(10).MeanLogFitness / (4 * 0.1)).ToArray());
        for (int i = 0; i < 4; i++)
            Sample.Of(frequencies.Select(run => run[i])).AssertIs(1 / (1 + (9 * Math.Exp(-0.1 * 10 * (i + 1)))), 0.015, $"Frequency in generation {10 * (i + 1)}");
    }

    /// <summary>The value is from the simulation code of Ferrare and Good.</summary>
    [Theory]
    [Trait("Share", "Quick")]
    [InlineData(Engine.Classes, 0.005)]
    public void ALargeAsexualPopulationAdaptsAtThePublishedRate(Engine engine, double precision)
    {
        Estimate v = Simulator.Run(On(engine, $"N=1e8 s=0.01 U=1e-5 r=0 precision={Format.Exact(precision)}")).RateOfAdaptation!.Value;
        TestContext.Current.TestOutputHelper!.WriteLine($"v = {new Sample(v.Value, v.StandardError!.Value)}");
        Assert.Equal(4.96e-5, v.Value, 0.05 * 4.96e-5);
    }

    [Fact]
    public void SoDoesOneOfClones() => ALargeAsexualPopulationAdaptsAtThePublishedRate(Engine.Clones, 0.02);

    private static double Rate(Population population, double generations)
    {
        (double start, double fitness) = (population.Generation, population.MeanLogFitness);
        return (population.Run(generations).MeanLogFitness - fitness) / (population.Generation - start);
    }

    // N·s is large enough that the finite size changes the probability by under 0.1%.
    private static void LoneMutant(Engine engine, string settings, int trials, double expected)
    {
        double fixations;
        if (engine == Engine.Classes)
        {
            fixations = On(engine, $"s=0.01 r=0 U=0 standing_loci=1 standing_frequency=0.001 {settings}").Replicates(trials, population =>
            {
                while (population.FitnessVariance > 1e-20)
                    population.Step();
                return Math.Round(population.MeanLogFitness / 0.01);
            }).Sum();
        }
        else
        {
            // A single locus gets its next mutant only when the last has gone.
            using Population population = Population.Create(On(engine, $"s=0.01 r=0 L=1 {settings}"));
            while (population.BeneficialMutations <= trials)
                population.Step();
            fixations = population.CountBeneficialFixations()!.Value;
        }

        new Sample(fixations / trials, Math.Sqrt(expected * (1 - expected) / trials)).AssertIs(expected, 0.075, "Probability of fixation");
    }
}
