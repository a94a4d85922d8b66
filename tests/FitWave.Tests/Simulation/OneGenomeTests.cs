using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.Jobs;
using FitWave.Models;
using FitWave.Simulation;
using FitWave.Tests.Jobs;
using MathNet.Numerics.Distributions;

namespace FitWave.Tests.Simulation;

/// <summary>All populations of a job have the same standing sites.</summary>
public sealed class OneGenomeTests : SweepBench
{
    private const string Standing = "N=200 s=0.1 r=1 U=0 standing_loci=6 standing_frequency=0.5 effects=exponential seed=1";

    // Effects so alike and so large that all three alleles fix. The gain is then half their sum, in every population.
    private const string Fixing = "N=200 s=0.5 r=1 U=0 standing_loci=3 standing_frequency=0.5 effects=gamma effect_shape=20 seed=1";

    [Theory]
    [InlineData("engine=reference")]
    [InlineData("seed=2 genome_seed=1 morgans=1 dilution=4")]
    [InlineData("time=continuous")]
    [InlineData("N=5000 recombination=tracts genome_length=1000 tract_length=100")]
    public void EveryEngineAndReplicateHasTheSameSites(string change) =>
        Assert.Equal(Sites(Standing), Sites($"{Standing} {change}", replicate: 3));

    [Fact]
    public void CarriersDifferBetweenReplicatesAndSitesBetweenGenomes()
    {
        using Population one = Population.Create(TestModels.Parse(Standing)), other = Population.Create(TestModels.Parse(Standing), 1);
        Assert.Equal(one.MeanLogFitness, other.MeanLogFitness, 1e-12);
        Assert.NotEqual(one.FitnessVariance, other.FitnessVariance, 1e-9);
        Assert.Empty(Sites(Standing).Intersect(Sites($"{Standing} genome_seed=2")));
    }

    [Fact]
    public void SelectionOnlyScalesTheEffectsAndMoreLociKeepTheFirst() =>
        Assert.Equal(Sites(Standing).Select(site => (2 * site.Effect, site.Position)), Sites($"{Standing} s=0.2 standing_loci=9")[..6]);

    [Theory]
    [InlineData(0.3)]
    [InlineData(4)]
    [InlineData(1e6)]
    public void AnotherShapeKeepsTheQuantiles(double shape)
    {
        NamedSites exponential = Table(Standing), gamma = Table($"{Standing} effects=gamma effect_shape={Format.Exact(shape)}");
        double[] quantiles = [.. Enumerable.Range(0, 1000).Select(site => 1 - Math.Exp(-exponential.RelativeEffect(site)))];
        Assert.All(quantiles[..50], (quantile, site) => Assert.Equal(quantile, Gamma.CDF(shape, shape, gamma.RelativeEffect(site)), 1e-6));
        Sample.Of(quantiles).AssertIs(0.5, 0.05, "The mean quantile");
    }

    [Theory]
    [InlineData("standing_loci=1")]
    [InlineData("standing_loci=40")]
    [InlineData("standing_loci=40 effects=gamma effect_shape=0.2")]
    public void TheClassEngineHasThemToWithinItsStep(string change)
    {
        Model model = TestModels.Parse($"{Standing} r=0 {change}");
        using Population classes = Population.Create(model, replicate: 2);
        Assert.Equal(Engine.Classes, classes.Engine);
        double sum = Sites($"{Standing} {change}").Sum(site => site.Effect);
        Assert.Equal(sum, 2 * classes.MeanLogFitness, 0.01 * model.Selection * model.StandingLoci);
    }

    [Fact]
    public void BothModelsOfAComparisonHaveTheGenomeOfItsSeed()
    {
        var options = new PlanOptions(100) { Simulations = 20 };
        Model first = TestModels.Parse(Fixing), second = TestModels.Parse($"{Fixing} engine=reference seed=9");
        ExperimentPlan plan = Planner.Compare(first, second, options, cancellation: Cancellation);
        Assert.All([plan.First, plan.Second], arm => Assert.Equal(GainOf(Fixing), arm.Trajectory[^1].Mean, 1e-9));
        Refused<InvalidInputException>("share one genome", () =>
            Planner.Compare(first.With(Settings.GenomeSeed, 1), second.With(Settings.GenomeSeed, 2), options));
    }

    [Fact]
    public void PopulationsThatFixTheSameAllelesDoNotDifferByRounding()
    {
        Model model = TestModels.Parse($"{Fixing} standing_loci=8 burn_in=0 generations=100 replicates=10");
        Course course = Simulator.Run(model, cancellation: Cancellation).Course!;
        Assert.Equal((0, 0), (course.Gain.StandardError, course.StandardDeviation));

        Model first = TestModels.Parse($"{Fixing} standing_loci=8");
        Model second = TestModels.Parse($"{Fixing} standing_loci=8 engine=reference");
        ExperimentPlan plan = Planner.Compare(first, second, new(100) { Simulations = 20 }, cancellation: Cancellation);
        Assert.Equal((0, 0, 0), (plan.Difference, plan.DifferenceError, plan.First.Trajectory[^1].StandardDeviation));
        Assert.Null(plan.Replicates);
    }

