using FitWave.Experiments;

namespace FitWave.Reports;

/// <summary>What the paper's figures share.</summary>
internal static class PaperPlot
{
    public static Points Measured<T>(IReadOnlyCollection<T> rows, Func<T, double> x, Func<T, Reading> y) =>
        Plot.Points(rows, x, row => y(row).Value, row => y(row).Error);

    public static string RateLabel(PaperRow row) => $"r = {Format.Exact(row.Outcrossing)}";

    /// <summary>N, Ub and s, each as its one value or as its range, for a caption.</summary>
    public static string Stated(IReadOnlyList<PaperRow> rows)
    {
        string? Range(string symbol, Func<PaperRow, double?> value) => (rows.Min(value), rows.Max(value)) is (double least, double most)
            ? least == most ? $"{symbol} = {Format.Number(least)}" : $"{symbol} from {Format.Number(least)} to {Format.Number(most)}"
            : null;
        string?[] parts = [Range("N", row => row.Model.PopulationSize), Range("Ub", row => row.Model.BeneficialRate), Range("s", row => row.Model.Selection)];
        return rows.Count == 0 ? "with no points simulated" : "for " + string.Join(", ", parts.OfType<string>());
    }
}
