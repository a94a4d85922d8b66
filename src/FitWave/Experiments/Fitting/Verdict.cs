using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>The test of a fitted model.</summary>
/// <param name="PValue">The chance of so large a χ² if the model is right; null without degrees of freedom.</param>
/// <param name="Error">The standard error of that chance, from the finite number of simulations.</param>
internal sealed record Verdict(double? PValue, double? Error)
{
    /// <summary>Below the first p-value a model is rejected, and below the second it is doubtful.</summary>
    public const double RejectionLevel = 0.01, DoubtLevel = 0.05;

    /// <summary>A p-value is clear of a level if it is so many standard errors from it.</summary>
    public const double Margin = 2;

    private const int Resamples = 8;

    /// <summary>With an error below this share of a level, a p-value near that level is truly a borderline case.</summary>
    private const double SmallError = 0.4;

    /// <summary>Whether more simulations could change the verdict.</summary>
    public bool IsUnsettled => new[] { RejectionLevel, DoubtLevel }
        .Any(level => Math.Abs(PValue - level ?? 1) < Margin * Error && Error > SmallError * level);

    /// <param name="landscape">The fit.</param>
    /// <param name="resample">Gives so many discrepancies, each from the simulated populations drawn again with replacement.</param>
    public static Verdict Of(Landscape landscape, Func<int, Discrepancy[]> resample)
    {
        if (landscape.Degrees <= 0)
            return new(null, null);
        double spread = Math.Sqrt(Statistics.Of(resample(Resamples).Select(landscape.ChiSquareOf)).Variance);
        double Tail(double chiSquare) => landscape.Discrepancy.Tail(Math.Max(0, chiSquare), landscape.Degrees);
        return new(Tail(landscape.ChiSquare), (Tail(landscape.ChiSquare - spread) - Tail(landscape.ChiSquare + spread)) / 2);
    }
}
