using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Verification.Experiments;

/// <summary>Fits of several treatments, of mutation counts, and of fitness against a reference strain.</summary>
[Trait("Share", "Quick")]
public class JointFitTests
{
    private static readonly Model Truth = TestModels.Parse("N=1e4 r=0 U=1e-5 s=0.06 seed=5");
    private static readonly SettingValues Known = MockExperiment.Known(Truth, 1);
    private static readonly double[] Generations = MockExperiment.Every(100, 400);
    private static readonly TreatmentData Small = MockExperiment.Sequenced("small", Truth, 16, Generations, 0.005, passengerRate: 0.002);
    private static readonly FitOptions Brief = new() { Simulations = 300 };
    private readonly SharedSimulations simulations = new(400);

    [Fact]
    public void TwoSizesOfPopulationFindOneRateAndEffect()
    {
        FitResult fit = simulations.Estimate([Small with { MutationCounts = [] }, Large(Truth)], Known, Brief);

        // The estimate of s has a standard error of about 8%. JointRecoveryTests measures how often the region holds the truth.
        Assert.InRange(Math.Log(fit.Selection.Estimate / 0.06), -4 * 0.08, 4 * 0.08);
        Assert.InRange(fit.Selection.Upper / fit.Selection.Lower, 1.05, 1.5);
        Assert.True(fit.OneModelExplainsAll);
        Assert.Equal(2, fit.Agreement!.DegreesOfFreedom);
        Assert.Equal([10_000, 10_000_000], fit.Treatments.Select(treatment => treatment.Model.PopulationSize));
    }

    [Fact]
    public void TreatmentsWithDifferentMutationsAreNotOneModel()
    {
        FitResult fit = simulations.Estimate([Small with { MutationCounts = [] }, Large(Truth.With(Settings.Selection, 0.035))], Known, Brief);
        Assert.False(fit.OneModelExplainsAll);
        Assert.True(fit.Agreement!.IsRejected);
        Assert.InRange(fit.Noise!.Value, 0, 2.5 * 0.005);
        Assert.StartsWith("One model does not explain", fit.Verdict, StringComparison.Ordinal);
    }

    [Fact]
    public void PassengersAreSetAsideIfKnownAndLeaveACeilingIfNot()
    {
        FitResult Fit(int seed) => simulations.Estimate(
            [MockExperiment.Sequenced("small", Truth.With(Settings.Seed, seed), 16, Generations, 0.005, passengerRate: 0.002)],
            Known.With(Settings.NeutralRate, 0.002),
            Brief);

        // A 95% region misses in more than 3 of 12 experiments with probability 0.002.
        FitResult[] fits = [.. Enumerable.Range(5, 12).Select(Fit)];
        Assert.InRange(fits.Count(fit => fit.RegionContains(1e-5, 0.06)), 9, 12);
        FitResult known = fits[0];
        Assert.Equal(0.8, known.Treatments[0].MutationCounts!.Passengers, 12);
        Assert.Null(known.PassengerRate);

        FitResult unknown = simulations.Estimate([Small], Known, Brief);
        Assert.InRange(0.002, unknown.PassengerRate!.Lower, unknown.PassengerRate.Upper);
        Assert.Contains(unknown.Warnings, warning => warning.Contains("FitOptions.PassengerRate", StringComparison.Ordinal));
    }

    [Fact]
    public void ClonesWithoutLabelsNeverNarrowAnIntervalBeyondWhatTheirLabelsWould()
    {
        FitOptions options = Brief with { PassengerRate = 0.002 };
        MutationCount[] unlabelled = [.. Small.MutationCounts.Select(clone => clone with { Population = "clone of " + clone.Population })];
        FittedValue labelled = simulations.Estimate([Small], Known, options).BeneficialRate;
        FittedValue widened = simulations.Estimate([Small with { MutationCounts = unlabelled }], Known, options).BeneficialRate;
        Assert.InRange(1e-5, widened.Lower, widened.Upper);
        Assert.InRange(Math.Log(widened.Upper / widened.Lower) / Math.Log(labelled.Upper / labelled.Lower), 1.1, 2);
    }

    [Fact]
    public void HitchhikersExplainWhyAsexualClonesCarryMoreMutations()
    {
        const double Rate = 3e-4, Selection = 0.06, Neutral = 0.004;
        Model truth = TestModels.Parse("N=1000 r=0 U=0 s=0.1 deleterious_rate=0.1 deleterious_selection=0.005")
            .With(Settings.Selection, Selection).With(Settings.BeneficialRate, Rate);
        TreatmentData Treatment(string name, double r, long seed) => MockExperiment.Sequenced(
            name, truth.With(Settings.OutcrossingRate, r).With(Settings.Seed, seed), 12, [0, 150, 300, 450, 600], 0.005, Neutral) with
        {
            Settings = SettingValues.Empty.With(Settings.OutcrossingRate, r),
        };

        SettingValues known = MockExperiment.Known(truth, 3).Without(Settings.OutcrossingRate).With(Settings.NeutralRate, Neutral);
        var options = new FitOptions { Simulations = 200, BeneficialRateRange = new(3e-5, 3e-3), SelectionRange = new(0.02, 0.2) };
        FitResult fit = Fitter.FitJointly([Treatment("asexual", 0, 1), Treatment("sexual", 0.5, 2)], known, options);
        FittedCounts[] counts = [.. fit.Treatments.Select(treatment => treatment.MutationCounts!)];
        TestContext.Current.TestOutputHelper!.WriteLine($"{fit.BeneficialRate} {fit.Selection} {fit.PValue} {counts[0]} {counts[1]}");
        Assert.True(fit.RegionContains(Rate, Selection));
        Assert.False(fit.ModelRejected);
        Assert.True(counts[0].Mean - counts[1].Mean > 4 * double.Hypot(counts[0].StandardError, counts[1].StandardError));
        Assert.True(counts[0].Harmful > 1.3 * counts[1].Harmful);
        Assert.All(counts, count => Assert.Equal(Neutral * 600, count.Passengers, 1e-9));
        Assert.All(counts, count =>
            Assert.Equal(count.Mean, count.Beneficial + count.Harmful + count.Passengers, 3.5 * count.StandardError));
    }

