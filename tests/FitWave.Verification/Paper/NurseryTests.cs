using FitWave.Experiments;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Verification.Paper;

public class NurseryTests(ITestOutputHelper output)
{
    /// <summary>The largest points of the paper are measured for only 6/s generations, soon after they stop growing.</summary>
    [Fact]
    [Trait("Share", "Quick")]
    public void AShortMeasurementAfterTheNurseryGivesTheSteadyRate()
    {
        Model model = Model.Create(60_000, 0.01, 0.04, 0.01).With(Settings.Threads, 1);
        var options = new SimulationOptions { SizeSchedule = new Nursery(model).SizeAt };
        double[] rates =
            [.. Enumerable.Range(1, 12).Select(seed => Simulator.Run(PaperPoint.Of(Study.Scaling, model, 600, seed).Model, options).RateOfAdaptation!.Value.Value)];
        Estimate nursed = RunSummary.Mean(rates)!.Value;
        Estimate steady = Simulator.Run(model.With(Settings.Seed, 1).With(Settings.Generations, 12_000)).RateOfAdaptation!.Value;

        output.WriteLine($"After the nursery: {nursed}. From one clone: {steady}.");
        Assert.Equal(steady.Value, nursed.Value, 3 * double.Hypot(steady.StandardError!.Value, nursed.StandardError!.Value));
    }
}
