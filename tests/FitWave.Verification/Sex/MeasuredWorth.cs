using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Verification.Sex;

/// <summary>The measured worth of sex: against a plain simulator, engine against engine, and the honesty of its error.</summary>
public sealed class MeasuredWorth(ITestOutputHelper output)
{
    private static readonly IReadOnlyList<IReadOnlyDictionary<string, string>> Rows = TestPaths.ReferenceRows("worth.csv");

    [Theory]
    [Trait("Share", "Quick")]
    [InlineData(0, 400_000)]
    [InlineData(1, 200_000)]
    [InlineData(2, 20_000)]
    [InlineData(3, 150_000)]
    public void TheReferenceRowsAreMet(int number, int generations)
    {
        IReadOnlyDictionary<string, string> row = Rows[number];
        SimulationResult result = Run(TestPopulations.On(Engine.Clones, $"{Engines.ReferenceRows.SettingsOf(row)} generations={generations}"));
        foreach ((string key, Sample measured) in new[] { ("v", Contests.SampleOf(result.RateOfAdaptation!.Value)), ("worth_of_sex", Worth(result)) })
        {
            var expected = new Sample(NumberSyntax.ReadNumber(row[key])!.Value, NumberSyntax.ReadNumber(row[key + "_se"])!.Value);
            output.WriteLine($"{key}: {measured}, expected {expected}");
            Assert.InRange(measured.Error, 0, 0.025 * expected.Mean);
            Assert.Equal(expected.Mean, measured.Mean, (0.01 * expected.Mean) + (3 * double.Hypot(measured.Error, expected.Error)));
        }
    }

    [Theory]
    [InlineData("r=0.04 cost_of_sex=0.5")]
    [InlineData("r=0.03 morgans=1")]
    [InlineData("r=0.3 sex_every=10")]
    [InlineData("r=0.02 N=150 U=0.03 dilution=5")]
    public void TheEnginesAgree(string settings)
    {
        Sample On(Engine engine) => Worth(Run(TestPopulations.On(engine, $"N=60 s=0.15 U=0.06 generations=60000 {settings}")));
        Sample reference = On(Engine.Reference);
        Sample clones = On(Engine.Clones);
        output.WriteLine($"Reference {reference}, clones {clones}");
        Assert.Equal(reference.Mean, clones.Mean, 4 * double.Hypot(reference.Error, clones.Error));
        Assert.True(clones.Mean > 1 + (8 * clones.Error), "Sex must be worth more than cloning, or the comparison says little.");
    }

    [Theory]
    [InlineData("r=0.01")]
    [InlineData("r=0.2 precision=0.05")]
    [InlineData("r=0.3 sex_every=20 generations=1500")]
    [InlineData("r=0.01 generations=200 replicates=8")]
    public void TheErrorIsHonest(string settings)
    {
        Sample[] all = [.. Enumerable.Range(1, 100).Select(seed => Worth(Run(TestModels.Parse($"N=200 s=0.1 U=0.02 threads=1 seed={seed} {settings}"))))];
        var pooled = Sample.Of(all.Select(worth => worth.Mean));
        int covered = all.Count(worth => Math.Abs(worth.Mean - pooled.Mean) <= 2 * worth.Error);
        double errorOverSpread = all.Average(worth => worth.Error) / (pooled.Error * Math.Sqrt(all.Length));
        output.WriteLine($"Worth {pooled}; covered by {covered} of {all.Length}; the mean error is {Format.Number(errorOverSpread)} times the spread");
        Assert.True(covered >= 0.9 * all.Length);
        Assert.InRange(errorOverSpread, 0.8, 1.3);
    }

    internal static SimulationResult Run(Model model) =>
        Simulator.Run(model.With(Settings.Observe, [Observation.Worth]), new SimulationOptions { TrajectoryRows = 10 });

    internal static Sample Worth(SimulationResult result) => Contests.SampleOf(result.Observations.Estimates.Single().Estimate!.Value);
}
