using System.Globalization;
using FitWave.Models;
using FitWave.Simulation;
using FitWave.Theory;

namespace FitWave.Verification;

/// <summary>
/// Predictions against the stored simulations of tests/reference. The fresh tables played no part in choosing the verdict's
/// thresholds or the constant for linear maps. It writes the figure of docs/theory.md beside the test program.
/// </summary>
[Trait("Share", "Quick")]
public class FullWaveCalibration(ITestOutputHelper output)
{
    [Fact]
    public void NearlyAllRatesAreWithinFifteenPercent()
    {
        CalibrationPoint[] points = Points("all-rates.csv");
        Assert.Equal(65, points.Length);
        Assert.True(points.Count(IsClose) >= 0.85 * points.Length);
        Assert.All(points, point => Assert.InRange(point.Error, -0.3, 0.3));
    }

    [Fact]
    public void MostFreshPointsAreValidAndThoseAreWithinFifteenPercent()
    {
        CalibrationPoint[] points = Points("fresh-rates.csv");
        CalibrationMap.Save("error-map", points);
        CalibrationPoint[] valid = [.. points.Where(point => point.Prediction.Valid)];
        Assert.InRange(points.Length, 98, 100);
        Assert.True(valid.Length >= 75);
        Assert.True(valid.Count(IsClose) >= 0.9 * valid.Length);
    }

    [Fact]
    public void OnFreshMapsTheBlocksBeatThePapersEquation()
    {
        CalibrationPoint[] points = Points("maps-fresh.csv");
        CalibrationPoint[] valid = [.. points.Where(point => point.Prediction.Valid)];
        Assert.Equal(30, points.Length);
        double[] paper = [.. points.Select(point => point.Prediction.GaussianWaveRate!.Value / point.Simulated.Value - 1)];
        output.WriteLine($"The paper's equation: {paper.Count(error => Math.Abs(error) <= 0.15)} within 15%, from {paper.Min():F2} to {paper.Max():F2}.");
        Assert.True(points.Count(IsClose) > paper.Count(error => Math.Abs(error) <= 0.15));
        Assert.True(valid.Length >= 0.75 * points.Length);
        Assert.True(valid.Count(IsClose) >= 0.9 * valid.Length);
    }

    private static bool IsClose(CalibrationPoint point) => Math.Abs(point.Error) <= 0.15;

    /// <summary>Null if the theory refuses the row's model.</summary>
    private static CalibrationPoint? Point(IReadOnlyDictionary<string, string> row)
    {
        double Number(string key) => double.Parse(row[key], CultureInfo.InvariantCulture);
        Model model = TestModels.OfRow(row);
        try
        {
            Prediction prediction = Predictor.PredictRate(model);
            return new CalibrationPoint(model, prediction, new Estimate(Number("v"), Number("v_se")));
        }
        catch (CannotComputeException)
        {
            return null;
        }
    }

    private CalibrationPoint[] Points(string table)
    {
        var rows = TestPaths.ReferenceRows(table);
        CalibrationPoint[] points = [.. rows.Select(Point).OfType<CalibrationPoint>()];
        output.WriteLine(
            $"{table}: {points.Count(IsClose)} of {rows.Count} within 15%, from {points.Min(point => point.Error):F2} to "
            + $"{points.Max(point => point.Error):F2}; {points.Count(point => point.Prediction.Valid && IsClose(point))} of the "
            + $"{points.Count(point => point.Prediction.Valid)} marked valid; {rows.Count - points.Length} refused.");
        return points;
    }
}
