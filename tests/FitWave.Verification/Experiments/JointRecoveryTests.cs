using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Verification.Experiments;

/// <summary>Whether a second treatment and mutation counts narrow a fit, and still leave the truth inside it.</summary>
public class JointRecoveryTests(ITestOutputHelper output)
{
    private const double Noise = 0.005, PassengerRate = 0.005, Length = 1200;
    private const int Populations = 12;

    // The fits share one bank of simulations, with the seed 1. Every mock treatment has another seed.
    [Fact]
    public void TwentyExperimentsWithAndWithoutSex()
    {
        SettingValues known = MockExperiment.Known(TestModels.Parse("N=2e4 r=0 U=0 s=1"), 1);
        SettingValues sex = SettingValues.Empty.With(Settings.OutcrossingRate, 0.03);
        var random = new RandomStream(16);
        var experiments = new List<(double Rate, double Selection, TreatmentData[] Treatments)>();
        for (int i = 0; i < 20; i++)
        {
            double rate = 7e-5 * Math.Pow(2, random.NextDouble()), selection = 0.013 * Math.Pow(1.3, random.NextDouble());
            SettingValues truth = known.With(Settings.BeneficialRate, rate).With(Settings.Selection, selection);
            experiments.Add((rate, selection, [Mock("asexual", truth, SettingValues.Empty, 1000 + i), Mock("sexual", truth, sex, 2000 + i)]));
        }

        var simulations = new SharedSimulations(Length);
        List<Outcome> FitAll(string name, int treatments, bool counts, double? passengers = null)
        {
            var outcomes = new List<Outcome>();
            foreach ((double rate, double selection, TreatmentData[] all) in experiments)
            {
                TreatmentData[] data = [.. all.Take(treatments).Select(treatment => counts ? treatment : treatment with { MutationCounts = [] })];
                outcomes.Add(new(rate, selection, simulations.Estimate(data, known, new FitOptions { PassengerRate = passengers })));
                Report($"{name}, {Format.Exact(outcomes.Count)} experiments, {Format.Exact(simulations.Count)} simulations", outcomes);
            }

            return outcomes;
        }

        List<Outcome> alone = FitAll("Asexual alone", 1, counts: false);
        List<Outcome> joint = FitAll("Both treatments", 2, counts: false);
        List<Outcome> counted = FitAll("With counts", 2, counts: true, PassengerRate);
        List<Outcome> unknownPassengers = FitAll("With counts, passengers fitted", 2, counts: true);
        Assert.All([joint, counted, unknownPassengers], outcomes =>
        {
            Assert.True(outcomes.Count(outcome => outcome.InRegion) >= 17);
            Assert.True(outcomes.Count(outcome => outcome.Fit.OneModelExplainsAll != true) <= 2);
        });
        Assert.True(Width(joint, fit => fit.Selection) <= Width(alone, fit => fit.Selection) / 2);
        Assert.True(Width(counted, fit => fit.BeneficialRate) < Width(joint, fit => fit.BeneficialRate));
        Assert.True(unknownPassengers.Count(outcome => outcome.Fit.PassengerRate is { Lower: <= PassengerRate, Upper: >= PassengerRate }) >= 17);
    }

    [Fact]
    public void SixtyExperimentsWithTwoSizesAgainstAReferenceStrain()
    {
        const double Ancestor = -0.3;
        SettingValues known = MockExperiment.Known(TestModels.Parse("N=1e4 r=0 U=0 s=1"), 1);
        var simulations = new SharedSimulations();
        var random = new RandomStream(17);
        List<Outcome> outcomes = [];
        for (int i = 0; i < 60; i++)
        {
            double rate = 5e-6 * Math.Pow(4, random.NextDouble()), selection = 0.04 * Math.Pow(2, random.NextDouble());
            TreatmentData OfSize(long size)
            {
                SettingValues own = SettingValues.Empty.With(Settings.PopulationSize, size);
                var model = new Model(known.OverriddenBy(own).With(Settings.BeneficialRate, rate).With(Settings.Selection, selection).With(Settings.Seed, size + i));
                List<FitnessMeasurement> data = MockExperiment.Run(model, 16, [100, 200, 300, 400], Noise);
                return new TreatmentData(Format.Exact(size), [.. data.Select(m => m with { LogFitness = m.LogFitness + Ancestor })]) { Settings = own };
            }

            outcomes.Add(new(rate, selection, simulations.Estimate([OfSize(10_000), OfSize(10_000_000)], known, new FitOptions { Simulations = 1000 })));
        }

        // 53 of 60 is 2.4 standard errors below 95%.
        Report("Two sizes", outcomes);
        Assert.True(outcomes.Count(outcome => outcome.InRegion) >= 53);
        Assert.True(outcomes.Count(outcome => outcome.Fit.Baseline is { Lower: <= Ancestor, Upper: >= Ancestor }) >= 53);
        Assert.True(outcomes.Count(outcome => outcome.Fit.OneModelExplainsAll != true) <= 4);
    }

    private static TreatmentData Mock(string name, SettingValues truth, SettingValues own, long seed)
    {
        var model = new Model(truth.OverriddenBy(own).With(Settings.Seed, seed));
        return MockExperiment.Sequenced(name, model, Populations, MockExperiment.Every(100, (int)Length), Noise, PassengerRate) with { Settings = own };
    }

    /// <summary>The median width of an interval, in natural logarithms.</summary>
    private static double Width(List<Outcome> outcomes, Func<FitResult, FittedValue> select)
    {
        double[] widths = [.. outcomes.Select(outcome => select(outcome.Fit)).Select(value => Math.Log(value.Upper / value.Lower)).Order()];
        return (widths[(widths.Length - 1) / 2] + widths[widths.Length / 2]) / 2;
    }

    private void Report(string name, List<Outcome> outcomes) => output.WriteLine(
        $"{name}: {Format.Exact(outcomes.Count(outcome => outcome.InRegion))} inside the region, " +
        $"{Format.Exact(outcomes.Count(outcome => outcome.Fit.OneModelExplainsAll == false))} rejected; median widths " +
        $"{Format.Number(Width(outcomes, fit => fit.Selection))} in ln s and {Format.Number(Width(outcomes, fit => fit.BeneficialRate))} in ln Ub");

    private sealed record Outcome(double BeneficialRate, double Selection, FitResult Fit)
    {
        public bool InRegion => Fit.RegionContains(BeneficialRate, Selection);
    }
}
