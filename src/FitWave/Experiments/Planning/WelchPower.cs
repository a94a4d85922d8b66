using FitWave.Numerics;
using MathNet.Numerics.Distributions;

namespace FitWave.Experiments;

/// <summary>The power of a two-sided Welch t-test of a sum and difference of the means of equally large, normal groups.</summary>
/// <param name="EffectSize">The difference of the means over the square root of the sum of the variances.</param>
/// <param name="Shares">Each group's share of that sum.</param>
/// <param name="Significance">The chance of a false positive.</param>
internal readonly record struct WelchPower(double EffectSize, double[] Shares, double Significance)
{
    public const int MostReplicates = 1_000_000;

    /// <summary>The chance of a significant result with so many values in each group.</summary>
    /// <remarks>Exact for two groups. For more it takes the degrees of freedom as known, which needs large groups.</remarks>
    public double At(int replicates)
    {
        if (Shares.Length > 2)
        {
            double known = (replicates - 1) / Shares.Sum(share => share * share);
            return NoncentralTails(Math.Abs(EffectSize) * Math.Sqrt(replicates), CriticalValue(known, Significance), known);
        }

        // The test estimates its degrees of freedom, which matters for small groups. Scale each sample variance by its true value:
        // the first's share of their sum is then sin²θ, with a density of sin^(m − 1) 2θ, and is independent of that sum.
        double m = replicates - 1, shift = Math.Abs(EffectSize) * Math.Sqrt(replicates), reach = Math.Min(Math.PI / 4, 3 / Math.Sqrt(m));
        double first = Shares[0], significance = Significance;
        return Average(replicates < 10 ? 100 : 16, (Math.PI / 4) - reach, (Math.PI / 4) + reach, angle => (m - 1) * Math.Log(Math.Sin(2 * angle)), angle =>
        {
            double a = first * Math.Pow(Math.Sin(angle), 2), b = (1 - first) * Math.Pow(Math.Cos(angle), 2), degrees = m * (a + b) * (a + b) / ((a * a) + (b * b));
            return NoncentralTails(shift, CriticalValue(degrees, significance) * Math.Sqrt(2 * (a + b)), 2 * m);
        });
    }

    /// <summary>The fewest values in each group that reach a power; null if a million do not.</summary>
    public int? ReplicatesFor(double power)
    {
        if (At(MostReplicates) < power)
            return null;
        int tooFew = 1, enough = MostReplicates;
        while (enough - tooFew > 1)
        {
            int middle = (tooFew + enough) / 2;
            (tooFew, enough) = At(middle) < power ? (middle, enough) : (tooFew, middle);
        }

        return enough;
    }

    /// <summary>The value of Student's t that is exceeded, on either side, with this probability.</summary>
    internal static double CriticalValue(double degrees, double significance)
    {
        double normal = -Normal.InvCDF(0, 1, significance / 2);
        if (degrees > 1e4)
            return normal;

        // In logarithms, since t reaches 6e5 with one degree of freedom. StudentT.InvCDF fails to converge there.
        double Excess(double logT) => Math.Log(2 * StudentT.CDF(0, 1, degrees, -Math.Exp(logT)) / significance);
        return Math.Exp(Roots.OfDecreasing(Excess, start: Math.Log(normal), step: 0.1, tolerance: 1e-9));
    }

    // Two normal tails, averaged over the ratio w of the estimated to the true standard error.
    private static double NoncentralTails(double shift, double critical, double degrees)
    {
        double reach = 6 / Math.Sqrt(degrees);
        return Average(
            degrees < 18 ? 400 : 40, Math.Max(0, 1 - reach), 1 + reach, w => ((degrees - 1) * Math.Log(w)) - (degrees * ((w * w) - 1) / 2),
            w => Normal.CDF(0, 1, shift - (critical * w)) + Normal.CDF(0, 1, -shift - (critical * w)));
    }

    private static double Average(int points, double low, double high, Func<double, double> logDensity, Func<double, double> value)
    {
        double sum = 0, total = 0;
        for (int i = 0; i < points; i++)
        {
            double x = low + ((high - low) * (i + 0.5) / points), density = Math.Exp(logDensity(x));
            (sum, total) = (sum + (density * value(x)), total + density);
        }

        return sum / total;
    }
}
