using FitWave.Simd;

namespace FitWave.Experiments;

/// <summary>A point and the sum of squared residuals there.</summary>
internal readonly record struct Minimum(double[] Point, double Value);

/// <summary>Levenberg–Marquardt minimisation inside a box. A coordinate whose limits coincide is held.</summary>
internal static class LeastSquares
{
    private const double DifferenceStep = 1e-4;

    /// <summary>A longer step could leap over a narrow valley onto the plateau beyond.</summary>
    private const double LongestStep = 1.5;

    /// <summary>Descends from a start until a step gains less than the tolerance.</summary>
    public static Minimum Minimise(Func<double[], double[]> residuals, double[] start, double[] low, double[] high, double tolerance)
    {
        double[] x = [.. start.Select((value, i) => Math.Clamp(value, low[i], high[i]))];
        double[] r = residuals(x);
        double value = Dot(r, r), damping = 0.1;
        for (int iteration = 0; iteration < 40; iteration++)
        {
            var columns = MovableColumns(residuals, x, r, low, high);
            if (columns.Count == 0)
                break;

            double before = value;
            for (int attempt = 0; attempt < 8 && value == before; attempt++)
            {
                double[] step = [.. columns.Select(column => -Dot(column.Slopes, r))];
                new Cholesky(columns.Count, (i, j) => Dot(columns[i].Slopes, columns[j].Slopes) + (i == j ? damping : 0)).Solve(step);
                double shortening = Math.Min(1, LongestStep / step.Max(Math.Abs));
                double[] trial = [.. x];
                foreach (var (k, (axis, _)) in columns.Index())
                    trial[axis] = Math.Clamp(x[axis] + (shortening * step[k]), low[axis], high[axis]);

                double[] trialResiduals = residuals(trial);
                if (Dot(trialResiduals, trialResiduals) < value)
                    (x, r, value, damping) = (trial, trialResiduals, Dot(trialResiduals, trialResiduals), damping / 4);
                else
                    damping *= 6;
            }

            if (before - value < tolerance * (1 + value / 20))
                break;
        }

        return new Minimum(x, value);
    }

    /// <summary>The Jacobian's columns, without coordinates that are held or that press against a limit.</summary>
    private static List<(int Axis, double[] Slopes)> MovableColumns(
        Func<double[], double[]> residuals, double[] x, double[] r, double[] low, double[] high)
    {
        var columns = new List<(int, double[])>();
        for (int axis = 0; axis < x.Length; axis++)
        {
            if (low[axis] == high[axis])
                continue;
            double[] moved = [.. x];
            moved[axis] += DifferenceStep;
            double[] slopes = residuals(moved);
            for (int i = 0; i < slopes.Length; i++)
                slopes[i] = (slopes[i] - r[i]) / DifferenceStep;

            double gradient = Dot(slopes, r);
            if (gradient > 0 ? x[axis] > low[axis] : x[axis] < high[axis])
                columns.Add((axis, slopes));
        }

        return columns;
    }

    private static double Dot(double[] a, double[] b) => Products.Dot(a, b, a.Length);
}
