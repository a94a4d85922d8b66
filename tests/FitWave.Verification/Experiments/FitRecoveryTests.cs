using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Verification.Experiments;

/// <summary>Whether fits of simulated experiments find the values that made them, as often as they claim.</summary>
public class FitRecoveryTests(ITestOutputHelper output)
{
    [Fact]
    public void FortyExperimentsWithAndWithoutSex()
    {
        List<Outcome> outcomes = [.. Experiments("N=1e5 r=0", 20, seed: 1), .. Experiments("N=1e5 r=0.01", 20, seed: 2)];
        Report(outcomes);
        Assert.True(outcomes.Count(outcome => outcome.InRegion) >= 34);
        Assert.True(MedianSpan(outcomes) < 2);
    }

    [Fact]
    [Trait("Share", "Quick")]
    public void TwentyExperimentsWithoutSex()
    {
        List<Outcome> outcomes = Experiments("N=1e5 r=0", 20, seed: 3);
        Report(outcomes);
        Assert.True(outcomes.Count(outcome => outcome.InRegion) >= 17);
        Assert.True(MedianSpan(outcomes) < 2);
        Assert.True(outcomes.Count(outcome => outcome.Fit.ModelRejected) <= 2);
    }

    [Theory]
    [InlineData("N=1e5 r=0", 24, 100, 0.0, false)]
    [InlineData("N=1e5 r=0", 6, 250, 0.3, false)]
    [InlineData("N=1e5 r=0", 18, 2000, 0.0, true)]
    [InlineData("N=1e7 r=0 dilution=1024 effects=exponential", 12, 200, 0.1, false)]
    public void CoverageHoldsInOtherDesigns(string model, int populations, int interval, double missing, bool noiseGiven)
    {
        // 53 of 60 is 2.4 standard errors below 95%.
        List<Outcome> outcomes = Experiments(model, 60, seed: 4, populations, interval, missing, noiseGiven);
        Report(outcomes);
        Assert.True(outcomes.Count(outcome => outcome.InRegion) >= 53);
        Assert.True(outcomes.Count(outcome => Covers(outcome.Fit.Selection, outcome.Truth.Selection)) >= 53);
        Assert.True(outcomes.Count(outcome => Covers(outcome.Fit.BeneficialRate, outcome.Truth.BeneficialRate!.Value)) >= 53);
        Assert.True(outcomes.Count(outcome => outcome.Fit.ModelRejected) <= 4);
    }

    private static bool Covers(FittedValue value, double truth) => value.Lower <= truth && truth <= value.Upper;

    private static double MedianSpan(List<Outcome> outcomes) =>
        outcomes.Select(outcome => outcome.Fit.Selection.Upper / outcome.Fit.Selection.Lower).Order().ElementAt(outcomes.Count / 2);

    /// <summary>Experiments of 2,000 generations with noise 0.005; Ub from 1e-6 to 1e-4 and s from 0.01 to 0.05, both log-uniform.</summary>
    private List<Outcome> Experiments(string settings, int count, long seed, int populations = 24, int interval = 100, double missing = 0, bool noiseGiven = false)
    {
        const double Noise = 0.005;
        var random = new RandomStream((ulong)seed);
        var options = new FitOptions { Noise = noiseGiven ? Noise : null };
        var simulations = new SharedSimulations();
        var outcomes = new List<Outcome>();
        for (int i = 0; i < count; i++)
        {
            Model truth = TestModels.Parse(settings + " U=0 s=1").With(Settings.Seed, (1000 * seed) + i)
                .With(Settings.BeneficialRate, 1e-6 * Math.Pow(100, random.NextDouble())).With(Settings.Selection, 0.01 * Math.Pow(5, random.NextDouble()));
            List<FitnessMeasurement> data = MockExperiment.Run(truth, populations, MockExperiment.Every(interval, 2000), Noise);
            data.RemoveAll(measurement => measurement.Generation == 0 || random.NextDouble() < missing);
            FitResult fit = simulations.Estimate(data, MockExperiment.Known(truth, seed), options);
            outcomes.Add(new Outcome(truth, fit));
            output.WriteLine(
                $"Ub {Format.Number(truth.BeneficialRate!.Value, 2)} ({Format.Number(fit.BeneficialRate.Lower, 2)} to {Format.Number(fit.BeneficialRate.Upper, 2)}), " +
                $"s {Format.Number(truth.Selection)} ({Format.Number(fit.Selection.Lower)} to {Format.Number(fit.Selection.Upper)}), " +
                $"{(outcomes[^1].InRegion ? "inside" : "OUTSIDE")}, noise {Format.Number(fit.Noise ?? double.NaN, 2)}, chi-square {Format.Number(fit.ChiSquare)}, " +
                $"{Format.Exact(fit.Simulations)} simulations, {Format.Exact(fit.Warnings.Count)} warnings");
        }

        return outcomes;
    }

    private void Report(List<Outcome> outcomes) => output.WriteLine(FormattableString.Invariant(
        $"Of {outcomes.Count}: {outcomes.Count(o => o.InRegion)} inside the region, {outcomes.Count(o => Covers(o.Fit.Selection, o.Truth.Selection))} inside the interval for s, {outcomes.Count(o => Covers(o.Fit.BeneficialRate, o.Truth.BeneficialRate!.Value))} for Ub, {outcomes.Count(o => o.Fit.ModelRejected)} rejected; median span of s {MedianSpan(outcomes):F2}"));

    private sealed record Outcome(Model Truth, FitResult Fit)
    {
        public bool InRegion => Fit.RegionContains(Truth.BeneficialRate!.Value, Truth.Selection);
    }
}
