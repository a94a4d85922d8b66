using FitWave.Experiments;

namespace FitWave.Reports;

/// <summary>What the paper's figures share.</summary>
internal static class PaperPlot
{
    /// <summary>The end of a caption, since a figure's file travels without the report.</summary>
    public const string Bars = " Bars are one standard error.";

    public static Points Measured<T>(IReadOnlyCollection<T> rows, Func<T, double> x, Func<T, Reading> y) =>
        Plot.Points(rows, x, row => y(row).Value, row => y(row).Error);

    /// <summary>The legend of <see cref="Solver"/>.</summary>
    public static IEnumerable<Layer> SolverKeys { get; } = [Plot.Key("Solver", LineStyle.Solid), Plot.Key("Solver, not valid", LineStyle.Dashed)];

    /// <summary>The solver's curve: solid where the theory is valid, and dashed elsewhere.</summary>
    public static IEnumerable<Layer> Solver<T>(IReadOnlyCollection<T> rows, Func<T, double> x, Func<T, double> y, Func<T, bool> valid) =>
        [Plot.Dashed(rows, x, y), Plot.Line(rows, x, row => valid(row) ? y(row) : double.NaN)];

    public static IEnumerable<Layer> SolverAgainstRate(IReadOnlyCollection<PaperRow> rows) => Solver(rows, row => row.Outcrossing, row => row.Solver, row => row.SolverValid);

    public static string RateLabel(PaperRow row) => $"r = {Format.Exact(row.Outcrossing)}";

    /// <summary>N, Ub and s, each as its one value or as its range, for a caption.</summary>
    public static string Stated(IReadOnlyList<PaperRow> rows)
    {
        string? Range(string symbol, Func<PaperRow, double?> value) => (rows.Min(value), rows.Max(value)) is (double least, double most)
            ? least == most ? $"{symbol} = {Format.Number(least)}" : $"{symbol} from {Format.Number(least)} to {Format.Number(most)}"
            : null;
        string?[] parts = [Range("N", row => row.Model.PopulationSize), Range("Ub", row => row.Model.BeneficialRate), Range("L", row => row.Model.Loci), Range("s", row => row.Model.Selection)];
        return rows.Count == 0 ? "with no points simulated" : "for " + string.Join(", ", parts.OfType<string>());
    }
}