    // With equal effects and nothing else, mean log fitness is s times the mutations that a genome carries.
    [Theory]
    [InlineData("r=0")]
    [InlineData("r=0 dilution=100")]
    [InlineData("r=0.2 neutral_rate=0.01")]
    [InlineData("r=0.2 dilution=100")]
    [InlineData("r=0.2 engine=reference")]
    public void EveryEngineCountsTheMutationsCarried(string settings)
    {
        Model model = TestModels.Parse($"N=1000 U=2e-3 s=0.1 seed=1 {settings}");
        double[] readings = new TrajectorySampler(model.FromTheStart(), [0, 60, 61.5], 60, 61.5).Run(1, new Batch(model.Values))[0];
        Assert.True(readings[3] > 0);
        Assert.Equal(readings[1] / 0.1, readings[3], 1e-6);
        Assert.Equal(readings[2] / 0.1, readings[4], 1e-6);
    }

    [Fact]
    public void ClonesOfOnePopulationCountOnce()
    {
        MutationCount[] clones = [new("a", 50, 2), new("a", 50, 2), new("a", 50, 2), new("z", 50, 10)];
        var summaries = new Summaries(new MeasurementGrid([new("a", 50, 1), new("b", 50, 2)], false, default, clones));
        Assert.Equal(6, summaries.ObservedGains[^1], 12);
        Assert.Equal([2, 1, 1], summaries.Grid.Histories.Select(cells => cells.Length));
    }

    [Theory]
    [InlineData(-0.3, 100)]
    [InlineData(0.1, 0)]
    public void TheAncestorIsFittedWhereItCannotBeAtZero(double reference, double firstGeneration)
    {
        FitResult fit = simulations.Estimate(Shifted(reference, firstGeneration), Known, Brief);
        Assert.InRange(reference, fit.Baseline!.Lower, fit.Baseline.Upper);
        Assert.InRange(fit.Baseline.Upper - fit.Baseline.Lower, 1e-3, 0.03);
        Assert.True(fit.RegionContains(1e-5, 0.06));
        Assert.Contains(fit.Warnings, warning => warning.Contains("the ancestor's value is fitted", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0, 0, "", false)]
    [InlineData(0, 100, "", false)]
    [InlineData(-0.05, 100, "", true)]
    [InlineData(-0.05, 100, "deleterious_rate=0.1 deleterious_selection=0.01", false)]
    [InlineData(-0.3, 400, "", false)]
    public void OnlyTheImpossibleCallsForABaseline(double reference, double firstGeneration, string settings, bool fitted)
    {
        SettingValues known = MockExperiment.Known(TestModels.Parse($"N=1e4 r=0 U=0 s=1 {settings}".Trim()), 1);
        var experiment = new Experiment([new TreatmentData("a", Shifted(reference, firstGeneration))], known, Brief);
        Assert.Equal(fitted, experiment.Baseline.IsFitted);
        Assert.Equal(firstGeneration == 400, experiment.Baseline.IsContradicted);
    }

    [Fact]
    public void DataThatRiseBelowZeroAreNeverSaidNotToAdapt()
    {
        FitResult fit = simulations.Estimate(Shifted(-0.3, 100), Known, new FitOptions { FitBaseline = false, Simulations = 100 });
        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("no adaptation", StringComparison.Ordinal));
        Assert.Contains(fit.Warnings, warning => warning.Contains("FitOptions.FitBaseline", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.01)]
    public void AnEffectOfStartingFitnessIsToldFromRegressionToTheMean(double? noise)
    {
        var random = new RandomStream(3);
        List<FitnessMeasurement> Founders(double spread)
        {
            var data = new List<FitnessMeasurement>();
            for (int i = 0; i < 40; i++)
            {
                double start = spread * random.Normal();
                data.Add(new(Format.Exact(i), 0, start + (0.01 * random.Normal())));
                data.Add(new(Format.Exact(i), 500, 0.1 + (0.5 * start) + (0.01 * random.Normal())));
            }

            return data;
        }

        // The slope's standard error is about 0.011 / (0.05 √40).
        Assert.Equal(-0.5, FitnessTrends.OfFounders(Founders(0.05), noise)!.Value.Slope, 0.14);
        Assert.InRange(Enumerable.Range(0, 200).Count(_ => FitnessTrends.OfFounders(Founders(0), noise) is not null), 0, 3);
    }

    private static TreatmentData Large(Model truth)
    {
        Model model = truth.With(Settings.PopulationSize, 10_000_000).With(Settings.Seed, 6);
        return new TreatmentData("large", MockExperiment.Run(model, 16, Generations, 0.005))
        {
            Settings = SettingValues.Empty.With(Settings.PopulationSize, 10_000_000),
        };
    }

    private static FitnessMeasurement[] Shifted(double reference, double firstGeneration) =>
        [.. Small.Measurements.Where(m => m.Generation >= firstGeneration).Select(m => m with { LogFitness = m.LogFitness + reference })];
}
