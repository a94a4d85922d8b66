using System.Collections;
using FitWave.Models;
using FitWave.Simulation;
using static FitWave.TestSupport.TestPopulations;

namespace FitWave.Verification.Engines;

/// <summary>The rates of mating, recombination and mutation that a population shows are those asked for. Selection is too weak to matter.</summary>
[Trait("Share", "Quick")]
public sealed class RealisedRates
{
    private const string Neutral = "s=1e-9 U=0";

    public static TheoryData<Engine> WithGenomes => [Engine.Reference, Engine.Clones];

    /// <summary>Each offspring of a mating draws a new epistatic term, so it can be told by a fitness that nobody had a step before.</summary>
    [Theory]
    [InlineData("N=50 r=0.005", 0.005, 1500)]
    [InlineData("N=51 r=0.3", 0.3, 100)]
    [InlineData("N=50 r=0.01 morgans=1", 0.01, 800)]
    [InlineData("N=300 r=0.2 recombination=communal", 0.2, 20)]
    [InlineData("N=100 r=0.5 sex_every=5", 0.1, 50)]
    [InlineData("N=50 r=0.01 time=continuous", 0.00995017, 1500)] // 1 − e^−r
    [InlineData("N=200 r=0.3 time=continuous", 0.259182, 50)]
    [InlineData("N=400 r=0.003 dilution=8", 0.00897303, 900)] // 1 − (1 − r)³
    [InlineData("N=800 r=0.6 dilution=8 sex_every=12", 0.15, 80)]
    public void Outcrossing(string settings, double expected, int steps)
    {
        foreach (Engine engine in (Engine[])[Engine.Reference, Engine.Clones])
        {
            Sample.Of(On(engine, $"{Neutral} epistatic_variance=1e-10 {settings}").Replicates(16, population =>
            {
                double mated = 0;
                population.Step();
                for (int step = 0; step < steps; step++)
                {
                    double[] before = [.. population.GetFitnessGroups().Select(group => group.LogFitness)];
                    population.Step();
                    mated += population.GetFitnessGroups().Where(group => !before.Any(x => Math.Abs(x - group.LogFitness) < 1e-15)).Sum(group => group.Count) / population.Size;
                }

                return mated / steps;
            })).AssertIs(expected, 0.025, $"{engine}, share mated");
        }
    }

    [Theory]
    [MemberData(nameof(WithGenomes))]
    public void SitesHalfAMorganApartRecombineAsHaldaneSays(Engine engine)
    {
        // All crossovers fall at one base pair in the middle, so two sites are either 0 or 50 cM apart.
        var map = new GeneticMap([new Chromosome("1", [new(0, 0), new(500, 0), new(500, 0.5), new(1000, 0.5)])]);
        Model model = Linked(engine, "N=200 r=1").With(Settings.GeneticMap, map);
        Decay(model, 90, (a, b) => a.Position < 0.5 != b.Position < 0.5).AssertIs(0.316, 0.01, "Recombinants at 50 cM");
    }

    [Theory]
    [MemberData(nameof(WithGenomes))]
    public void SitesAlongAChromosomeRecombineAsHaldaneSays(Engine engine) =>
        Decay(Linked(engine, "N=200 r=1 morgans=1.5 standing_loci=100"), 30, (a, b) => Math.Abs((1.5 * Math.Abs(a.Position - b.Position)) - 0.5) < 0.05)
            .AssertIs(0.316, 0.012, "Recombinants at 45 to 55 cM");

    [Theory]
    [MemberData(nameof(WithGenomes))]
    public void ChromosomesAssortIndependently(Engine engine) =>
        Decay(Linked(engine, "N=200 r=1 morgans=0.5+0.5"), 30, (a, b) => a.Position < 0.5 != b.Position < 0.5).AssertIs(0.5, 0.01, "Recombinants between chromosomes");

    /// <summary>A swap at either of two sites parts them, as does a communal mating, unless both return to one gamete of the pool: that takes 1/N from r.</summary>
    [Theory]
    [InlineData("N=200 r=0.4", 0.2, 0.02, 30)]
    [InlineData("N=200 r=0.3 recombination=communal", 0.295, 0.02, 60)]
    [InlineData("N=200 r=0.2 recombination=minimal", 0.36, 0.02, 30)]
    [InlineData("N=100 r=0.3 recombination=minimal standing_loci=150", 0.51, 0.02, 10)]
    [InlineData("N=100 r=0.008 recombination=minimal standing_loci=80", 0.015936, 0.08, 120)]
    public void EachModelPartsSitesAtItsOwnRate(string settings, double expected, double error, int replicates)
    {
        foreach (Engine engine in (Engine[])[Engine.Reference, Engine.Clones])
            Decay(Linked(engine, settings), replicates, (_, _) => true).AssertIs(expected, error, $"{engine}, pairs parted");
    }

