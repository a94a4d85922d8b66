using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>
/// The closed forms for the establishment probability, for continuous time and weak selection.
/// Rates and probabilities are in units of σ.
/// </summary>
internal static class ClosedForms
{
    public const string Paper = "Neher, Shraiman & Fisher 2010";

    /// <summary>P/s from the series s/P = Σ n! Ωₙ², with the order reached and the first term left out, over the sum.</summary>
    /// <param name="recombination">The model.</param>
    /// <param name="r">r/σ.</param>
    /// <param name="order">The last n summed; null to stop at the smallest term, since the series diverges unless the model is minimal.</param>
    public static (double Ratio, int Order, double Remainder) HighRateSeries(Recombination recombination, double r, int? order = null)
    {
        double sum = 1, term = 1;
        for (int n = 1; ; n++)
        {
            double relaxation = recombination switch
            {
                Recombination.Free => 1 - Math.ScaleB(1, -n),
                Recombination.Minimal => 1 + n,
                _ => 1,
            };
            double next = term * n / (r * r * relaxation * relaxation);
            bool diverges = recombination != Recombination.Minimal && next >= term && n > 1;
            if (order is null ? diverges || next < 1e-17 * sum || !double.IsFinite(sum) : n > order)
                return (1 / sum, n - 1, next / sum);
            (term, sum) = (next, sum + next);
        }
    }

    /// <summary>Θₖ, the k-th estimate of the crossover under free recombination. From about k = 50 it is the limit, with c = 3.46275.</summary>
    public static double CrossoverIterate(double r, double s, int k)
    {
        double c = 1;
        for (int n = 1; n < k; n++)
            c /= 1 - Math.ScaleB(1, -n);
        return Math.Log(c * r / s) / (r - s);
    }

    /// <summary>Θ for s ≪ r ≪ σ: the background above which w ≈ x − r.</summary>
    public static double Crossover(Recombination recombination, double r, double s) => recombination switch
    {
        Recombination.Free => CrossoverIterate(r, s, 60),
        Recombination.Minimal => 1 / r,
        _ => Math.Log(r / s) / (r - s) + (r - s) / 2,
    };

    /// <summary>p for s ≪ r ≪ σ. For the minimal model only the exponent is known.</summary>
    public static double LowRateProbability(Recombination recombination, double r, double s)
    {
        double theta = Crossover(recombination, r, s);
        return recombination == Recombination.Minimal
            ? Math.Exp((s / r - 0.5) / (r * r))
            : theta * Elementary.NormalDensity(theta) / s;
    }
}