    // The populations needed go as the square of this spread. A genome for each population made it 3 and 6 times that of equal effects.
    [Fact]
    public void VariedEffectsSpreadThePopulationsOfAComparisonNoMoreThanEqualOnes()
    {
        ExperimentPlan Plan(string effects)
        {
            Model rare = TestModels.Parse($"N=1000 s=0.02 U=0 r=0.05 standing_loci=20 standing_frequency=0.2 effects={effects} seed=1");
            var options = new PlanOptions(150) { Noise = 0.005, Simulations = 30 };
            return Planner.Compare(rare, rare.With(Settings.OutcrossingRate, 1), options, cancellation: Cancellation);
        }

        ExperimentPlan equal = Plan("fixed"), varied = Plan("exponential");
        static double Spread(Treatment arm) => arm.Trajectory[^1].StandardDeviation;

        // The ratio of two standard deviations, each of 30 populations, has a standard error of 19%.
        Assert.InRange(Spread(varied.First) / Spread(equal.First), 0.2, 1.6);
        Assert.InRange(Spread(varied.Second) / Spread(equal.Second), 0.2, 1.6);
    }

    [Fact]
    public void EveryPointOfAFitHasIt()
    {
        Model model = TestModels.Parse(Fixing);
        var bank = new TrajectoryBank(TrajectorySampler.Reseed(model.FromTheStart(), -3), [0, 100], []);
        static SettingValues At(double selection) => SettingValues.Empty.With(Settings.Selection, selection);
        List<double[]>[] gains = bank.Get([(At(0.5), 2), (At(0.75), 2)], new Batch(model.Values, Cancellation));
        Assert.All(gains[0], gain => Assert.Equal(GainOf(Fixing), gain[1], 1e-9));
        Assert.All(gains[1], gain => Assert.Equal(1.5 * GainOf(Fixing), gain[1], 1e-9));
    }

    [Fact]
    public void EveryPointAndShardOfASweepHasItWhenSeedsAreVariedOrAdded()
    {
        const string Course = $"{Fixing} burn_in=0 generations=100";
        Compute(Grid(Course, "seed=1,2", "r=0.5,1"), "", 1, 2);
        Compute(Grid(Course, "seed=1,2", "r=0.5,1"), "", 2, 2);
        SweepStatus extended = Compute(Grid(Course, "seed=3,2,1", "r=0.5,1"), "");
        Assert.Equal(2, extended.Computed);
        Assert.Equal(1, (long)extended.ToResult("sweep").Document["provenance"]!["settings"]!["genome_seed"]!);
        Assert.All(Rows(Stored(".")), row => Assert.Equal(GainOf(Fixing), NumberSyntax.ReadNumber(row["gain"])!.Value, 1e-9));
        Refused<InvalidInputException>("with genome_seed = 1", () => Compute(Grid($"{Course} genome_seed=2", "seed=1,2", "r=0.5,1"), ""));
    }

    [Fact]
    public void AResumedRunKeepsItsSites()
    {
        Model model = TestModels.Parse($"{Standing} genome_seed=5 morgans=0.5 burn_in=0 generations=30 replicates=2");
        InterruptedJob.Make(model, Scratch.Path, 10);
        JobResult resumed = SimulationJob.Continue(Scratch.Path);
        SimulationResult unbroken = Simulator.Run(model, cancellation: Cancellation);
        Assert.Equal(unbroken.Course!.Gain, resumed.Value["gain"].Estimate);
        Assert.Equal(unbroken.Tables()[0].Rows, resumed.Value.Tables[0].Rows);
        Assert.Equal(5, (long)resumed.Document["provenance"]!["settings"]!["genome_seed"]!);
    }

    [Fact]
    public void ASweepOfTheFirstReleaseGoesOnWithAGenomeForEachPopulationAndSaysSo()
    {
        Scratch.CopyFixture("sweeps-v2/standing");
        Sweep stored = SweepFile.Read(Scratch.Path);
        SweepStatus status = Compute(new Sweep(stored.Values, stored.Axes), "");
        Assert.Equal(1, status.Computed);
        Assert.Contains(status.Warnings, warning => warning.Contains("each population drew its own", StringComparison.Ordinal));
        JsonNode settings = status.ToResult("sweep").Document["provenance"]!["settings"]!;
        Assert.Null(settings["genome_seed"]);
        Assert.All(Rows(Stored(".")), row => Assert.True(NumberSyntax.ReadNumber(row["mean_log_fitness_se"]) > 0.01));
        Refused<InvalidInputException>("each drew their own", () =>
            Compute(stored.With(SettingValues.Empty.With(Settings.GenomeSeed, 1)), ""));
    }

    private static NamedSites Table(string settings) => new(TestModels.Parse(settings).Biology, populationKey: 0);

    private static double GainOf(string settings) => Sites(settings).Sum(site => site.Effect) / 2;

    private static (double Effect, double Position)[] Sites(string settings, int replicate = 0)
    {
        using Population population = Population.Create(TestModels.Parse(settings), replicate);
        IEnumerable<Mutation> mutations = population.GetAlleles().Select(allele => allele.Mutation).OrderBy(mutation => mutation.Id);
        return [.. mutations.Select(mutation => (mutation.Effect, mutation.Position))];
    }
}
