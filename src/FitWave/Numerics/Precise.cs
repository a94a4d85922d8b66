namespace FitWave.Numerics;

/// <summary>Functions whose plain formulas lose their digits to cancellation.</summary>
internal static class Precise
{
    private const double HalfLogTwoPi = 0.91893853320467274178;
    private static readonly double[] SmallStirlingErrors = [.. Enumerable.Range(0, 16).Select(k =>
        k == 0 ? 0 : Enumerable.Range(1, k).Sum(i => Math.Log(i)) - (((k + 0.5) * Math.Log(k)) - k + HalfLogTwoPi))];

    /// <summary>ln(1 + x). The runtime's version adds 1 first.</summary>
    public static double Log1P(double x)
    {
        double sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(sum) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>e^x − 1. The runtime's version subtracts 1 last.</summary>
    public static double ExpM1(double x)
    {
        double power = Math.Exp(x);
        return power == 1 ? x : Math.Abs(x) > 1 ? power - 1 : (power - 1) * (x / Math.Log(power));
    }

    /// <summary>ln k! less Stirling's approximation to it, for a whole k of at least 1.</summary>
    public static double StirlingError(double k)
    {
        if (k < SmallStirlingErrors.Length)
            return SmallStirlingErrors[(int)k];
        double inverse = 1 / k, q = inverse * inverse;
        return inverse * ((1.0 / 12) - (q * ((1.0 / 360) - (q * ((1.0 / 1260) - (q * (1.0 / 1680)))))));
    }

    /// <summary>k ln(k/mean) + mean − k (Loader 2000, "Fast and accurate computation of binomial probabilities").</summary>
    public static double Deviance(double k, double mean)
    {
        double t = (k - mean) / (k + mean), q = t * t;
        if (q > 1e-3)
            return (k * Math.Log(k / mean)) + mean - k;
        double series = (1.0 / 3) + (q * ((1.0 / 5) + (q * ((1.0 / 7) + (q * ((1.0 / 9) + (q * (1.0 / 11))))))));
        return ((k - mean) * t) + (2 * k * t * q * series);
    }

    /// <summary>The logarithm of the probability of k successes in n trials.</summary>
    public static double LogBinomial(double k, double n, double p)
    {
        if (k == 0 || k == n)
            return n * (k == 0 ? Log1P(-p) : Math.Log(p));
        return StirlingError(n) - StirlingError(k) - StirlingError(n - k) - Deviance(k, n * p) - Deviance(n - k, n - (n * p))
            + (0.5 * Math.Log(n / (k * (n - k)))) - HalfLogTwoPi;
    }
}
