using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FitWave.Numerics;

/// <summary>Dense linear algebra whose rounding does not depend on the processor's vector width.</summary>
internal static class Vectors
{
    /// <summary>target += factor · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var wideTarget = MemoryMarshal.Cast<double, Vector<double>>(target);
        var wideSource = MemoryMarshal.Cast<double, Vector<double>>(source)[..wideTarget.Length];
        for (int i = 0; i < wideTarget.Length; i++)
            wideTarget[i] += wideSource[i] * factor;
        for (int i = wideTarget.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] += source[i] * factor;
    }

    /// <summary>target *= factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(Span<double> target, double factor)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(target);
        for (int i = 0; i < wide.Length; i++)
            wide[i] *= factor;
        for (int i = wide.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] *= factor;
    }

    /// <summary>The sum of left[i] · right[i] over the length of <paramref name="left"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        double a = 0, b = 0, c = 0, d = 0;
        int i = 0;
        for (; i + 3 < left.Length; i += 4)
        {
            a += left[i] * right[i];
            b += left[i + 1] * right[i + 1];
            c += left[i + 2] * right[i + 2];
            d += left[i + 3] * right[i + 3];
        }

        for (; i < left.Length; i++)
            a += left[i] * right[i];
        return a + b + (c + d);
    }

    /// <summary>
    /// Gaussian elimination with partial pivoting. Each of the solution's rows in
    /// <paramref name="augmented"/> is <paramref name="width"/> long and has its right-hand side
    /// just after its coefficients. The matrix is destroyed.
    /// </summary>
    public static void Solve(Span<double> augmented, int width, Span<double> solution)
    {
        int size = solution.Length;
        for (int k = 0; k < size; k++)
        {
            int best = k;
            for (int i = k + 1; i < size; i++)
            {
                if (Math.Abs(augmented[i * width + k]) > Math.Abs(augmented[best * width + k]))
                    best = i;
            }

            var pivot = augmented.Slice(k * width, width);
            var other = augmented.Slice(best * width, width);
            for (int j = k; j <= size; j++)
                (pivot[j], other[j]) = (other[j], pivot[j]);
            for (int i = k + 1; i < size; i++)
                AddScaled(augmented.Slice(i * width, width), -augmented[i * width + k] / pivot[k], pivot);
        }

        for (int k = size - 1; k >= 0; k--)
        {
            var row = augmented.Slice(k * width, width);
            solution[k] = (row[size] - Dot(solution[(k + 1)..], row[(k + 1)..])) / row[k];
        }
    }
}
