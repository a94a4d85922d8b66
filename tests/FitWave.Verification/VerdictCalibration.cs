using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;
using FitWave.Theory;

namespace FitWave.Verification;

/// <summary>
/// The verdict on the paper's equation against simulation, on points that played no part in choosing its thresholds. Of those marked valid,
/// 90% must be within 15%; of those within 5%, two thirds must be marked valid.
/// It writes calibration.csv and its figure beside the test program.
/// </summary>
public class VerdictCalibration(ITestOutputHelper output)
{
    private const ulong Seed = 20101;
    private const int PointsInStrata = 144;
    private const int Points = PointsInStrata + 16;

    /// <summary>A bound on <see cref="Work"/> that keeps each simulation to a few seconds.</summary>
    private const double MostWork = 2e7;

    // Ranges of N, NUb and r/s, taken in turn. They follow the regimes, not the verdict.
    private static readonly (double[] Size, double[] Supply, double[] RelativeRate)[] Strata =
    [
        ([1e4, 1e12], [0.003, 1e6], [0, 0]),
        ([300, 1e5], [0.005, 0.3], [0.001, 10]),
        ([300, 1e5], [0.3, 30], [3, 100]),
        ([300, 1e5], [1, 300], [1, 10]),
        ([300, 1e5], [10, 1000], [5, 50]),
        ([1e3, 1e6], [0.3, 1000], [0.01, 1]),
    ];

    // Cheap points seldom have independent sweeps, so the last points aim at them.
    private static readonly (double[] Size, double[] Supply, double[] RelativeRate) FrequentSex = ([300, 1e4], [0.5, 10], [20, 100]);

    [Fact]
    public void ValidMeansWithinFifteenPercent()
    {
        CalibrationPoint[] points = [.. Enumerable.Range(0, Points).AsParallel().AsOrdered().Select(index => Simulate(Draw(index)))];
        CalibrationMap.Save("calibration", points);

        CalibrationPoint[] valid = [.. points.Where(point => point.Prediction.Valid)], close = [.. points.Where(point => Math.Abs(point.Error) <= 0.05)];
        int validAndGood = valid.Count(point => Math.Abs(point.Error) <= 0.15), closeAndValid = close.Count(point => point.Prediction.Valid);
        output.WriteLine($"Within 15%: {validAndGood} of {valid.Length} marked valid. Marked valid: {closeAndValid} of {close.Length} within 5%.");
        Assert.Equal(4, points.CountBy(point => point.Prediction.Regime).Count(regime => regime.Value >= 10));
        Assert.True(valid.Length >= 30 && Points - valid.Length >= 30, "The points must test both verdicts.");
        Assert.True(validAndGood >= 0.9 * valid.Length);
        Assert.True(3 * closeAndValid >= 2 * close.Length);
    }

    private static Model Draw(int index)
    {
        var random = new RandomStream(Seed, index);
        double Between(params double[] range) => range[0] == 0 ? 0 : range[0] * Math.Pow(range[1] / range[0], random.NextDouble());
        var stratum = index < PointsInStrata ? Strata[index % Strata.Length] : FrequentSex;
        int variant = random.NextIndex(16);
        for (int attempt = 1; ; attempt++)
        {
            // Some variants are too costly throughout a stratum.
            variant = attempt % 100 == 0 ? random.NextIndex(16) : variant;
            double s = Between(0.005, 0.1), size = Math.Round(Between(stratum.Size)), rate = Between(stratum.Supply) / size;
            if (rate > 0.1)
                continue;
            Model model = Model.Create((long)size, s, Math.Min(1, s * Between(stratum.RelativeRate)), rate)
                .With(Settings.Theory, TheoryKind.GaussianWave);
            model = model.OutcrossingRate == 0 ? model : variant switch
            {
                0 or 1 => model.With(Settings.Recombination, Recombination.Communal),
                2 => model.With(Settings.Recombination, Recombination.Minimal),
                3 or 4 => model.With(Settings.Effects, EffectDistribution.Exponential),
                5 => model.With(Settings.Time, TimeModel.Continuous),
                6 => model.With(Settings.Morgans, [Between(0.3, 30)]),
                7 => model.With(Settings.SexEvery, 5).With(Settings.OutcrossingRate, Math.Min(1, 5 * model.OutcrossingRate)),
                _ => model,
            };

            // Long enough for about 2,000 fixations, fewer where interference evens out their timing.
            var prediction = Predictor.PredictRate(model);
            if (prediction is not { RateOfAdaptation: double v, MeanFixedEffect: double effect })
                continue;
            double burnIn = (10 + 4 * Math.Log(Math.Max(2, size * effect))) / Math.Min(effect, 2 * s);
            double generations = Math.Max(2 * burnIn, 2000 * effect / v * Math.Pow(prediction.FixationProbability!.Value / prediction.LoneFixationProbability, 0.3));
            if ((burnIn + generations) * Work(model) <= MostWork)
                return model.With(Settings.BurnIn, (long)burnIn).With(Settings.Generations, (long)generations).With(Settings.Seed, index).With(Settings.Threads, 1);
        }
    }

    /// <summary>The rough cost of a generation, in matings.</summary>
    private static double Work(Model model)
    {
        double size = model.PopulationSize, supply = size * model.BeneficialRate!.Value, matings = size * model.OutcrossingRate / model.SexEvery;
        return model.OutcrossingRate == 0 ? 15
            : 15 + 4 * supply + (model.Time == TimeModel.Continuous ? 2 * size : 0)
            + matings * (model.Recombination == Recombination.Minimal ? 10 + 10 * supply : model.Recombination == Recombination.Free ? 1 + supply / 300 : 2 + supply / 20);
    }

    private CalibrationPoint Simulate(Model model)
    {
        output.WriteLine(string.Join(' ', Reports.SettingsText.Flags(model.Values)));
        return new CalibrationPoint(
            model,
            Predictor.PredictRate(model),
            Simulator.Run(model, new() { TrajectoryRows = 10 }, TestContext.Current.CancellationToken).RateOfAdaptation!.Value);
    }
}