    /// <summary>Without selection, mean fitness rises by Ub·s a generation, whatever becomes of each mutation.</summary>
    [Theory]
    [InlineData("N=100 U=1", 5, 100)]
    [InlineData("N=100 U=0.95 r=0.5", 5, 100)]
    [InlineData("N=100 U=1 effects=exponential", 5, 100)]
    [InlineData("N=100 U=1 effects=gamma effect_shape=0.5", 5, 200)]
    [InlineData("N=100 U=0.004", 4, 5000)]
    [InlineData("N=100 U=1 time=continuous", 5, 100)]
    [InlineData("N=400 U=1 dilution=5", 4, 100)]
    [InlineData("N=400 U=1 dilution=5 effects=exponential", 4, 100)]
    [InlineData("N=4000 U=0.001 dilution=5 effects=exponential", 4, 1000)]
    public void Mutation(string settings, int generations, int replicates)
    {
        settings = $"s=1e-9 r=0 {settings}";
        foreach (Engine engine in EnginesFor(settings))
        {
            Model model = On(engine, settings);
            (double Gain, double Counted, double Individuals)[] runs = model.Replicates(replicates, population =>
            {
                double individuals = 0;
                while (population.Generation < generations)
                    individuals += population.Run(1).Size;
                return (population.MeanLogFitness / 1e-9 / population.Generation, population.BeneficialMutations, individuals);
            });
            Sample.Of(runs.Select(run => run.Gain)).AssertIs(model.BeneficialRate!.Value, 0.025, $"{engine}, mutations gained");
            if (model.Dilution is null && engine != Engine.Classes)
                Sample.Ratio(runs.Select(run => (run.Counted, run.Individuals))).AssertIs(model.BeneficialRate.Value, 0.025, $"{engine}, mutations counted");
        }
    }

    private static Model Linked(Engine engine, string settings) => On(engine, $"{Neutral} standing_loci=40 standing_frequency=0.5 {settings}");

    /// <summary>
    /// The share c of pairs of sites that a generation parts. Drift leaves a linkage disequilibrium D between any two, and in a
    /// new generation of n it has the mean (1 − 1/n − c)·D; so c is the slope of a regression.
    /// </summary>
    private static Sample Decay(Model model, int replicates, Func<Mutation, Mutation, bool> isWanted) => Sample.Ratio(model.Replicates(replicates, population =>
    {
        Mutation[] sites = [.. population.GetAlleles().Select(allele => allele.Mutation)];
        (int, int)[] pairs = [.. from i in Enumerable.Range(0, sites.Length) from j in Enumerable.Range(0, i) where isWanted(sites[i], sites[j]) select (i, j)];
        double[] before = Disequilibria(population, sites.Length, pairs);
        (double lost, double squares) = (0, 0);
        for (int generation = 0; generation < 20; generation++)
        {
            double[] after = Disequilibria(population.Run(1), sites.Length, pairs);
            lost += before.Zip(after, (d, next) => d * ((d * (1 - (1.0 / population.Size))) - next)).Sum();
            squares += before.Sum(d => d * d);
            before = after;
        }

        return (lost, squares);
    }));

    private static double[] Disequilibria(Population population, int sites, (int, int)[] pairs)
    {
        int n = (int)population.Size;
        GenomeSample all = population.SampleGenomes(n);
        BitArray[] carriers = [.. Enumerable.Range(0, sites).Select(_ => new BitArray(n))];
        foreach ((int individual, IReadOnlyList<int> genome) in all.Genomes.Index())
        {
            foreach (int site in genome)
                carriers[all.Sites[site].Id][individual] = true;
        }

        int[] words = new int[(n + 31) / 32];
        double Share(BitArray set)
        {
            set.CopyTo(words, 0);
            return (double)words.Sum(int.PopCount) / n;
        }

        double[] p = [.. carriers.Select(Share)];
        return [.. pairs.Select(pair => Share(new BitArray(carriers[pair.Item1]).And(carriers[pair.Item2])) - (p[pair.Item1] * p[pair.Item2]))];
    }
}
