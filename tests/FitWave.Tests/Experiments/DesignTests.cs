using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;
using FitWave.Tests.Reports;
using MathNet.Numerics.Distributions;

namespace FitWave.Tests.Experiments;

/// <summary>Designs of several treatments: their factors, and the power to detect an interaction.</summary>
public class DesignTests
{
    private const string Shared = "N=200 s=0.05 U=1e-3 seed=1";

    [Theory]
    [InlineData("r=0|r=0.1|r=0 mutation_factor=5|r=0.1 mutation_factor=5", "outcrossing_rate|mutation_factor", "0123")]
    [InlineData("r=0 mutation_factor=1|r=0.1 mutation_factor=5|r=0 mutation_factor=5|r=0.1", "outcrossing_rate|mutation_factor", "0321")]
    [InlineData(
        "r=0|r=0.1|r=0.1 sex_every=5|r=0 dilution=4|r=0.1 dilution=4|r=0.1 sex_every=5 dilution=4",
        "outcrossing_rate / sex_every|dilution",
        "0134 0235 1245")]
    [InlineData("r=0|r=0.1|r=0 mutation_factor=5", "", "")]
    [InlineData("r=0|r=0.1|r=0.2|r=0.3", "", "")]
    [InlineData("r=0|r=0|r=0.1|r=0 mutation_factor=5|r=0.1 mutation_factor=5", "", "")]
    [InlineData("r=0|r=0.1|r=0 mutation_factor=5|r=0.1 mutation_factor=6", "", "")]
    [InlineData("r=0|r=0.1 dilution=4|r=0 mutation_factor=5 dilution=4|r=0.1 mutation_factor=5", "", "")]
    public void OnlyAFullCrossingOfTwoFactorsHasInteractions(string treatments, string factors, string squares)
    {
        var crossing = Crossing.Of([.. treatments.Split('|').Select(own => TestModels.Parse($"{Shared} {own}"))]);
        Assert.Equal(factors, crossing is null ? "" : $"{PlanText.Keys(crossing.Effect)}|{PlanText.Keys(crossing.Background)}");
        Assert.Equal(squares, string.Join(' ', crossing?.Squares().Select(square => string.Concat(square)) ?? []));
    }

    // An interaction of d standard deviations needs as many in each of four groups as a difference of d/√2 does in each of two.
    // By the normal formula, that is 4 (1.960 + 0.842)² / d² = 348.8 for d = 0.3, and the t-test adds about a half.
    [Fact]
    public void ALargeExperimentMeetsTheTextbookFormula() =>
        Assert.Equal(350, new WelchPower(0.3 / 2, [0.25, 0.25, 0.25, 0.25], 0.05).ReplicatesFor(0.8));

    [Theory]
    [InlineData(12, 0.05, false)]
    [InlineData(4, 0.01, false)]
    [InlineData(1.5, 0.05, false)]
    [InlineData(2.5, 0.05, true)]
    public void AnInteractionHasThePowerOfTestsOnFreshPopulations(double size, double level, bool isSkewed)
    {
        const int Tests = 3000;
        const double Noise = 0.5;
        double[] means = [0, 1, 2, 3 + size], spreads = [0.3, 1, 1, 3];
        var random = new RandomStream(7);
        double Draw(int i) => means[i] + (spreads[i] * (isSkewed ? random.Exponential() - 1 : random.Normal()));
        double[][] ends = [.. means.Select((_, i) => Enumerable.Range(0, 20_000).Select(_ => Draw(i)).ToArray())];
        Contrast planned = ContrastPower.Of(ends, new PlanOptions(1) { Noise = Noise, Significance = level });
        Assert.Equal(Math.Sqrt(spreads.Sum(spread => spread * spread) / 20_000), planned.DifferenceError, 0.001);
        Assert.Equal(size, planned.Difference, 4 * planned.DifferenceError);

        // The fresh populations get the size that was simulated, so that only the power is tested.
        means[3] += planned.Difference - size;
        int n = planned.Replicates!.Value;
        bool IsSignificant()
        {
            Statistics[] groups =
                [.. means.Select((_, i) => Statistics.Of([.. Enumerable.Range(0, n).Select(_ => Draw(i) + (Noise * random.Normal()))]))];
            double variance = groups.Sum(group => group.Variance / n);
            double degrees = variance * variance / groups.Sum(group => Math.Pow(group.Variance / n, 2) / (n - 1));
            double t = (groups[3].Mean - groups[2].Mean - (groups[1].Mean - groups[0].Mean)) / Math.Sqrt(variance);
            return 2 * StudentT.CDF(0, 1, degrees, -Math.Abs(t)) < level;
        }

        double promised = planned.PowerCurve.Single(point => point.Replicates == n).Power;
        Assert.InRange(promised, 0.8, 1);
        Assert.Equal(promised, Enumerable.Range(0, Tests).Count(_ => IsSignificant()) / (double)Tests, 3.5 * Math.Sqrt(0.8 * 0.2 / Tests));
    }

    [Fact]
    public void NineTreatmentsWithLongNamesMakeALegibleFigure()
    {
        (string, Model)[] treatments =
        [
            .. from factor in (string[])["1", "3", "10"]
               from sex in (string[])["r=0", "r=0.0123456789", "r=0.123456789 sex_every=10 cost_of_sex=0.01"]
               select ($"a rather long name for {sex} at {factor} times the rate",
                   TestModels.Parse($"{Shared} {sex} mutation_factor={factor}")),
        ];
        ExperimentPlan plan =
            Planner.CompareAll(treatments, new(60) { Simulations = 20 }, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal((36, 9), (plan.Contrasts.Count, plan.Interactions.Count));
        Figure figure = PlanReport.Figure(plan);
        FigureTests.AssertLegible(figure);
        Assert.Contains(FigureLayout.Draw(figure).Shapes.OfType<Lettering>(), text => text.Text == "#3: 0.123456789 / 0.01 / 10");
    }
}
