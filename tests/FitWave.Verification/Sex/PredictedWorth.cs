using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Theory;

namespace FitWave.Verification.Sex;

/// <summary>The theory's worth of sex and stable rate against simulation, on points that played no part in choosing its verdict.</summary>
public sealed class PredictedWorth(ITestOutputHelper output)
{
    private const ulong Seed = 1516;
    private const int Points = 36;

    /// <summary>The matings on the line of descent in a run, which set the error of the worth: about 3% for these.</summary>
    private const double Matings = 1500;

    /// <summary>A bound on the new genotypes of a run, which keeps each to a few seconds.</summary>
    private const double MostWork = 2e7;

    [Fact]
    public void AValidWorthIsWithinFifteenPercent()
    {
        List<(double Error, double Worth)> valid = [];
        for (int index = 0; index < Points; index++)
        {
            (Model model, Prediction prediction) = Draw(index);
            Sample measured = MeasuredWorth.Worth(MeasuredWorth.Run(model));
            double error = (prediction.WorthOfSex!.Value / measured.Mean) - 1;
            output.WriteLine($"{string.Join(' ', Reports.SettingsText.Flags(model.Values))}: measured {measured}, "
                + $"theory {Format.Number(100 * error, 2)}% off, {(prediction.WorthOfSexValid ? "valid" : "not valid")}");
            Assert.InRange(measured.Error / measured.Mean, 0, 0.05);
            if (prediction.WorthOfSexValid)
                valid.Add((error, measured.Mean));
        }

        output.WriteLine($"{valid.Count} valid, from {Format.Number(100 * valid.Min(point => point.Error), 2)}% "
            + $"to {Format.Number(100 * valid.Max(point => point.Error), 2)}% off");
        Assert.True(valid.Count >= 15);
        Assert.True(valid.Count(point => point.Worth > 1.5) >= 8, "A worth near 1 is too easy to predict.");
        Assert.All(valid, point => Assert.InRange(point.Error, -0.15, 0.15));
    }

    [Theory]
    [InlineData("N=1000 U=0.004 s=0.03 cost_of_sex=0.5")]
    [InlineData("N=5000 U=0.001 s=0.06 cost_of_sex=0.35")]
    public void NoModifierBeatsTheStableRate(string settings)
    {
        Model model = TestModels.Parse($"{settings} r=0.01 seed=1");
        double stable = Predictor.Predict(model).Questions!.StableOutcrossingRate.Value!.Value;
        Sample Contest(double residents, double mutant)
        {
            var options = new InvasionOptions(0.5) { OutcrossingRate = mutant * stable, Contests = 1000 };
            Sample share = Contests.SampleOf(Contests.Hold(model.With(Settings.OutcrossingRate, residents * stable), options).ShareWon);
            output.WriteLine($"{Format.Number(mutant)} against {Format.Number(residents)} times r = {Format.Number(stable)} wins {share}");
            Assert.InRange(share.Error, 0, 0.02);
            return share;
        }

        Sample less = Contest(residents: 1, mutant: 1.0 / 3);
        Sample more = Contest(residents: 1, mutant: 3);
        Sample fromBelow = Contest(residents: 0.1, mutant: 1);
        Assert.InRange(less.Mean, 0, 0.5 + (2 * less.Error));
        Assert.InRange(more.Mean, 0, 0.5 + (2 * more.Error));
        Assert.InRange(fromBelow.Mean, 0.5 + (3 * fromBelow.Error), 1);
    }

    private static (Model Model, Prediction Prediction) Draw(int index)
    {
        var random = new RandomStream(Seed, index);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        while (true)
        {
            long size = (long)Between(300, 1e5);
            double s = Between(0.01, 0.1);
            double supply = Between(0.3, 100);
            double r = s * Between(0.02, 3);
            if (supply > 0.2 * s * size)
                continue;
            Model model = Variant(Model.Create(size, s, r, supply / size), index);
            if (Predictor.PredictRate(model) is not { WorthOfSex: double worth } prediction)
                continue;

            // A long run costs at least what 25 new genotypes do in each generation.
            double generations = Math.Max(300 / s, Matings / (r * worth * (1 - model.CostOfSex)));
            if (generations * (25 + (model.PopulationSize * (r + (3 * model.BeneficialRate!.Value) + (3 * model.DeleteriousRate)))) <= MostWork)
                return (model.With(Settings.Generations, (long)generations).With(Settings.Seed, index).With(Settings.Threads, 1), prediction);
        }
    }

    private static Model Variant(Model plain, int index) => (index % 9) switch
    {
        0 => plain.With(Settings.CostOfSex, 0.5),
        1 => plain.With(Settings.Effects, EffectDistribution.Exponential),
        2 => plain.With(Settings.SexEvery, 3).With(Settings.OutcrossingRate, 3 * plain.OutcrossingRate),
        3 => plain.With(Settings.Dilution, 8),
        4 => plain.With(Settings.DeleteriousSelection, plain.Selection / 2).With(Settings.DeleteriousRate, 2 * plain.BeneficialRate!.Value),
        _ => plain,
    };
}
