using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;
using static FitWave.TestSupport.TransferComparison;

namespace FitWave.Tests.Simulation;

/// <summary>Serial transfer that builds only the cells which leave a descendant.</summary>
public sealed class SurvivorTests
{
    private const string Plain = "N=8000 dilution=20 s=0.05 U=0.005 neutral_rate=0.02 r=0.1";
    private const string Diploids = Plain + " ploidy=2 s=0.1 neutral_rate=0.005 selfing_rate=0.2 dominance=0.7";

    public static TheoryData<string> Models =>
    [
        Yeast,
        Bacteria + " observe=genealogy",
        HighRates,
        Cross + " U=0.01 diminishing_returns=1",
        Plain + " recombination=communal epistatic_variance=1e-3",
        Plain + " recombination=minimal r=0.01",
        Plain + " recombination=tracts genome_length=1000 tract_length=100",
        Plain + " cost_of_sex=0.5 effects=gamma effect_shape=2 observe=worth",
        Plain + " N=1e5 changes=8:dilution=4+13:dilution=100+30:N=2e4,dilution=30",
    ];

    [Theory]
    [InlineData(Yeast, 12, 60)]
    [InlineData(Bacteria, 12, 60)]
    [InlineData(Cross, 5, 30)]
    [InlineData(HighRates, 8, 100)]
    [InlineData(Diploids, 8, 60)]
    public void ItAgreesWithTheReferenceEngine(string settings, int cycles, int replicates) =>
        AssertAgree(settings, Engine.Reference, cycles, replicates);

