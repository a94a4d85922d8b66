using FitWave.Models;
using FitWave.Numerics;
using FitWave.Theory;

namespace FitWave.Verification;

/// <summary>Seeded points with N from 1e2 to 1e15, NUb from 1e-3 to 1e12, Ub up to 0.1, s from 1e-4 to 0.2 and r from 0 to 1.</summary>
public class FullWaveProperties(ITestOutputHelper output)
{
    [Fact]
    public void NearlyEveryPointConvergesAndTheRestAreRefusedWithAReason()
    {
        const int Points = 400;
        int refused = 0;
        for (int i = 0; i < Points; i++)
        {
            try
            {
                Prediction prediction = Predictor.PredictRate(Draw(seed: 1, i).With(Settings.Theory, TheoryKind.FullWave));
                Assert.InRange(prediction.RateOfAdaptation!.Value, double.Epsilon, double.MaxValue);
                Assert.InRange(prediction.Sigma!.Value, double.Epsilon, double.MaxValue);
                Assert.InRange(prediction.FixationProbability!.Value, double.Epsilon, 1);
                Assert.True(prediction.Valid || prediction.Warnings.Count > 0);
            }
            catch (CannotComputeException error)
            {
                Assert.Contains("Simulate this model", error.Message, StringComparison.Ordinal);
                refused++;
            }
        }

        output.WriteLine($"Refused: {refused} of {Points}.");
        Assert.InRange(refused, 0, 0.02 * Points);
    }

    [Fact]
    public void VIsContinuousAsSexVanishes()
    {
        double largest = Enumerable.Range(0, 100).Max(i =>
        {
            // One mating in the whole population, in a million times the time that a sweep takes.
            Model model = Draw(seed: 2, i);
            double rare = 1e-6 * model.Selection / model.PopulationSize;
            return Math.Abs(At(model, rare).RateOfAdaptation!.Value / At(model, 0).RateOfAdaptation!.Value - 1);
        });
        output.WriteLine($"The largest difference: {largest:F4}.");
        Assert.InRange(largest, 0, 0.03);
    }

    [Fact]
    public void VJumpsLittleWhereTheTheoryChanges()
    {
        List<double> jumps = [];
        for (int i = 0; i < 60; i++)
        {
            Model model = Draw(seed: 3, i);
            double low = 1e-7;
            double high = 1;
            TheoryKind lowest = At(model, low).Theory;
            if (lowest == At(model, high).Theory)
                continue;
            while (high / low > 1.002)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) = At(model, middle).Theory == lowest ? (middle, high) : (low, middle);
            }

            jumps.Add(Math.Abs(At(model, high).RateOfAdaptation!.Value / At(model, low).RateOfAdaptation!.Value - 1));
        }

        output.WriteLine($"{jumps.Count} changes of theory; the largest jump is {jumps.Max():F4}.");
        Assert.True(jumps.Count >= 20);
        Assert.InRange(jumps.Max(), 0, 0.1);
    }

    private static Prediction At(Model model, double r) => Predictor.PredictRate(model.With(Settings.OutcrossingRate, r));

    private static Model Draw(ulong seed, int index)
    {
        var random = new RandomStream(seed, index);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        double size = Math.Round(Between(1e2, 1e15));
        double supply = Between(1e-3, Math.Min(1e12, 0.1 * size));
        double r = (index % 8) switch { 0 => 0, 1 => 1, 2 => random.NextDouble(), _ => Between(1e-8, 1) };
        return Model.Create((long)size, Between(1e-4, 0.2), r, supply / size).With(Settings.Time, (TimeModel)random.NextIndex(2));
    }
}
