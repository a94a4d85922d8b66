using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Verification;

/// <summary>What all the long commands share: dry runs, the preparation of their models, and resuming.</summary>
[Trait("Share", "Quick")]
public sealed class LongCommandTests : IDisposable
{
    private const string Compare = "compare -N 200 -s 0.05 -U 1e-2 --at-generation 30 --simulations 20 --seed 1";
    private const string Fit = "fit @data.csv -N 1000 -r 0 --fitness-scale log --noise 0.01 --simulations 100 --seed 1";
    private readonly TempFolder temp = new();

    public LongCommandTests()
    {
        File.WriteAllText(temp["data.csv"], "population,generation,log_fitness\nA,50,0.1\nB,50,0.2\nC,50,0.15\n");
        File.WriteAllText(temp["map.csv"], "chromosome,cM\nI,150\n");
    }

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData($"{Compare} -r 0 --versus r=0.1", 40)]
    [InlineData(Fit, 160)]
    [InlineData("sweep -N 200 -s 0.05 -U 1e-3 --vary r=0..1:5", 5)]
    [InlineData("paper --quick", 70)]
    public void ADryRunForecastsAndWritesNothing(string command, int simulations)
    {
        JsonObject forecast = Run($"{command} --dry-run --out @out --json").Json;
        Assert.Equal(simulations, (int)forecast["simulations"]!);
        Assert.True((double)forecast["estimated_seconds"]! > 0 && (bool)forecast["fits"]!);
        Assert.False(Directory.Exists(temp["out"]));
        Assert.False((bool)Run($"{command} --dry-run --max-memory 20M --json").Json["fits"]!);
    }

    [Theory]
    [InlineData($"{Compare} -r 0 --versus N=300")]
    [InlineData(Fit)]
    public void ObserversInAModelFileChangeNoResult(string command)
    {
        File.WriteAllText(temp["observed.toml"], "observe = [\"sweeps\"]\nburn_in = 0\n");
        JsonObject plain = Run($"{command} --json").Json, observed = Run($"{command} @observed.toml --json").Json;
        Assert.Contains("observe has no effect", observed["warnings"]!.ToJsonString());
        foreach (string key in (string[])["warnings", "notices"])
        {
            plain.Remove(key);
            observed.Remove(key);
        }

        Assert.Equal(plain.ToJsonString(), observed.ToJsonString());
    }

    [Fact]
    public void TheWarningsOfMapsAndEnginesReachPlansAndFits()
    {
        const string Note = "The map's units were guessed.";
        Model mapped = TestModels.Parse("N=100 s=0.05 U=1e-3 r=0.01 seed=1").With(Settings.GeneticMap, new GeneticMap([new Chromosome("I", 1.0)], "map.txt", [Note]));
        Model pooled = TestModels.Parse("N=100 s=0.05 U=1e-3 r=0.01 recombination=communal");
        IReadOnlyList<string> warnings = Planner.Compare(mapped, pooled, new PlanOptions(10) { Simulations = 20 }).Warnings;
        Assert.Contains($"In the first model: {Note}", warnings);
        Assert.Contains(warnings, warning => warning.StartsWith("In the second model: The communal pool", StringComparison.Ordinal));

        FitnessMeasurement[] data = [new("A", 20, 0.02), new("B", 20, 0.04)];
        var options = new FitOptions { Simulations = 100, Noise = 0.01 };
        Assert.Contains(Note, Fitter.Fit(data, mapped.Values, options).Warnings);
        Assert.Contains(Fitter.Fit(data, pooled.Values, options).Warnings, warning => warning.Contains("communal pool", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1, 1e-6, 636619.7723670577)]
    [InlineData(1, 3e-4, 2122.0657508)]
    [InlineData(2, 1e-6, 999.99924999984)]
    [InlineData(10, 0.05, 2.2281388520)]
    public void CriticalValuesOfTAreRightFarOutInTheTails(double degrees, double significance, double expected) =>
        Assert.Equal(1, WelchPower.CriticalValue(degrees, significance) / expected, 1e-7);

    [Fact]
    public void EverySignificanceGivesAPlanAndAStricterOneNeedsMore()
    {
        double[] levels = [0.25, 1e-2, 3e-4, 1e-5, 1e-6];
        int[] needed = [.. levels.Select(level =>
            (int)Run($"{Compare} -r 0 --versus s=0.1 --noise 0.05 --significance {Format.Exact(level)} --json").Json["replicates_needed"]!)];
        Assert.Equal(needed.Distinct().Order(), needed);
    }

    [Fact]
    public void AnInterruptedComparisonKeepsItsSecondMapAndIsThenOnlyRead()
    {
        Model first = TestModels.Parse("N=200 s=0.05 U=1e-2 r=0.1 seed=1 threads=1"), second = first.With(Settings.GeneticMap, GeneticMapFile.Read(temp["map.csv"]));
        var options = new PlanOptions(30) { Simulations = 20 };
        using var stop = new CancellationTokenSource();
        void StopSoon(JobProgress now)
        {
            if (now.Finished == 15)
                stop.Cancel();
        }

        var control = new JobControl { Progress = StopSoon, Cancellation = stop.Token };
        Assert.ThrowsAny<OperationCanceledException>(() => CompareJob.Start(first, second, options, new OutputTarget(temp["out"]), control));
        File.Delete(temp["map.csv"]);

        List<int> finished = [];
        JobResult resumed = CompareJob.Continue(temp["out"], control: new JobControl { Progress = now => finished.Add(now.Finished) });
        Assert.Equal(15, finished[0]);
        Assert.Equal(CompareJob.Start(first, second, options).Document.ToJsonString(), resumed.Document.ToJsonString());
        Assert.Contains("genetic_map = \"../map.csv\"", File.ReadAllText(temp["out/second.toml"]));
        Assert.False(Directory.Exists(temp["out/points"]));
        Assert.Contains("is expected to differ from the first by", Run("resume @out").Out);
    }

    private CommandResult Run(string command) => TestCli.Run(temp.Words(command));
}