    [Theory]
    [MemberData(nameof(Models))]
    [InlineData(Diploids)]
    public void NeitherWatchingNorThreadsChangeTheCourse(string settings)
    {
        using ClonePopulation alone = Start(settings).Run(10);
        using ClonePopulation watched = Start(settings);
        watched.Threads = 2;
        watched.AddObserver(new MutationLog());
        for (int cycle = 0; cycle < 10; cycle++)
        {
            Views(watched);
            watched.Step();
        }

        Assert.True(alone.Parts.Survivors.ArePlaced);
        Assert.Equal(alone.State(), watched.State());
        Assert.Equal(Views(alone), Views(watched));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void ALoadedCultureShowsAndDoesTheSame(string settings)
    {
        foreach (int cycles in (int[])[0, 6])
        {
            using ClonePopulation saved = Start(settings).Run(cycles);
            using ClonePopulation loaded = Start(settings).Run(1);
            loaded.Keep(new StateStream(new BinaryReader(new MemoryStream(saved.State()))));
            Assert.Equal(Views(saved), Views(loaded));
            MutationLog[] logs = [new(), new()];
            saved.AddObserver(logs[0]);
            loaded.AddObserver(logs[1]);
            Assert.Equal(saved.Run(5).State(), loaded.Run(5).State());
            Assert.Equal(logs[0].Ended, logs[1].Ended);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void EveryMutationIsAccountedFor(string settings)
    {
        using ClonePopulation population = Start(settings);
        var log = new MutationLog();
        population.AddObserver(log);
        IReadOnlyList<Allele> alleles = population.Run(12).GetAlleles();
        long[] arisen = [.. Enumerable.Range(0, population.Biology.Standing.Loci), .. log.Arisen.Select(mutation => mutation.Id)];
        Assert.Equal(arisen, log.Ended.Select(fate => fate.Mutation.Id).Concat(alleles.Select(allele => allele.Mutation.Id)).Order());
        Assert.Equal(log.Arisen.OrderBy(mutation => mutation.Origin), log.Arisen);
        Assert.Equal(population.Size, population.GetFitnessGroups().Sum(group => group.Count), 1e-6);
        foreach (Allele allele in alleles.Where((_, i) => i % 50 == 0))
            Assert.Equal(allele.Copies, population.GetCarriers(allele.Mutation.Id).Sum(group => group.Count), 1e-6);

        GenomeSample sample = population.SampleGenomes(200);
        double ofFixed = log.Ended.Where(fate => fate.Fixed).Sum(fate => fate.Mutation.Effect);
        Assert.Equal(sample.Sites.OrderBy(site => site.Position), sample.Sites);
        foreach ((IReadOnlyList<int> genome, double fitness) in sample.Genomes.Zip(sample.LogFitness))
        {
            if (population.Biology.EpistaticVariance == 0)
                Assert.Equal(population.Biology.LogFitness(ofFixed + genome.Sum(site => sample.Sites[site].Effect)), fitness, 1e-9);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("diminishing_returns=3")]
    public void GenerationZeroIsThatOfAllTheFounders(string more)
    {
        string settings = $"N=1e5 dilution=50 U=0 s=0.02 r=0 effects=exponential standing_loci=30 standing_frequency=0.2 {more}";
        using ClonePopulation spared = Start(settings);
        using ClonePopulation whole = Start(settings, buildsEveryCell: true);
        Assert.InRange(spared.Parts.Clones.Length, 1500, 2200);
        Assert.Equal(whole.GetAlleles(), spared.GetAlleles());
        Assert.Equal(whole.CountGenotypes(), spared.CountGenotypes());

        // A mean over N founders has the error σ/√N, and their variance the relative error √(2/N).
        Assert.Equal(whole.MeanLogFitness, spared.MeanLogFitness, 4 * Math.Sqrt(whole.FitnessVariance / 1e5));
        Assert.Equal(1, spared.FitnessVariance / whole.FitnessVariance, 4 * Math.Sqrt(2 / 1e5));
        Sample.Of(spared.SampleGenomes(1000).LogFitness).AssertIs(whole.MeanLogFitness, 0.02, "Fitness of a sample");
    }

    [Fact]
    public void ARareStandingAlleleIsLostOnlyAtTheTransfer()
    {
        using ClonePopulation population = Start("N=16000 dilution=16 U=0 s=0.01 r=0 standing_loci=2000 standing_frequency=0.001");
        var log = new MutationLog();
        population.AddObserver(log);
        Assert.True(population.Parts.Survivors.ArePlaced);
        Assert.Equal(2000, population.GetAlleles().Count);
        population.Step();

        // Sixteen carriers leave Poisson(1) cells. The number of survivors, which all alleles share, adds 3% to the error.
        Assert.Equal(2000 / Math.E, log.Ended.Count, 4 * 2000 / Math.E * double.Hypot(0.03, 0.032));
    }

    [Fact]
    public void AFullTableOfMutationsFavoursNoFate()
    {
        // A replicate has 1,000 rows, and the first stage makes about 4,000 mutations. Each is in one of two cells, and lost with e^−½.
        const string Settings = "N=1e6 dilution=20 s=0.01 U=0 r=0 neutral_rate=0.04 replicates=1000";
        using ClonePopulation population = Start(Settings);
        var observer = new MutationObserver(TestModels.Parse(Settings), replicate: 0);
        population.AddObserver(observer);
        population.Run(2);
        Sample.Of(observer.Tables([observer]).Single().Records().Select(row => double.IsFinite(row["end"]) ? 1.0 : 0))
            .AssertIs(Math.Exp(-0.5), 0.05, "Lost at the first transfer");
    }

    [Theory]
    [InlineData("dilution=10")]
    [InlineData("dilution=100")]
    [InlineData("neutral_rate=0.05")]
    [InlineData("neutral_rate=0.001")]
    [InlineData("s=0.2")]
    [InlineData("effects=gamma effect_shape=0.2")]
    [InlineData("diminishing_returns=50")]
    public void OutsideTheRuleEveryCellIsBuilt(string change)
    {
        using ClonePopulation usual = Start($"{Plain} {change}").Run(3);
        using ClonePopulation whole = Start($"{Plain} {change}", buildsEveryCell: true).Run(3);
        Assert.Equal(whole.State(), usual.State());
    }

    [Theory]
    [InlineData("N=1e10 dilution=1e4 U=1e-5 s=0.01 r=0.001 deleterious_rate=1e-3 deleterious_selection=0.01")]
    [InlineData("N=1e9 dilution=1e4 U=0 s=0.01 r=0.1 standing_loci=100 standing_frequency=0.5")]
    public void ALargeCultureWithFewSurvivorsIsExactAndFits(string settings)
    {
        Model model = TestModels.Parse($"{settings} burn_in=0 generations=100 replicates=1 max_memory=1G");
        Assert.Equal(Engine.Clones, EngineChoice.Choose(model, Presets.None));
        Assert.Null(TestForecasts.WithoutTrial(model).Refusal);
    }

    private static double[] Views(Population population) =>
    [
        population.MeanLogFitness, population.FitnessVariance, population.BeneficialMutations, population.CountGenotypes(),
        .. population.SampleGenomes(20).Sites.Select(site => site.Position),
        .. population.GetAlleles().Select(allele => allele.Copies),
        .. population.GetFitnessGroups().Select(group => group.Count),
    ];
}
