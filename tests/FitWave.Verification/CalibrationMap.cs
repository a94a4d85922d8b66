using FitWave.IO;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;
using FitWave.Simulation;
using FitWave.Theory;

namespace FitWave.Verification;

internal sealed record CalibrationPoint(Model Model, Prediction Prediction, Estimate Simulated)
{
    /// <summary>Theory over simulation, less 1.</summary>
    public double Error => Prediction.RateOfAdaptation!.Value / Simulated.Value - 1;
}

/// <summary>The table and the figure of the calibration.</summary>
internal static class CalibrationMap
{
    private static readonly (string Label, double From, double To, int Series)[] Classes =
        [("within 5%", -1, 0.05, 0), ("5 to 15%", 0.05, 0.15, 2), ("over 15%", 0.15, double.PositiveInfinity, 1)];

    /// <summary>Writes both beside the test program.</summary>
    public static void Save(string name, CalibrationPoint[] points)
    {
        AtomicFile.Write(Path.Combine(AppContext.BaseDirectory, name + ".csv"), stream => TableWriter.Write(Table(points), stream, TableFormat.Csv));
        foreach (var (file, bytes) in (Figure(points) with { Name = name }).Files())
            File.WriteAllBytes(Path.Combine(AppContext.BaseDirectory, file), bytes);
    }

    private static Table Table(CalibrationPoint[] points) => new(
        "calibration",
        [new("flags", ColumnKind.Text), new("regime", ColumnKind.Text), new("theory_valid", ColumnKind.Flag), new("theory_v"), new("v"), new("v_se")],
        points.Select(point => new object?[]
        {
            string.Join(' ', SettingsText.Flags(point.Model.Values)), point.Prediction.Regime, point.Prediction.Valid,
            point.Prediction.RateOfAdaptation, point.Simulated.Value, point.Simulated.StandardError,
        }));

    private static Figure Figure(CalibrationPoint[] points)
    {
        var supply = new Axis("Mutation supply, NU_{b}") { Log = true };
        var ratio = new Axis("v, theory over simulation") { Log = true };
        Layer[] band = [new Guide(0.85) { Colour = Colour.Grey }, new Guide(1.15) { Colour = Colour.Grey }];
        CalibrationPoint[] sexual = [.. points.Where(point => point.Model.OutcrossingRate > 0)], asexual = [.. points.Except(sexual)];
        return new Figure("calibration", "The error of the theory, and its verdict, at freshly drawn points.",
        [
            new Panel(new Axis("Outcrossing over selection, r/s") { Log = true }, supply, [.. Marks(sexual, RelativeRate, Supply)]) { Title = "With sex" },
            new Panel(new Axis("Outcrossing over selection, r/s") { Log = true }, ratio, [.. band, .. Marks(sexual, RelativeRate, Ratio)]) { Title = "With sex" },
            new Panel(supply, ratio, [.. band, .. Marks(asexual, Supply, Ratio)]) { Title = "Without sex" },
            new Panel(new Axis("Estimated error in ln v") { Log = true }, ratio,
                [.. band, new Guide(Verdict.ErrorLimit) { Vertical = true, Colour = Colour.Black }, .. Marks(points, point => Math.Clamp(point.Prediction.EstimatedError, 1e-3, 100), Ratio)]) { Title = "All points" },
        ]);
    }

    private static double RelativeRate(CalibrationPoint point) => point.Model.OutcrossingRate / point.Model.SexEvery / point.Model.Selection;

    private static double Supply(CalibrationPoint point) => point.Prediction.MutationSupply;

    private static double Ratio(CalibrationPoint point) => point.Error + 1;

    private static IEnumerable<Layer> Marks(CalibrationPoint[] points, Func<CalibrationPoint, double> x, Func<CalibrationPoint, double> y) =>
        from valid in new[] { true, false }
        from kind in Classes
        let chosen = points.Where(point => point.Prediction.Valid == valid && Math.Abs(point.Error) > kind.From && Math.Abs(point.Error) <= kind.To).ToArray()
        where chosen.Length > 0
        select new Points([.. chosen.Select(x)], [.. chosen.Select(y)]) { Label = $"{(valid ? "Valid" : "Not valid")}, {kind.Label}", Series = kind.Series, Hollow = !valid };
}
