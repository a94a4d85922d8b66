namespace FitWave.Numerics;

/// <summary>Small functions that the theory needs.</summary>
internal static class Elementary
{
    /// <summary>√(2π).</summary>
    public const double SqrtTwoPi = 2.5066282746310002;

    /// <summary>e^x − 1 − x, with full relative precision near 0.</summary>
    public static double ExpRemainder(double x)
    {
        if (Math.Abs(x) >= 0.1)
            return Math.Exp(x) - 1 - x;
        double tail = 1 / 720.0 + x * (1 / 5040.0 + x * (1 / 40320.0 + x * (1 / 362880.0 + x * (1 / 3628800.0))));
        return x * x * (0.5 + x * (1 / 6.0 + x * (1 / 24.0 + x * (1 / 120.0 + x * tail))));
    }

    /// <summary>The density of the standard normal distribution.</summary>
    public static double NormalDensity(double x) => Math.Exp(-x * x / 2) / SqrtTwoPi;
}
