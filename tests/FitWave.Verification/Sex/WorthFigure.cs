using FitWave.Models;
using FitWave.Reports;
using FitWave.Theory;

namespace FitWave.Verification.Sex;

/// <summary>Draws the figure of docs/cost-of-sex.md beside the test program, and checks what that page says of it.</summary>
public sealed class WorthFigure(ITestOutputHelper output)
{
    private static readonly Model Family = TestModels.Parse("N=1e4 U=1e-3 s=0.02 r=0.01 seed=1");
    private static readonly long[] SimulatedSizes = [3000, 30_000];
    private static readonly double[] SimulatedRates = [0.001, 0.003, 0.01, 0.03, 0.1];

    [Fact]
    public void TheStableRateIsLowAndRisesSlowlyWithN()
    {
        Layer[] worths = [.. SimulatedSizes.SelectMany(WorthLayers)];
        StablePoint[] twofold = StableRates(cost: 0.5);
        var worth = new Panel(
            Axes.Outcrossing,
            new Axis("Worth of sex (clonal offspring)") { Minimum = 0 },
            [new Guide(2) { Label = "Twofold cost", Colour = Colour.Black }, .. worths]);
        var stable = new Panel(
            new Axis("Population size, N") { Log = true },
            new Axis("Stable r (per generation)") { Log = true },
            [.. StableLayers(StableRates(cost: 0.1), "Cost of 10%", series: 2), .. StableLayers(twofold, "Twofold cost", series: 3)]);
        foreach ((string name, byte[] bytes) in new Figure("worth", "The worth of sex, and the stable rate of sex.", [worth, stable]).Files())
            File.WriteAllBytes(Path.Combine(AppContext.BaseDirectory, name), bytes);

        Assert.Equal(twofold.OrderBy(point => point.Rate), twofold);
        Assert.All(twofold, point => Assert.InRange(point.Rate, 0, 0.5));
    }

    private static IEnumerable<Layer> StableLayers(StablePoint[] points, string label, int series) =>
    [
        Plot.Line(points, point => point.Size, point => point.Rate) with { Series = series, Style = LineStyle.Dashed },
        Plot.Line(points, point => point.Size, point => point.IsValid ? point.Rate : double.NaN) with { Series = series, Label = label },
    ];

    private IEnumerable<Layer> WorthLayers(long size, int series)
    {
        Model model = Family.With(Settings.PopulationSize, size);
        IEnumerable<OutcrossingPoint> curve = Predictor.Curve(model, size * model.BeneficialRate!.Value);
        OutcrossingPoint[] theory = [.. curve.Where(point => point is { WorthOfSex: not null, OutcrossingRate: > 5e-4 })];
        (double Rate, Sample Worth)[] measured = [.. SimulatedRates.Select(r => (r, Measure(model.With(Settings.OutcrossingRate, r))))];
        return
        [
            Plot.Line(theory, point => point.OutcrossingRate, point => point.WorthOfSex!.Value) with { Series = series },
            Plot.Points(measured, point => point.Rate, point => point.Worth.Mean, point => point.Worth.Error) with
            {
                Series = series,
                Label = $"N = {Format.Exact(size)}",
            },
        ];
    }

    private Sample Measure(Model model)
    {
        Sample worth = MeasuredWorth.Worth(MeasuredWorth.Run(model.With(Settings.Generations, (long)Math.Max(5000, 150 / model.OutcrossingRate))));
        output.WriteLine($"N = {Format.Exact(model.PopulationSize)}, r = {Format.Exact(model.OutcrossingRate)}: {worth}");
        return worth;
    }

    private StablePoint[] StableRates(double cost) =>
    [
        .. Enumerable.Range(3, 7).Select(power =>
        {
            long size = (long)Math.Pow(10, power);
            FollowUpAnswers answers = Predictor.Predict(Family.With(Settings.PopulationSize, size).With(Settings.CostOfSex, cost)).Questions!;
            Answer rate = answers.StableOutcrossingRate;
            output.WriteLine($"Cost {Format.Exact(cost)}, N = {Format.Exact(size)}: stable r = {Format.Number(rate.Estimate!.Value)}. {rate.Reason}");
            return new StablePoint(size, rate.Estimate.Value, rate.Valid);
        }),
    ];

    private sealed record StablePoint(double Size, double Rate, bool IsValid);
}
