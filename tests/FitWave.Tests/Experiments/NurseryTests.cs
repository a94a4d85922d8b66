using FitWave.Experiments;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Tests.Experiments;

public class NurseryTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void ALargePopulationGrowsTenfoldEveryEightOverSAndIsMeasuredAtItsSize(double rate)
    {
        Model model = PaperPoint.Of(Study.Scaling, Model.Create(600_000, 0.1, rate, 1e-5), 50, seed: 1).Model;
        SimulationResult result = Simulator.Run(model, new SimulationOptions { SizeSchedule = new Nursery(model).SizeAt });

        Assert.Equal(300 + 160 + 20, result.BurnIn);
        Dictionary<double, long> sizes = result.Replicates[0].Trajectory.ToDictionary(at => at.Generation, at => at.PopulationSize);
        Assert.All(
            [(1, 6000), (300, 6000), (380, 60_000), (460, 600_000), (480, 600_000), (530, 600_000)],
            ((double Generation, double Size) at) => Assert.Equal(at.Size, sizes[at.Generation], 5 * Math.Sqrt(at.Size)));
    }

    [Theory]
    [InlineData(0.01, 200)]
    [InlineData(1, 1036)]
    public void IndependentSweepsSettleForLongerThanOneLasts(double rate, long settling) =>
        Assert.Equal(1900 + 800 + settling, new Nursery(Model.Create(100_000, 0.01, rate, 5e-4)).BurnIn);

    [Theory]
    [InlineData(21e9, true)]
    [InlineData(8e9, false)]
    public void TheLargestPointStartsWhereItFits(double bytes, bool starts)
    {
        Model model = PaperPlan.Points(quick: false, seed: 1).Select(point => point.Model).MaxBy(one => Population.Forecast(one).MemoryBytes)!.With(Settings.MaxMemory, (long)bytes);

        Assert.Equal(starts, new RunResources(new RunPlan(model), new SimulationOptions { SizeSchedule = new Nursery(model).SizeAt }).Refusal is null);
    }

    [Fact]
    public void ARunStoppedWhileItGrowsEndsAsAnUnbrokenOne()
    {
        Model model = PaperPoint.Of(Study.Scaling, Model.Create(60_000, 0.1, 0.01, 1e-4), 50, seed: 1).Model;
        var nursery = new Nursery(model);
        var options = new SimulationOptions { SizeSchedule = nursery.SizeAt };
        using var pause = new CancellationTokenSource();
        double? Pausing(long step)
        {
            if (step == 340)
                pause.Cancel();
            return nursery.SizeAt(step);
        }

        using var state = new MemoryStream();
        using (var first = new SimulationRun(model, new SimulationOptions { SizeSchedule = Pausing }))
        {
            Assert.False(first.Advance(pause.Token));
            first.Save(new BinaryWriter(state));
        }

        state.Position = 0;
        using var second = SimulationRun.Load(model, options, new BinaryReader(state));
        Assert.True(second.Advance(CancellationToken.None));
        Assert.Equal(Simulator.Run(model, options).Replicates[0].Trajectory, second.Result().Replicates[0].Trajectory);
    }
}
