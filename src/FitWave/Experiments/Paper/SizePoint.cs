using FitWave.Models;
using FitWave.Theory;

namespace FitWave.Experiments;

/// <summary>Both theories at one population size of <see cref="Study.Size"/>.</summary>
/// <param name="Size">N.</param>
/// <param name="Row">The simulation; null if there is none of this size.</param>
/// <param name="GaussianWave">v by the paper's equation.</param>
/// <param name="FullWave">v by the theory of the full wave.</param>
internal sealed record SizePoint(long Size, PaperRow? Row, double GaussianWave, double FullWave)
{
    /// <summary>One point a decade, over the range of the simulations.</summary>
    public static IEnumerable<SizePoint> Over(IReadOnlyList<PaperRow> rows)
    {
        for (long size = rows.Count == 0 ? 1 : rows[0].Model.PopulationSize; rows.Any(row => row.Model.PopulationSize >= size); size *= 10)
        {
            Model model = rows[0].Model.With(Settings.PopulationSize, size);
            PaperRow? simulated = rows.FirstOrDefault(row => row.Model.PopulationSize == size);
            Prediction theory = Predictor.PredictRate(model.With(Settings.Theory, TheoryKind.Auto));
            yield return new SizePoint(size, simulated, theory.GaussianWaveRate ?? double.NaN, theory.FullWaveRate ?? double.NaN);
        }
    }
}
