using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.Jobs;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Tests.Simulation;

/// <summary>When runs take the packet engine, and what they say about it.</summary>
public class PacketRunTests
{
    private const string Short = "N=1e6 s=0.1 U=1e-4 r=0.02 engine=packets resolution=0.3 burn_in=150 generations=300 seed=2";

    [Theory]
    [InlineData("N=1e8", Engine.Clones)]
    [InlineData("N=1e9", Engine.Packets)]
    [InlineData("N=1e9 threads=1 max_memory=100M", Engine.Packets)]
    [InlineData("N=1e9 lineage_threshold=0.1", Engine.Packets)]
    [InlineData("N=1e9 U=1e-10 s=0.02 r=0.5", Engine.Clones)]
    [InlineData("N=1e9 U=1e-10 s=0.02 r=0.5 neutral_rate=1e-8 burn_in=2000 generations=1000", Engine.Clones)]
    [InlineData("N=1e9 burn_in=0 generations=10", Engine.Packets)]
    [InlineData("N=1e9 r=0", Engine.Classes)]
    [InlineData("N=1e9 observe=spectrum", Engine.Clones)]
    [InlineData("N=1e9 recombination=communal", Engine.Clones)]
    public void OnlyTheLargestRunsTakePacketsUnasked(string settings, Engine engine)
    {
        Model model = TestModels.Parse($"s=0.01 U=1e-5 r=0.01 {settings}");
        Assert.Equal(engine, TestForecasts.WithoutTrial(model).Engine);
        Assert.NotEqual(Engine.Packets, model.FromTheStart().Engine);
    }

