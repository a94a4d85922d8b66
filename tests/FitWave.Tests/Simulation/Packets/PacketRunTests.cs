using System.Text.Json.Nodes;
using FitWave.Jobs;
using FitWave.Models;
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
        Assert.Equal(engine, Simulator.Forecast(model).Engine);
        Assert.NotEqual(Engine.Packets, EngineChoice.Resolve(model));
    }

    [Theory]
    [InlineData("N=1e8", true)]
    [InlineData("N=1e4", false)]
    [InlineData("N=1e8 time=continuous", false)]
    public void ALongExactRunSaysAtItsStartHowLongPacketsWouldTake(string settings, bool says)
    {
        List<string> messages = [];
        var control = new JobControl { Message = messages.Add, Cancellation = new CancellationToken(canceled: true) };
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
    public void AResultSaysThatItIsApproximateAndGivesItsBias()
    {
        JsonObject result = new SimulationJob().Simulate(TestModels.Parse(Short));
        double Number(string key) => (double)result[key]!;
        Assert.True((bool)result["approximate"]!);
        Assert.Contains(result["warnings"]!.AsArray(), warning => warning!.ToString().Contains("approximate", StringComparison.Ordinal));
        Assert.NotEqual(Number("v"), Number("coarse_v"));
        Assert.Equal((Number("coarse_v") - Number("v")) / 2, Number("v_bias"), 1e-12);
        Assert.Equal(double.Hypot(Number("v_se"), Number("coarse_v_se")) / 2, Number("v_bias_se"), 1e-12);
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
        var plan = new RunPlan(TestModels.Parse($"N=1e12 U=1e-5 s=0.01 r=0.01 {settings}"));
        Assert.Equal(atOnce, new RunResources(plan, new SimulationOptions()).Workers);
    }

    [Fact]
    public void TheSupplyOfMutationsHasNoErrorFromRounding() =>
        Assert.Equal(0, Simulator.Run(TestModels.Parse($"{Short} dilution=10")).MutationSupply!.Value.StandardError);

    [Theory]
    [InlineData(0.03, "has not converged")]
    [InlineData(0.02, "could not be estimated")]
    public void TooCoarseAResolutionIsReported(double resolution, string words)
    {
        SimulationResult result = Simulator.Run(TestModels.Parse($"{Short} generations=6000").With(Settings.Resolution, resolution));
        Assert.Contains(result.Warnings, warning => warning.Contains(words, StringComparison.Ordinal));
    }

    [Fact]
    public void ARunBrokenAtAnyStepEndsAsAnUnbrokenOne()
    {
        Model model = TestModels.Parse($"{Short} replicates=2 observe=distribution");
        byte[]? state = null;
        for (int milliseconds = 1; ; milliseconds++)
        {
            using SimulationRun run = state is null ? new(model) : SimulationRun.Load(model, null, new BinaryReader(new MemoryStream(state)));
            using var pause = new CancellationTokenSource(milliseconds);
            if (run.Advance(pause.Token))
            {
                Assert.Equal(TestResults.Text(Simulator.Run(model)), TestResults.Text(run.Result()));
                return;
            }

            using var stream = new MemoryStream();
            run.Save(new BinaryWriter(stream));
            state = stream.ToArray();
        }
    }
}
