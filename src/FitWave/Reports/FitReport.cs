using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Reports;

/// <summary>The figure and the page of a fit.</summary>
internal static class FitReport
{
    private const int MostPoints = 2000;

    /// <param name="result">The fit.</param>
    /// <param name="notes">How the data were read.</param>
    /// <param name="command">The command that repeats it.</param>
    public static Report Of(FitResult result, IReadOnlyList<string> notes, IReadOnlyList<string> command)
    {
        (string Name, FittedValue? Value)[] values =
            [("beneficial_rate", result.BeneficialRate), ("selection", result.Selection), ("diminishing_returns", result.DiminishingReturns)];
        var estimates = new Table(
            "estimates",
            [new("parameter", ColumnKind.Text), new("estimate"), new("lower_95"), new("upper_95"), new("lower_determined", ColumnKind.Flag), new("upper_determined", ColumnKind.Flag)],
            values.Where(v => v.Value is not null).Select(v =>
                new object?[] { v.Name, v.Value!.Estimate, v.Value.Lower, v.Value.Upper, v.Value.LowerDetermined, v.Value.UpperDetermined }));
        string test = result.PValue is double p
            ? $"Together they give χ² = {Format.Number(result.ChiSquare)} (degrees of freedom: {Format.Exact(result.DegreesOfFreedom)}; p = {Format.Number(p, 2)})."
            : "There are no more statistics than parameters, so these data cannot test the model.";

        return new Report("Beneficial mutations fitted to measured fitness", command,
        [
            new Section("Estimates")
            {
                Paragraphs = ["Each interval allows the other parameters to take any value. A higher rate can make up for a smaller effect, so only the pairs inside the joint region fit."],
                Figures = [Figure(result)],
                Tables = [estimates],
            },
            new Section("How well the model fits")
            {
                Paragraphs =
                [
                    $"The fitted mean trajectory lies {Format.Number(result.RmsDifference, 2)} from the data's (root mean square, in log fitness), " +
                    $"and has itself a standard error of {Format.Number(result.TrajectoryError, 2)}.",
                    $"The table sets each statistic that was fitted beside the model's expectation; a score is their difference in standard deviations. {test}",
                ],
                Tables = [result.ToTables().Single(table => table.Name == "checks")],
            },
            new Section("How the data were read") { Paragraphs = notes },
        ])
        { Settings = SettingsText.Listed(result.Model) };
    }

    public static Figure Figure(FitResult result)
    {
        int stride = (int)Math.Ceiling(result.Measurements.Count / (double)MostPoints);
        string noise = result.Noise > 0 ? ", measurement noise included" : "";
        string thinned = stride > 1 ? $" One measurement in {Format.Exact(stride)} is drawn." : "";
        return new Figure(
            "fit",
            $"A: the data beside populations simulated at the best fit. The band reaches two standard deviations{noise}; bars are standard errors.{thinned} " +
            "B: the pairs of rate and effect that the data allow.",
            [Trajectories(result, [.. result.Measurements.Where((_, i) => i % stride == 0)]), Region(result)]);
    }

    private static Panel Trajectories(FitResult result, FitnessMeasurement[] shown)
    {
        double[] generations = [.. result.Trajectory.Select(point => point.Generation)];
        double[] Edge(int side) => [.. result.Trajectory.Select(point => point.Mean + (2 * side * double.Hypot(point.StandardDeviation, result.FittedNoise)))];
        return new Panel(new Axis("Generation"), new Axis("Log fitness, X"),
        [
            new Band(generations, Edge(-1), Edge(1)) { Label = "Fitted spread" },
            new Points([.. shown.Select(m => m.Generation)], [.. shown.Select(m => m.LogFitness)]) { Label = "Measurements", Colour = Colour.Grey.Faded(0.55), Radius = 1 },
            new Line(generations, [.. result.Trajectory.Select(point => point.Mean)]) { Label = "Fitted mean" },
            new Points([.. result.Observed.Select(point => point.Generation)], [.. result.Observed.Select(point => point.Mean)])
            {
                Label = "Measured mean",
                Series = 1,
                Radius = 1.7,
                Errors = [.. result.Observed.Select(point => point.StandardError ?? 0)],
            },
        ]);
    }

    private static Panel Region(FitResult result)
    {
        double[] rates = [.. result.Region.Select(slice => slice.BeneficialRate)];
        double[] lower = [.. result.Region.Select(slice => slice.LowerSelection)], upper = [.. result.Region.Select(slice => slice.UpperSelection)];
        IEnumerable<Layer> OpenEnds(FittedValue value, bool vertical) =>
            new[] { (Known: value.LowerDetermined, At: value.Lower), (Known: value.UpperDetermined, At: value.Upper) }.Where(end => !end.Known)
                .Select(end => new Guide(end.At) { Vertical = vertical, Label = "End of the range searched", Colour = Colour.Grey });

        return new Panel(new Axis("Beneficial mutations per generation, U_{b}") { Log = true }, new Axis("Effect of a mutation, s") { Log = true },
        [
            new Band(rates, lower, upper)
            {
                Label = result.RegionIsCut ? "95% region, as far as searched" : result.ModelRejected ? "95% region, widened for misfit" : "Joint 95% region",
            },
            new Line([.. rates, .. rates.Reverse(), rates[0]], [.. lower, .. upper.Reverse(), lower[0]]) { Style = result.RegionIsCut ? LineStyle.Dashed : LineStyle.Solid },
            .. OpenEnds(result.BeneficialRate, vertical: true),
            .. OpenEnds(result.Selection, vertical: false),
            new Points([result.BeneficialRate.Estimate], [result.Selection.Estimate]) { Label = "Best fit", Colour = Colour.Black },
        ]);
    }
}
