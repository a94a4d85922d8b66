using System.Globalization;
using FitWave.Models;
using FitWave.Theory;
using Row = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace FitWave.Tests.Theory;

/// <summary>Every row of the theory's reference tables, which come from a solver that shares no code with this one.</summary>
public class ReferenceTableTests
{
    [Fact]
    public void EveryEstablishmentProbabilityIsMet()
    {
        var rows = TestPaths.ReferenceRows("establishment.csv");
        Assert.Equal(104, rows.Count);
        Assert.All(rows, row =>
        {
            var result = Solve.Establishment(Problem(row));
            Close.Relative(Number(row, "fixation_probability"), result.FixationProbability, 1e-6);
            Assert.InRange(result.SolvabilityResidual, 0, 1e-8);
        });
    }

    [Fact]
    public void EveryProfileIsMet()
    {
        var rows = TestPaths.ReferenceRows("profile.csv");
        Assert.Equal(192, rows.Count);
        Assert.All(rows.GroupBy(Problem), group =>
        {
            var result = Solve.Establishment(group.Key, new() { Backgrounds = [.. group.Select(row => Number(row, "x"))] });
            foreach (var (row, point) in group.Zip(result.Profile))
                Close.Relative(Number(row, "w"), point.W, 1e-5);
        });
    }

    [Fact]
    public void EveryRateIsMet()
    {
        var rows = TestPaths.ReferenceRows("rate.csv");
        Assert.Equal(56, rows.Count);
        Assert.All(rows, row =>
        {
            string settings = string.Join(' ', row.Where(cell => cell.Key is not ("v" or "mutation_supply")).Select(cell => $"{cell.Key}={cell.Value}"));
            Model model = TestModels.Parse($"N=1e14 U={Format.Exact(Number(row, "mutation_supply") / 1e14)} {settings} theory=gaussian_wave");
            Close.Relative(Number(row, "v"), Predictor.PredictRate(model).RateOfAdaptation, 1e-6);
        });
    }

    [Fact]
    public void EveryFullWaveIsMet()
    {
        var rows = TestPaths.ReferenceRows("full-wave.csv");
        Assert.Equal(14, rows.Count);
        Assert.All(rows, row =>
        {
            Prediction prediction = Predictor.PredictRate(TestModels.OfRow(row, "theory=full_wave weak_selection=true"));
            Close.Relative(Number(row, "v"), prediction.RateOfAdaptation, 0.015);
            Assert.Equal(row.ContainsKey("worth_of_sex"), prediction.WorthOfSex is not null);
            if (prediction.WorthOfSex is null)
                return;
            Close.Relative(Number(row, "segregation_variance"), prediction.SegregationVariance, 0.03);
            Close.Relative(Number(row, "worth_of_sex"), prediction.WorthOfSex, 0.03);
        });
    }

    private static double Number(Row row, string key) => double.Parse(row[key], CultureInfo.InvariantCulture);

    private static EstablishmentProblem Problem(Row row) => new(
        Number(row, "sigma"), Number(row, "selection"), Number(row, "outcrossing_rate"),
        Enum.Parse<Recombination>(row["recombination"], ignoreCase: true), Enum.Parse<TimeModel>(row["time"], ignoreCase: true), bool.Parse(row["weak_selection"]));
}