    [Theory]
    [InlineData("N=1e8", true)]
    [InlineData("N=1e4", false)]
    [InlineData("N=1e8 time=continuous", false)]
    public void ALongExactRunSaysAtItsStartHowLongPacketsWouldTake(string settings, bool says)
    {
        List<string> messages = [];
        var control = new JobControl { Message = notice => messages.Add(notice.Text), Cancellation = new CancellationToken(canceled: true) };
        Model model = TestModels.Parse($"s=0.01 U=1e-5 r=0.01 max_memory=100G {settings}");
        Assert.ThrowsAny<OperationCanceledException>(() => SimulationJob.Start(model, withTheory: false, control: control));
        Assert.Equal(says, messages.Any(message => message.Contains("With engine = packets", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("observe=spectrum", "observe = spectrum")]
    [InlineData("time=continuous", "time = continuous")]
    [InlineData("diminishing_returns=1", "diminishing_returns")]
    [InlineData("U=0", "beneficial_rate")]
    [InlineData("U=0.2", "beneficial_rate")]
    [InlineData("dilution=10 deleterious_rate=0.5 deleterious_selection=0.1", "deleterious_rate")]
    public void WhatIsNotCoveredIsRefusedByName(string settings, string name) =>
        Assert.Contains(name, Assert.Throws<InvalidInputException>(() => Simulator.Run(TestModels.Parse($"{Short} {settings}"))).Message);

    [Fact]
    public void AResultSaysThatItIsApproximateAndWhatWasTakenOut()
    {
        JsonObject result = TestResults.Simulate(TestModels.Parse(Short));
        double Number(string key) => (double)result[key]!;
        Assert.True((bool)result["approximate"]!);
        Assert.Contains(result["notes"]!.AsArray(), note => note!.ToString().Contains("approximate", StringComparison.Ordinal));
        Assert.Equal(0.3, Number("run_resolution"));
        Assert.True(Number("coarse_v") < Number("v") + Number("v_bias") && Number("v_bias") < 0);
    }

    [Fact]
    public void EveryFigureOfACourseIsCorrectedAlike()
    {
        const int Generations = 100;
        Model model = TestModels.Parse($"{Short} burn_in=0 generations={Generations} replicates=6 precision=0.1");
        SimulationResult result = Simulator.Run(model);
        Estimate v = result.RateOfAdaptation!.Value;
        Course course = result.Course!;
        var simulated = Statistics.Of(result.Replicates.Select(replicate => replicate.Trajectory[^1].MeanLogFitness));
        Assert.Equal(simulated.Mean / Generations, v.Value + result.ResolutionCheck!.Bias.Value, 1e-12);
        Assert.True(course.Gain.Value > simulated.Mean && course.Gain.StandardError > simulated.StandardError);
        Assert.Equal(Generations * v.Value, course.Gain.Value, 1e-10);
        Assert.Equal(Generations * v.StandardError!.Value, course.Gain.StandardError!.Value, 1e-10);
        Assert.Equal(course.Gain.Value, result.MeanLogFitness!.Value.Value, 1e-10);
        Assert.Equal(Math.Sqrt(simulated.Variance), result.MeanLogFitnessSpread!.Value, 1e-10);

        Table replicates = result.Tables().Single(table => table.Name == "replicates");
        Assert.Equal(v.Value, replicates.Records().Average(row => row["v"]), 1e-12);
        Assert.Equal(course.Gains, replicates.Records().Select(row => row["mean_log_fitness"]));
    }

    [Theory]
    [InlineData("", 0.7)]
    [InlineData("", 1)]
    [InlineData("", 4)]
    [InlineData("r=0.001", 0.45)]
    [InlineData("morgans=1", 0.45)]
    [InlineData("morgans=1", 4)]
    public void TheErrorCoversEveryPowerThatWasMeasured(string settings, double power)
    {
        var pair = ResolutionPair.First(TestModels.Parse($"{Short} {settings}"));
        Estimate At(double resolution) => new(1 - (0.1 * Math.Pow(pair.Coarse / resolution, power)), 0);
        Estimate corrected = pair.Extrapolate(At(pair.Fine), At(pair.Coarse));
        Assert.Equal(1, corrected.Value, 1.7 * corrected.StandardError!.Value);
    }

    [Fact]
    public void ANewComparisonRefusesPacketsAndAStoredOneGoesOnWithAWarning()
    {
        Model exact = TestModels.Parse("N=1000 s=0.1 U=1e-3 r=0.02 seed=1"), packets = exact.With(Settings.Engine, Engine.Packets);
        var options = new PlanOptions(Generation: 10) { Simulations = 20 };
        Assert.Contains("engine = packets", Assert.Throws<InvalidInputException>(() => Planner.Compare(exact, packets, options)).Message);
        Assert.Contains("engine = packets", Assert.Throws<InvalidInputException>(() => CompareJob.Start(packets, exact, options)).Message);
        var stored = new JobFile("compare", exact.Values, JobOptions.Write(new { Second = packets.Values }, "."));
        ExperimentPlan resumed = Planner.Compare(
            Planner.Pair(exact, packets), options, EarlierJob.Migrate(stored, null).Plan, new Batch(exact.Values));
        Assert.Contains(resumed.Warnings, warning => warning.Contains("may be too low", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ACheckThatRunsAlongsideChangesNothing(int replicates)
    {
        SimulationResult On(int threads) => Simulator.Run(TestModels.Parse($"{Short} replicates={replicates} threads={threads}"));
        SimulationResult alone = On(1), together = On(3);
        Assert.Equal((alone.RateOfAdaptation, alone.ResolutionCheck), (together.RateOfAdaptation, together.ResolutionCheck));
    }

    [Theory]
    [InlineData("threads=1 max_memory=4G", 1)]
    [InlineData("threads=4 max_memory=4G", 2)]
    [InlineData("threads=4 max_memory=4G replicates=3", 4)]
    [InlineData("threads=4 max_memory=400M", 1)]
    public void ChecksRunAlongsideOnlyWithSpareThreadsAndAmpleMemory(string settings, int atOnce)
    {
        Plan plan = Planning.For(TestModels.Parse($"N=1e12 U=1e-5 s=0.01 r=0.01 {settings}"));
        Assert.Equal(atOnce, new RunResources(plan, new SimulationOptions()).Workers);
    }

    [Fact]
    public void TheSupplyOfMutationsHasNoErrorFromRounding() =>
        Assert.Equal(0, Simulator.Run(TestModels.Parse($"{Short} dilution=10")).MutationSupply!.Value.StandardError);

    [Fact]
    public void CoarsePacketsAreRefinedUntilTheyMeetTheExactRate()
    {
        // From the clone engine. Packets at this resolution alone give 0.0203.
        const double Exact = 0.02774, ExactError = 0.00012;
        SimulationResult result = Simulator.Run(TestModels.Parse("N=1e5 U=1e-3 s=0.1 r=0.02 engine=packets resolution=0.01 seed=1"));
        Estimate v = result.RateOfAdaptation!.Value;
        Assert.True(result.ResolutionCheck!.Resolution > ResolutionPair.LeastFine);
        Assert.InRange(v.StandardError!.Value / v.Value, 0, result.Model.Precision);
        Assert.Equal(Exact, v.Value, 3 * double.Hypot(v.StandardError.Value, ExactError));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void AForecastOfMemoryDoesNotDecideWhetherPacketsAreRefined()
    {
        // The run is short, but its forecast is that of a steady wave. So low a power calls for finer packets.
        const string Brief = "burn_in=0 generations=10 replicates=2 precision=1e-3 threads=1 seed=1";
        Model model = TestModels.Parse($"N=1e12 U=1e-3 s=0.01 r=0.1 engine=packets {Brief}");
        var pair = new ResolutionPair(Fine: 0.3, Coarse: 0.03, Finest: 1, Power: 0.01);
        Plan plan = Planning.For(model) with { Packets = pair, ExpectedBurnIn = 10_000 };
        double least = new RunResources(plan, new()).Cost.LeastBytes;
        Plan confined = plan with { Model = plan.Model.With(Settings.MaxMemory, (long)MemoryPolicy.PeakFor(2 * least)) };
        Assert.NotNull(new RunResources(confined with { Packets = pair.Finer }, new()).Refusal);

        using var run = new SimulationRun(confined);
        Assert.True(run.Advance(TestContext.Current.CancellationToken));
        Assert.Equal(pair.Finer!.Value.Fine, run.Result().ResolutionCheck!.Resolution);
    }

    [Theory]
    [InlineData(0.1, 0.08, "too coarse to correct")]
    [InlineData(1, 0.5, "higher resolution")]
    [InlineData(1, null, "not corrected")]
    public void WhatCannotBeCorrectedIsReported(double resolution, double? coarseShare, string words)
    {
        SimulationResult result = Simulator.Run(TestModels.Parse("N=1e4 s=0.1 U=1e-3 r=0 seed=1"));
        var pair = ResolutionPair.BeforeVersion3(result.Model.With(Settings.Resolution, resolution));
        var coarse = new PooledRates { Speed = coarseShare * result.RateOfAdaptation!.Value.Value is double v ? new Estimate(v, 0) : null };
        Assert.Contains(words, PacketCorrection.Apply(result, coarse, pair).BiasWarning?.Text);
    }

    [Theory]
    [InlineData("replicates=2 observe=distribution", false)]
    [InlineData("N=3e4 U=1e-3 r=0.1 burn_in=0 generations=100 replicates=10", true)]
    public void ARunBrokenAtAnyStepEndsAsAnUnbrokenOne(string settings, bool isRefined)
    {
        Model model = TestModels.Parse($"{Short} {settings}");
        byte[]? state = null;
        for (int milliseconds = 1; ; milliseconds++)
        {
            using SimulationRun run = state is null ? new(Planning.For(model))
                : SimulationRun.Load(Planning.For(model), null, new BinaryReader(new MemoryStream(state)));
            using var pause = new CancellationTokenSource(milliseconds);
            if (run.Advance(pause.Token))
            {
                Assert.Equal(TestResults.Text(Simulator.Run(model)), TestResults.Text(run.Result()));
                Assert.Equal(isRefined, run.Result().ResolutionCheck!.Resolution > model.Resolution);
                return;
            }

            using var stream = new MemoryStream();
            run.Save(new BinaryWriter(stream));
            state = stream.ToArray();
        }
    }
}
