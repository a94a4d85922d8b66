using System.Buffers;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>Newton's method for the establishment equation on one grid.</summary>
/// <remarks>
/// The derivative is a band plus a matrix of low rank, and is inverted by Woodbury's identity.
/// When r ≫ s the equation barely fixes the amplitude of w, and any error is magnified r/s times.
/// The solvability condition is then imposed as a further equation, and a uniform shift of the growth
/// rate as a further unknown. The exact solution needs no shift, so the shift measures the error.
/// </remarks>
internal static class NewtonIteration
{
    /// <summary>The largest change of u that a first iteration may ask for.</summary>
    public const double TrustedChange = 4;

    private const int MaximumIterations = 12;
    private const double LargestMove = 3;

    /// <summary>Iterates on <paramref name="u"/> until it moves by less than the tolerance; null if it does not settle.</summary>
    /// <param name="wave">The equation.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="u">The first guess, which is overwritten.</param>
    /// <param name="tolerance">On the last change of u.</param>
    /// <param name="firstChange">The largest change that the first iteration asked for.</param>
    public static WaveSolution? Run(Wave wave, WaveGrid grid, double[] u, double tolerance, out double firstChange)
    {
        var equation = WaveEquation.For(wave, grid);
        var change = new double[u.Length];

        // With a sharp crossover the condition is far from linear, so there it is imposed only if it has to be.
        bool constrained = wave.OutcrossingRate > (wave.ScaledRate > 2 ? 2 : 30) * wave.Selection;
        firstChange = 0;
        equation.Load(u);
        for (int iteration = 0; iteration < MaximumIterations; iteration++)
        {
            double shift = Step(equation, u, constrained, change), largest = 0;
            foreach (double value in change)
                largest = Math.Max(largest, Math.Abs(value));
            if (iteration == 0)
                firstChange = largest;
            if (!(largest < 2 * TrustedChange))
                return null;

            Vectors.AddScaled(u, Math.Min(1, LargestMove / largest), change);
            equation.Load(u);
            if (largest < tolerance)
            {
                double mean = Vectors.Dot(equation.Weights, equation.W);
                double imbalance = Vectors.Dot(equation.Weights, equation.Losses) / mean - 1;
                return new WaveSolution(wave, grid, u, Math.Log(mean), imbalance - shift / wave.ScaledSelection);
            }
        }

        return null;
    }

    /// <summary>Computes one change of u, and returns the shift of the growth rate.</summary>
    private static double Step(WaveEquation equation, double[] u, bool constrained, double[] change)
    {
        var kernel = equation.Kernel;
        var (lower, upper) = equation.Band;
        int n = u.Length, rank = kernel.Rank;

        // Columns: one for each midpoint of the kernel, the shift, the residual, and padding to whole vectors.
        int width = (rank + 2 + 3) / 4 * 4;
        int columnsLength = n * width, smallLength = (rank + 1) * width;
        double[] storage = ArrayPool<double>.Shared.Rent(columnsLength + smallLength + width + n * (lower + upper + 1));
        var columns = storage.AsSpan(0, columnsLength);
        var small = storage.AsSpan(columnsLength, smallLength);
        var amounts = storage.AsSpan(columnsLength + smallLength, rank + 1);
        var band = new BandMatrix(storage.AsSpan(columnsLength + smallLength + width), n, lower, upper);
        storage.AsSpan(0, columnsLength + smallLength).Clear();

        kernel.Apply(equation.W);
        equation.Linearise(u, band);
        for (int i = 0; i < n; i++)
        {
            var row = columns.Slice(i * width, width);
            kernel.Shares(i, equation.Couplings[i], row[..rank]);
            (row[rank], row[rank + 1]) = (1, equation.Residuals[i]);
        }

        band.Solve(columns, width);
        for (int k = 0; k < rank; k++)
        {
            small[k * width + k] = 1;
            kernel.SubtractResponse(k, equation.Slopes, columns, small.Slice(k * width, width));
        }

        if (constrained)
            Solvability(equation, columns, small[(rank * width)..]);
        else
            small[rank * width + rank] = 1;

        Vectors.Solve(small, width, amounts);
        for (int i = 0; i < n; i++)
            change[i] = Vectors.Dot(amounts, columns[(i * width)..]) - columns[i * width + rank + 1];
        double shift = amounts[rank];
        ArrayPool<double>.Shared.Return(storage);
        return shift;
    }

    /// <summary>The linearised condition ln⟨loss⟩ − ln⟨w⟩ = 0, as a row of the small system.</summary>
    private static void Solvability(WaveEquation equation, ReadOnlySpan<double> columns, Span<double> row)
    {
        double mean = Vectors.Dot(equation.Weights, equation.W), loss = Vectors.Dot(equation.Weights, equation.Losses);
        row[equation.Kernel.Rank + 1] = Math.Log(mean / loss);
        for (int i = 0; i < equation.Weights.Length; i++)
        {
            double slope = equation.Weights[i] * (equation.LossSlopes[i] / loss - equation.Slopes[i] / mean);
            Vectors.AddScaled(row, slope, columns.Slice(i * row.Length, row.Length));
        }
    }
}
