using static FitWave.Simd.Products;

namespace FitWave.Experiments;

/// <summary>
/// The factor L of a small positive-definite matrix L·Lᵀ. Sums run in a fixed order, so a fit does not depend on
/// the processor's vector width or on threads.
/// </summary>
internal sealed class Cholesky
{
    private readonly double[][] rows;

    /// <summary>Factors the matrix whose entry (i, j), for j ≤ i, is given by <paramref name="entry"/>.</summary>
    public Cholesky(int size, Func<int, int, double> entry)
    {
        rows = new double[size][];
        for (int i = 0; i < size; i++)
        {
            double[] row = rows[i] = new double[i + 1];
            for (int j = 0; j < i; j++)
                row[j] = (entry(i, j) - Dot(row, rows[j], j)) / rows[j][j];

            // Rounding can push the pivot of a nearly singular matrix below zero.
            double diagonal = entry(i, i);
            row[i] = Math.Sqrt(Math.Max(diagonal - Dot(row, row, i), 1e-13 * diagonal + 1e-300));
        }
    }

    public double LogDeterminant => 2 * rows.Sum(row => Math.Log(row[^1]));

    /// <summary>Replaces v by L⁻¹v, and returns its squared length.</summary>
    public double Whiten(Span<double> v)
    {
        for (int i = 0; i < rows.Length; i++)
            v[i] = (v[i] - Dot(rows[i], v, i)) / rows[i][i];
        return Dot(v, v, rows.Length);
    }

    /// <summary>Replaces v by (L·Lᵀ)⁻¹v.</summary>
    public void Solve(Span<double> v)
    {
        Whiten(v);
        for (int i = rows.Length - 1; i >= 0; i--)
        {
            double[] row = rows[i];
            v[i] /= row[i];
            for (int j = 0; j < i; j++)
                v[j] -= row[j] * v[i];
        }
    }
}
