using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Tests.Experiments;

public sealed class CarriedMutationTests
{
    private const string Loaded = "N=200 U=3e-3 s=0.1 deleterious_rate=0.04 deleterious_selection=0.003 seed=1 ";

    // With equal, additive effects, mean log fitness follows from the two counts.
    [Theory]
    [InlineData("r=0")]
    [InlineData("r=0 N=4000 dilution=20")]
    [InlineData("r=0 engine=clones")]
    [InlineData("r=0.2 neutral_rate=0.01")]
    [InlineData("r=0.2 N=2000 morgans=1")]
    [InlineData("r=0.2 N=2e4 dilution=100")]
    [InlineData("r=0.2 time=continuous")]
    [InlineData("r=0.2 engine=reference")]
    [InlineData("r=0.2 ploidy=2")]
    [InlineData("r=0 ploidy=2")]
    [InlineData("r=0 ploidy=2 engine=reference")]
    public void CountsAccountForMeanFitness(string settings)
    {
        Model model = TestModels.Parse(Loaded + settings);
        double[] readings = Run(model, Counted.Apart, 1, 200, 201.5)[0];
        Assert.True(readings[2] > 0 && readings[4] > 1);
        for (int at = 0; at < 2; at++)
            Assert.Equal(readings[at], ((0.1 * readings[2 + at]) - (0.003 * readings[4 + at])) / model.Ploidy, 1e-6);
        Assert.Equal(readings[2] + readings[4], Run(model, Counted.Selected, 1, 200)[0][1], 1e-9);
        Assert.Equal(readings[2], Run(model, Counted.Beneficial, 1, 200)[0][1], 1e-9);
    }

    [Theory]
    [InlineData("r=0")]
    [InlineData("r=0.5 morgans=1 N=500 deleterious_rate=4", true, false)]
    [InlineData("r=0.002 N=2e4 dilution=100 s=0.02 deleterious_selection=3e-4", false, true)]
    [InlineData("r=0.2 ploidy=2 deleterious_dominance=0.2")]
    [InlineData("r=0 ploidy=2")]
    [InlineData("r=0.2 ploidy=2 engine=reference")]
    public void CountsAreThoseOfSequencedIndividuals(string settings, bool sharesStretches = false, bool buildsSurvivors = false)
    {
        Model model = TestModels.Parse($"{Loaded}engine=clones effects=exponential deleterious_effects=exponential {settings}");
        using Population population = EngineChoice.Create(model.FromTheStart(), 0, MemoryBudget.OfMachine(null), keepsFixed: true);
        var sequencer = new Sequencer(population);
        while (population.Generation < 300)
            population.Step();
        CloneParts? parts = (population as ClonePopulation)?.Parts;
        Assert.Equal((sharesStretches, buildsSurvivors), (parts?.Genomes.Lists.Stretches > 1, parts?.Survivors.ArePlaced == true));
        (double Beneficial, double Harmful)[] sample = sequencer.Sample(1000);
        (double beneficial, double harmful) = population.CountCarried();
        Assert.Contains(population.GetFixed(), allele => allele.Mutation.Kind == MutationKind.Deleterious);

        // A small population is sequenced whole. A mutation that is too rare for the sample adds nothing to its variance.
        double Tolerance(Statistics counts) =>
            sample.Length == population.Size ? 1e-9 : 4 * Math.Sqrt((counts.Variance + 0.01) / sample.Length);
        Statistics good = Statistics.Of(sample.Select(one => one.Beneficial)), bad = Statistics.Of(sample.Select(one => one.Harmful));
        Assert.Equal(good.Mean, beneficial, Tolerance(good));
        Assert.Equal(bad.Mean, harmful, Tolerance(bad));
    }

    [Fact]
    public void TheEnginesAgree()
    {
        const int Populations = 40;
        Model ModelOf(string engine) => TestModels.Parse($"{Loaded}r=0 deleterious_selection=0.02 engine={engine}");
        Statistics Harmful(string engine) => Statistics.Of(Run(ModelOf(engine), Counted.Apart, Populations, 150).Select(run => run[2]));
        Statistics reference = Harmful("reference");
        Assert.All([Harmful("classes"), Harmful("clones")], other =>
            Assert.Equal(reference.Mean, other.Mean, 4 * Math.Sqrt((reference.Variance + other.Variance) / Populations)));
    }

    // Just after mutation the count is Poisson with mean U/(1 − e^−s), which is about U/s.
    [Theory]
    [InlineData("classes")]
    [InlineData("clones")]
    public void WithoutARatchetTheLoadIsThatOfMutationAndSelection(string engine)
    {
        const int Populations = 16;
        Model model = TestModels.Parse($"N=5000 r=0 U=0 s=0.1 deleterious_rate=0.1 deleterious_selection=0.1 seed=1 engine={engine}");
        var count = Statistics.Of(Run(model, Counted.Selected, Populations, 80).Select(run => run[1]));
        Assert.Equal(0.1 / (1 - Math.Exp(-0.1)), count.Mean, 4 * Math.Sqrt(count.Variance / Populations));
    }

    [Theory]
    [InlineData("deleterious_rate=0", true)]
    [InlineData("", false)]
    public void PointsWithBeneficialCountsServeOnlyWithoutHarmfulMutations(string settings, bool serve)
    {
        Plan plan = TestModels.Parse($"{Loaded}r=0 {settings}").FromTheStart();
        PointKey earlier = PointKey.Of("trajectories at 0 50, counts at 50", plan.Model);
        Assert.Equal(serve, earlier == new TrajectorySampler(plan, [0, 50], 50).Unit(0).Key);
    }

    [Theory]
    [InlineData("neutral_rate=0.01", null, 0.01)]
    [InlineData("neutral_rate=0.01 mutation_factor=5", null, 0.05)]
    [InlineData("neutral_rate=0.01 mutation_factor=5", 0.02, 0.1)]
    [InlineData("neutral_rate=0.01 mutation_factor=5 changes=75:neutral_rate=0.05", null, 0.1)]
    [InlineData("changes=10:neutral_rate=0.04 changes_repeat=20", null, 0.02)]
    public void PassengersComeAtTheirRateTimesTheFactor(string settings, double? given, double expected)
    {
        var data = new TreatmentData("all", [new("a", 100, 0.1), new("b", 100, 0.2)]) { MutationCounts = [new("a", 100, 5)] };
        var experiment = new Experiment([data], TestModels.Parse($"{Loaded}r=0 {settings}").Values, new() { PassengerRate = given });
        Assert.Equal(expected, experiment.NuisanceAt(experiment.Lattice.Start.ToPoint(), experiment.Arms[0]).PassengerRate, 1e-12);
    }

    private static double[][] Run(Model model, Counted counted, int populations, params double[] generations) =>
        new TrajectorySampler(model.FromTheStart(), generations, generations) { Counted = counted }
            .Run(populations, new Batch(model.Values));
}
