using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;
using MathNet.Numerics.Distributions;

namespace FitWave.Tests.Experiments;

public class PlannerTests
{
    // Cohen's d of 0.2, 0.5 and 0.8 needs 394, 64 and 26 in each group at the 5% level with 80% power.
    [Theory]
    [InlineData(0.2, 394)]
    [InlineData(0.5, 64)]
    [InlineData(0.8, 26)]
    public void EqualVariancesGiveTheTextbookSampleSizes(double d, int expected) =>
        Assert.Equal(expected, new WelchPower(d / Math.Sqrt(2), [0.5, 0.5], 0.05).ReplicatesFor(0.8));

    [Fact]
    public void WithoutAnEffectThePowerIsTheSignificance() => Assert.Equal(0.05, new WelchPower(0, [1, 0], 0.05).At(2), 3);

    [Theory]
    [InlineData(2, 4, 0.5)]
    [InlineData(2, 6, 0.85)]
    [InlineData(3, 2.4, 0.8)]
    [InlineData(12, 0.8, 0.95)]
    public void SmallGroupsHaveThePowerOfSimulatedTests(int n, double effectSize, double firstShare)
    {
        const int Tests = 8000;
        var random = new RandomStream(3);
        Statistics Group(double share) => Statistics.Of([.. Enumerable.Range(0, n).Select(_ => Math.Sqrt(share) * random.Normal())]);
        int significant = Enumerable.Range(0, Tests).Select(_ => (A: Group(firstShare), B: Group(1 - firstShare))).Count(pair =>
        {
            double a = pair.A.Variance, b = pair.B.Variance, t = (effectSize + pair.B.Mean - pair.A.Mean) / Math.Sqrt((a + b) / n);
            return StudentT.CDF(0, 1, (n - 1) * (a + b) * (a + b) / ((a * a) + (b * b)), Math.Abs(t)) > 0.975;
        });
        Assert.Equal(
            (double)significant / Tests, new WelchPower(effectSize, [firstShare, 1 - firstShare], 0.05).At(n),
            3.5 * Math.Sqrt(0.25 / Tests));
    }

    // Most populations have no sweep. Tests on fresh ones, made with numpy, reach 80% at 25 populations; a normal spread would need 43.
    [Fact]
    public void RareSweepsGetThePowerOfTheirOwnSpread()
    {
        var random = new RandomStream(5);
        double[] swept = [.. Enumerable.Range(0, 20_000).Select(_ => random.Poisson(0.5) * random.Exponential())];
        Contrast plan = ContrastPower.Of([new double[20_000], swept], new PlanOptions(1) { Noise = 0.05 });
        Assert.InRange(plan.Replicates!.Value, 23, 27);
        Assert.InRange(plan.Replicates.Value, plan.FewestReplicates!.Value, plan.MostReplicates!.Value);
        Assert.InRange(plan.PowerCurve.Single(point => point.Replicates == plan.Replicates).Power, 0.8, 0.84);
        Assert.False(plan.IsRough);
    }

    [Fact]
    public void NoPowerIsPromisedWhereNoDifferenceWasFound()
    {
        Model model = TestModels.Parse("N=1e3 r=0 U=1e-3 s=0.02 seed=1");
        string verdict = PlanText.Verdict(Planner.Compare(model, model, new PlanOptions(100) { Simulations = 40 }))[^1];
        Assert.Contains("not determined", verdict);
        Assert.DoesNotContain("That gives", verdict);
    }

    [Fact]
    public void ThePlannedExperimentHasThePowerPromised()
    {
        Model small = TestModels.Parse("N=1e4 r=0 U=1e-4 s=0.05 seed=1"), large = small.With(Settings.PopulationSize, 30_000);
        ExperimentPlan plan = Planner.Compare(small, large, new PlanOptions(300) { Noise = 0.04, Assays = 2, Simulations = 2000 });
        int n = plan.Replicates!.Value;
        Assert.InRange(n, plan.FewestReplicates!.Value, plan.MostReplicates!.Value);

        const int Experiments = 200;
        Statistics[] Groups(Model model) => [.. MockExperiment.Run(model, n * Experiments, [300], 0.04, assays: 2).Chunk(2 * n)
            .Select(group => Statistics.Of(group.Chunk(2).Select(assays => assays.Average(m => m.LogFitness))))];
        (Statistics A, Statistics B)[] experiments = [.. Groups(small.With(Settings.Seed, 2)).Zip(Groups(large.With(Settings.Seed, 3)))];
        double detected = experiments.Average(pair =>
        {
            double a = pair.A.Variance, b = pair.B.Variance, degrees = (n - 1) * (a + b) * (a + b) / ((a * a) + (b * b));
            return Math.Abs(pair.B.Mean - pair.A.Mean) / Math.Sqrt((a + b) / n) > StudentT.InvCDF(0, 1, degrees, 0.975) ? 1.0 : 0;
        });
        Assert.Equal(plan.PowerCurve.Single(point => point.Replicates == n).Power, detected, 3.5 * Math.Sqrt(0.8 * 0.2 / Experiments));
        Assert.Equal(plan.Difference, experiments.Average(pair => pair.B.Mean - pair.A.Mean), 5 * plan.DifferenceError);
    }

    [Fact]
    public void TheIntervalForTheNumberNeededCoversTheTruth()
    {
        var random = new RandomStream(4);
        int covered = 0;
        for (int trial = 0; trial < 30; trial++)
        {
            double[] first = new double[200], second = new double[200];
            for (int i = 0; i < 200; i++)
                (first[i], second[i]) = (random.Normal(), 0.8 + random.Normal());
            Contrast plan = ContrastPower.Of([first, second], new PlanOptions(1));
            covered += plan.FewestReplicates <= 26 && 26 <= plan.MostReplicates && plan.MostReplicates < 5 * plan.FewestReplicates ? 1 : 0;
        }

        Assert.InRange(covered, 25, 30);
    }

    [Theory]
    [InlineData("U=1e-4")]
    [InlineData("U=0")]
    public void IdenticalModelsGiveNoNumber(string rate)
    {
        Model model = TestModels.Parse("N=1e4 r=0 s=0.05 seed=1 " + rate);
        ExperimentPlan plan = Planner.Compare(model, model, new PlanOptions(200));
        Assert.Equal((null, null), (plan.Replicates, plan.MostReplicates));
        Assert.Contains(plan.Warnings, warning => warning.Contains("not determined", StringComparison.Ordinal));
    }
}
