namespace FitWave.Numerics;

/// <summary>Roots of functions of one variable.</summary>
internal static class Roots
{
    /// <summary>
    /// The root of a decreasing function, to within <paramref name="tolerance"/>. The bracket grows
    /// from <paramref name="start"/> in doubling steps, and then shrinks by the Illinois rule.
    /// </summary>
    public static double OfDecreasing(Func<double, double> function, double start, double step, double tolerance)
    {
        double a = start, atA = function(a), b = a, atB = atA;
        for (; atA * atB > 0 && double.IsFinite(step); step *= 2)
        {
            (a, atA) = (b, atB);
            b += Math.CopySign(step, atA);
            atB = function(b);
        }

        for (int i = 0; i < 300 && atA * atB <= 0; i++)
        {
            if (atB == 0 || Math.Abs(b - a) <= tolerance)
                return b;
            double next = b - atB * (b - a) / (atB - atA);
            if (i % 4 == 3 || !((next - a) * (next - b) < 0))
                next = (a + b) / 2;
            double atNext = function(next);
            (a, atA) = atNext * atB < 0 ? (b, atB) : (a, atA / 2);
            (b, atB) = (next, atNext);
        }

        throw new CannotComputeException("A root search did not converge for these settings. Try less extreme values.");
    }
}
