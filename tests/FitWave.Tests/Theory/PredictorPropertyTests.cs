using FitWave.Models;
using FitWave.Numerics;
using FitWave.Theory;

namespace FitWave.Tests.Theory;

/// <summary>Seeded points over the whole range of settings.</summary>
public class PredictorPropertyTests
{
    [Fact]
    public void NearlyEveryPointConvergesAndNoneGivesABadNumber()
    {
        const int Points = 400;
        int refused = 0;
        for (int i = 0; i < Points; i++)
        {
            Model model = Draw(seed: 1, i);
            try
            {
                var prediction = i % 4 == 0 ? Predictor.Predict(model) : Predictor.PredictRate(model);
                Assert.InRange(prediction.RateOfAdaptation!.Value, double.Epsilon, double.MaxValue);
                Assert.InRange(prediction.FixationProbability!.Value, double.Epsilon, prediction.LoneFixationProbability * (1 + 1e-12));
                Assert.True(prediction.Valid || prediction.Warnings.Count > 0);
                Assert.All(prediction.Approximations.Values, form => Assert.True(form.RateOfAdaptation is > 0 and < double.MaxValue || (form.RateOfAdaptation is null && !form.Valid)));

                // Converged: a separate solution at that σ, on a finer grid, gives the same v.
                if (i % 3 == 0)
                {
                    var wave = Wave.For(model.Recombination, model.Time, model.WeakSelection, model.OutcrossingRate, model.Selection, prediction.Sigma!.Value);
                    double probability = wave.FactorIn(model.Time) * Math.Exp(WaveSolver.Adjust(wave, null, 1e-9)!.LogProbability);
                    Close.Relative(prediction.RateOfAdaptation, prediction.MutationSupply * model.Selection * probability, 1e-6);
                }
            }
            catch (CannotComputeException error)
            {
                Assert.Contains("converge", error.Message, StringComparison.Ordinal);
                refused++;
            }
        }

        Assert.InRange(refused, 0, Points / 100);
    }

    [Fact]
    public void UnderWeakSelectionVRisesWithRAndTheSupplyAndStaysBelowItsCeiling()
    {
        for (int i = 0; i < 80; i++)
        {
            Model model = Draw(seed: 2, i).With(Settings.WeakSelection, true);
            var prediction = Predictor.PredictRate(model);
            double v = prediction.RateOfAdaptation!.Value, supply = prediction.MutationSupply;
            double ceiling = supply * model.Selection * model.Selection * (model.Time == TimeModel.Discrete ? 2 : 1);
            Assert.True(v <= ceiling * (1 + 1e-14));
            Assert.True(Predictor.PredictRate(model, supply * 0.9).RateOfAdaptation < v);

            // Where interference is slight, less sex changes v by less than the solver's error.
            double lessSex = Predictor.PredictRate(model.With(Settings.OutcrossingRate, model.OutcrossingRate * 0.7)).RateOfAdaptation!.Value;
            Assert.True(lessSex < (v < 0.5 * ceiling ? v : v * (1 + 1e-8)));
        }
    }

    [Fact]
    public void ResultsDependOnNeitherOrderNorThread()
    {
        Model[] models = [.. Enumerable.Range(0, 16).Select(i => Draw(seed: 3, i))];
        static (double?, FollowUpAnswers?) Digits(Model model) => Predictor.Predict(model) is var p ? (p.RateOfAdaptation, p.Questions) : default;
        Assert.Equal(models.Select(Digits), Enumerable.Reverse(models).AsParallel().AsOrdered().Select(Digits).ToList().AsEnumerable().Reverse());
    }

    private static Model Draw(ulong seed, int index)
    {
        var random = new RandomStream(seed, index);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        double supply = Between(1e-3, 1e12);
        long size = (long)Math.Ceiling(Between(Math.Max(100, 10 * supply), 1e15));
        return Model.Create(size, Between(1e-5, 0.3), index % 10 == 0 ? 1 : Between(1e-6, 1), supply / size)
            .With(Settings.Recombination, (Recombination)random.NextIndex(3))
            .With(Settings.Theory, TheoryKind.GaussianWave)
            .With(Settings.Time, (TimeModel)random.NextIndex(2))
            .With(Settings.WeakSelection, random.NextIndex(3) == 0);
    }
}
