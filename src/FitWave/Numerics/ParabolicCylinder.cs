namespace FitWave.Numerics;

/// <summary>Ratios of the parabolic cylinder function D.</summary>
internal static class ParabolicCylinder
{
    /// <summary>Fills <paramref name="ratios"/> with a·D₋ₐ₋₁(−θ)/D₋ₐ(−θ) for a &gt; 0, at θ = first, first + step, ….</summary>
    /// <remarks>
    /// The ratio is ψ′/ψ for the solution of ψ″ = θψ′ + aψ that dominates as θ grows. Any other solution
    /// is forgotten at the rate √(θ² + 4a), so summing Taylor series from far enough to the left gives it
    /// to rounding error, with none of the overflow of D itself.
    /// </remarks>
    public static void Ratios(double a, double first, double step, Span<double> ratios)
    {
        double theta = double.NegativeInfinity, ratio = 0;
        for (int i = 0; i < ratios.Length; i++)
        {
            double target = first + i * step;
            if ((target - theta) * Rate(a, target) > 40)
            {
                // Where a is tiny, the ratio is still rising towards θ until well past 0.
                double start = target > 0 && target < 45 && a < 1 ? 0 : target;
                theta = start - Math.Min(10, 45 / Rate(a, start));
                ratio = theta > 0 ? (theta + Rate(a, theta)) / 2 : 2 * a / (Rate(a, theta) - theta);
            }

            int pieces = (int)Math.Ceiling((target - theta) * (1 + Math.Max(Rate(a, theta), Rate(a, target))));
            for (int piece = 0; piece < pieces; piece++)
                ratio = Advance(a, theta + (target - theta) * piece / pieces, (target - theta) / pieces, ratio);
            (theta, ratios[i]) = (target, ratio);
        }
    }

    private static double Rate(double a, double theta) => Math.Sqrt(theta * theta + 4 * a);

    private static double Advance(double a, double theta, double h, double ratio)
    {
        double before = 1, term = ratio * h, value = before + term, slope = term;
        for (int n = 0; n < 2 || Math.Abs(term) + Math.Abs(before) > 1e-18 * slope; n++)
        {
            (before, term) = (term, h * (theta * (n + 1) * term + h * (n + a) * before) / ((n + 1) * (n + 2)));
            (value, slope) = (value + term, slope + (n + 2) * term);
        }

        return slope / (h * value);
    }
}
