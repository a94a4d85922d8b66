using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Simulation;
using FitWave.Theory;

namespace FitWave.Tests.Commands;

/// <summary>Models with named sites are planned as courses, and each command either takes them or refuses them by name.</summary>
public sealed class SitePlanningTests
{
    private const string Huge = "N=1e12 targets=8 U=8e-6 s=0.01 seed=7";
    private const string Small = "-N 500 --targets 4 -U 0.004 -s 0.1 -r 1 --seed 1 --threads 1";

    [Theory]
    [InlineData("r=0")]
    [InlineData("r=1")]
    [InlineData("r=0.1 ploidy=2 targets=4 U=4e-6")]
    public void FewTargetsAreAnExactCourseAtAnySize(string more)
    {
        Plan plan = Planning.For(TestModels.Parse($"{Huge} {more}"));
        Assert.Equal((Engine.Clones, StartKind.Abrupt, 0L), (plan.Engine, plan.Start, plan.BurnIn!.Value));
        Assert.True(plan is { IsCourse: true, HasSteadyRate: false });
        Assert.Equal(7L, plan.Model.Values[Settings.GenomeSeed]);

        // A target reaches one half after ln(s/u)/s = 921 generations.
        Assert.InRange(plan.Length!.Value, 2 * 921, 10 * 921);
        Assert.InRange(plan.Workload(plan.Length.Value).Genotypes, 1, 256);
        Assert.InRange(new PopulationCost(plan, 0, plan.Length.Value).Bytes, 1, 1e7);
    }

    [Fact]
    public void TheDefaultCourseWaitsForRareMutations() =>
        Assert.True(Planning.For(TestModels.Parse("N=1000 targets=2 U=1e-6 s=0.1 r=0")).Length > 3 / (1000 * 1e-6 * 0.2));

    [Fact]
    public void SeasonsAreFollowedForWholeCycles()
    {
        SettingValues values = ModelFile.Read(Path.Combine(TestPaths.Root, "examples", "seasons.toml")).Values;
        Plan plan = Planning.For(new Model(values.Without(Settings.Generations)));
        Assert.True(plan.IsCourse);
        Assert.Equal(0, plan.Length % 300);
    }

    [Fact]
    public void ARunShowsNeitherTheoryNorP()
    {
        var run = TheoryBesideSimulation.Run(TestModels.Parse("N=500 targets=4 U=0.004 s=0.1 r=1 seed=1 burn_in=10 generations=400"));
        Assert.Null(run.Theory);
        Assert.Null(run.Simulation.FixationProbability);
        Assert.NotNull(run.Simulation.Course);
        Assert.Empty(run.Warnings);
    }

    [Theory]
    [InlineData("")]
    [InlineData("ploidy=2")]
    public void ManyRareTargetsStartAtTheRateOfInfiniteSites(string more)
    {
        string infinite = $"N=1e4 U=1e-4 s=0.03 r=0.1 {more}";
        var start = StartingRate.Of(TestModels.Parse($"{infinite} targets=100000"));
        double v = Predictor.PredictRate(TestModels.Parse(infinite)).RateOfAdaptation!.Value;
        Assert.Equal(v, start.InfiniteSites.RateOfAdaptation);
        Assert.Equal(0.1 * 100000 * 0.03, v * start.Until, 1e-6);
    }

    [Theory]
    [InlineData("N=1e9 targets=100000", "each target mutates at a rate of 1 a")]
    [InlineData("N=1e4 targets=20", "so few")]
    public void OtherTargetsHaveNoRateAtTheStart(string settings, string cause) => Assert.Contains(
        cause, Assert.Throws<CannotComputeException>(() => StartingRate.Of(TestModels.Parse($"U=1e-4 s=0.03 r=0.1 {settings}"))).Message);

    [Fact]
    public void PredictGivesNoSteadyRate()
    {
        JsonNode json = JsonNode.Parse(TestCli.Run("predict -N 1e4 -U 1e-4 -s 0.03 -r 0.1 --targets 100000 --json".Split(' ')).Out)!;
        Assert.Null(json["v"]);
        Assert.True((double)json["starting_v"]! > 0);
    }

    [Theory]
    [InlineData("invade --mutant outcrossing_rate=0 --frequency 0.1")]
    [InlineData("simulate --start gradual")]
    [InlineData("simulate --engine classes -r 0")]
    [InlineData("simulate --engine packets")]
    public void WhatNeedsInfiniteSitesRefusesTargets(string command)
    {
        string model = command.Contains("-r 0", StringComparison.Ordinal) ? Small.Replace("-r 1 ", "", StringComparison.Ordinal) : Small;
        CommandResult result = TestCli.Run($"{command} {model}".Split(' '));
        Assert.Equal(2, result.Status);
        Assert.Contains("targets", result.Error);
    }

    [Fact]
    public void NeutralFoundersMakeACourseAndLeaveTheTheoryAlone()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["f.vcf"], "##fileformat=VCFv4.2\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b\n".Replace(' ', '\t')
            + "1 100 . A T . . . GT 0 1\n".Replace(' ', '\t'));
        Model plain = TestModels.Parse("N=1e8 U=1e-5 s=0.03 r=0");
        Model founded = plain.With(Settings.Founders, FounderFile.Read(folder["f.vcf"]));
        Assert.True(Planning.For(founded) is { IsCourse: true, Engine: Engine.Clones, Start: StartKind.Abrupt });
        Assert.Equal(Predictor.PredictRate(plain).RateOfAdaptation, Predictor.PredictRate(founded).RateOfAdaptation);
    }

    [Fact]
    public void AFitRefusesTargets() => Assert.Contains(
        "targets", Assert.Throws<InvalidInputException>(
            () => Experiment.BaseModel(TestModels.Parse($"{Huge} r=0").Values, SettingValues.Empty, [], new())).Message);

    [Fact]
    public void ThePointsOfASweepShareOneGenome()
    {
        // Each population fixes all its targets, so its gain is the sum of their effects.
        using var folder = new TempFolder();
        string sweep = "sweep --targets 4 -U 0.004 -s 0.1 -r 1 --seed 1 --effects gamma --effect-shape 20 --generations 600 "
            + "--vary N=500,1000,2000 --out";
        Assert.Equal(0, TestCli.Run([.. sweep.Split(' '), folder["out"]]).Status);
        string[][] rows = [.. File.ReadLines(folder["out/results.csv"]).Select(line => line.Split(','))];
        double[] gains = [.. rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], "gain")], null))];
        Assert.All(gains, gain => Assert.Equal(gains[0], gain, 1e-6));
        Assert.NotEqual(0.4, gains[0], 1e-3);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("burn_in=2000 generations=200", true)]
    public void AShortNeutralRunDoubtsItsError(string lengths, bool warns)
    {
        SimulationResult result = Simulator.Run(TestModels.Parse($"ploidy=2 N=100 U=0 s=0.1 r=1 neutral_rate=0.1 seed=1 {lengths}"));
        Assert.Equal(warns, result.Notices.Any(notice => notice.Code == "short_measurement"));
    }
}
