namespace FitWave.Experiments;

/// <summary>
/// The prior covariance of a smooth function at two points, split into a broad part (a plane and a gentle
/// curvature) and a detail whose amplitude is learnt. Coordinates are in units of the distance over which
/// the function bends.
/// </summary>
internal readonly record struct Kernel(double Broad, double Detail)
{
    public static Kernel Between(double[] a, double[] b)
    {
        double product = 0, distance = 0;
        for (int i = 0; i < a.Length; i++)
        {
            product += a[i] * b[i];
            distance += (a[i] - b[i]) * (a[i] - b[i]);
        }

        return new Kernel(25 + 9 * product + Math.Exp(-distance / 12), Math.Exp(-distance / 2) + 0.01 * Math.Exp(-3 * distance));
    }

    public static double Distance(double[] a, double[] b)
    {
        double squares = 0;
        for (int i = 0; i < a.Length; i++)
            squares += (a[i] - b[i]) * (a[i] - b[i]);
        return Math.Sqrt(squares);
    }

    public double With(double amplitude) => Broad + amplitude * amplitude * Detail;
}

/// <summary>
/// One simulated quantity y as a smooth function of the parameters: Gaussian-process regression of
/// asinh(y / knee), which is a logarithm for large y and stays finite through zero.
/// </summary>
internal sealed class Surface
{
    private const double Nugget = 1e-6;
    private static readonly double[] Amplitudes = [0.05, 0.15, 0.45, 1.35];

    private readonly double knee;
    private readonly double detail;
    private readonly Cholesky factor;
    private readonly double[] weights;

    /// <param name="kernels">The kernel between every two simulated points.</param>
    /// <param name="values">Unbiased estimates of y at those points.</param>
    /// <param name="knee">The size below which differences in y do not matter.</param>
    /// <param name="errorVariance">Monte Carlo variance on the transformed scale, given a point's index and its y.</param>
    public Surface(Kernel[][] kernels, double[] values, double knee, Func<int, double, double> errorVariance)
    {
        this.knee = knee;
        int n = values.Length;
        double[] response = [.. values.Select(Transform)];
        double[] errors = [.. values.Select((y, i) => errorVariance(i, y) + Nugget)];
        Cholesky Factor(double amplitude) => new(n, (i, j) => kernels[i][j].With(amplitude) + (i == j ? errors[i] : 0));

        // The amplitude of greatest marginal likelihood, with a prior that keeps a few points from claiming a plane.
        (detail, factor) = Amplitudes
            .Select(amplitude => (Amplitude: amplitude, Factor: Factor(amplitude)))
            .MinBy(c => c.Factor.Whiten([.. response]) + c.Factor.LogDeterminant + Math.Pow(Math.Log(c.Amplitude / 0.45), 2));
        weights = [.. response];
        factor.Solve(weights);

        // The transform of a noisy mean is biased. Linearising about the smoothed value, as in a generalised
        // linear model, removes the bias.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < n; i++)
            {
                double smooth = Mean(kernels[i]), y = Invert(smooth);
                response[i] = smooth + Math.Clamp((values[i] - y) / double.Hypot(knee, y), -3, 3);
                errors[i] = errorVariance(i, y) + Nugget;
            }

            factor = Factor(detail);
            response.CopyTo(weights, 0);
            factor.Solve(weights);
        }
    }

    public double Transform(double y) => Math.Asinh(y / knee);

    public double Invert(double transformed) => knee * Math.Sinh(Math.Clamp(transformed, -60, 60));

    /// <summary>The smoothed y at a point, given its kernel with each simulated point.</summary>
    public double Value(Kernel[] toPoints) => Invert(Mean(toPoints));

    /// <summary>The standard error at a point on the transformed scale, from Monte Carlo error and interpolation together.</summary>
    public double Doubt(Kernel[] toPoints, Kernel toItself)
    {
        Span<double> covariances = stackalloc double[toPoints.Length];
        for (int i = 0; i < toPoints.Length; i++)
            covariances[i] = toPoints[i].With(detail);
        return Math.Sqrt(Math.Max(0, toItself.With(detail) - factor.Whiten(covariances)));
    }

    /// <summary>The worth of a unit of <see cref="Doubt"/> in one direction. Errors are symmetric only once transformed.</summary>
    public double Slope(double value, double towards)
    {
        double span = Transform(towards) - Transform(value);
        return Math.Abs(span) > 1e-6 ? (towards - value) / span : double.Hypot(knee, value);
    }

    private double Mean(Kernel[] toPoints)
    {
        double sum = 0;
        for (int i = 0; i < toPoints.Length; i++)
            sum += toPoints[i].With(detail) * weights[i];
        return sum;
    }
}
