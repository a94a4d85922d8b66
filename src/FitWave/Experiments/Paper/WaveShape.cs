using FitWave.Simulation;
using MathNet.Numerics.Distributions;

namespace FitWave.Experiments;

/// <summary>A bin of a wave, in units of its σ.</summary>
/// <param name="Centre">Its middle.</param>
/// <param name="Density">The wave's density.</param>
/// <param name="Edge">Its lower end.</param>
/// <param name="TailRatio">The share of the population beyond that end, away from the mean, over the Gaussian's share.</param>
internal readonly record struct ScaledBin(double Centre, Reading Density, double Edge, Reading TailRatio);

/// <summary>The time-averaged wave at one r/s.</summary>
/// <param name="Ratio">r/s.</param>
/// <param name="Bins">The wave, and one empty bin above it.</param>
internal sealed record WaveShape(double Ratio, IReadOnlyList<ScaledBin> Bins)
{
    /// <summary>In σ. Further out, a population of 1e5 holds an individual too seldom for a comparison.</summary>
    public const double Reach = 5;

    /// <summary>The first bin above the mean, if any within reach, whose tail is not within a factor of two of the Gaussian's.</summary>
    public ScaledBin? Nose => Departure(Bins.Where(bin => bin.Edge > 0));

    /// <summary>The same below the mean.</summary>
    public ScaledBin? Rear => Departure(Bins.Where(bin => bin.Edge < 0).Reverse());

    public static WaveShape Of(PaperRow row)
    {
        IReadOnlyList<WaveBin> wave = row.Measured.Wave;
        double sigma = Math.Sqrt(wave.Sum(bin => bin.RelativeLogFitness * bin.RelativeLogFitness * bin.Density * bin.Width));
        int merged = Math.Max(1, (int)Math.Round(sigma / 4 / wave[0].Width));
        double width = merged * wave[0].Width / sigma, start = (wave[0].RelativeLogFitness - (wave[0].Width / 2)) / sigma;

        // Bins of the spans are as fine as those of the whole or finer, and never straddle an edge.
        Reading Share(double from, double to)
        {
            double Of(IReadOnlyList<WaveBin> bins) => bins.Where(bin => bin.RelativeLogFitness > from * sigma && bin.RelativeLogFitness < to * sigma).Sum(bin => bin.Density * bin.Width);
            return new(Of(wave), RunSummary.Mean([.. row.Measured.WaveSpans.Select(Of)])?.StandardError ?? double.NaN);
        }

        return new(row.Outcrossing / row.Model.Selection,
        [
            .. from i in Enumerable.Range(0, ((wave.Count + merged - 1) / merged) + 1)
               let edge = start + (i * width)
               let tail = edge < 0 ? Share(double.NegativeInfinity, edge) : Share(edge, double.PositiveInfinity)
               select new ScaledBin(edge + (width / 2), Share(edge, edge + width).Times(1 / width), edge, tail.Times(1 / Normal.CDF(0, 1, -Math.Abs(edge)))),
        ]);
    }

    private static ScaledBin? Departure(IEnumerable<ScaledBin> outwards) =>
        outwards.Where(bin => Math.Abs(bin.Edge) <= Reach && bin.TailRatio.Value is not (> 0.5 and < 2)).Cast<ScaledBin?>().FirstOrDefault();
}
