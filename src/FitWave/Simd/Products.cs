using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FitWave.Simd;

/// <summary>Products of short vectors.</summary>
internal static class Products
{
    /// <summary>It keeps four running sums on any processor, so the result is the same with or without vector instructions.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b, int count)
    {
        ReadOnlySpan<Vector256<double>> left = MemoryMarshal.Cast<double, Vector256<double>>(a[..count]);
        ReadOnlySpan<Vector256<double>> right = MemoryMarshal.Cast<double, Vector256<double>>(b[..count]);
        Vector256<double> sums = Vector256<double>.Zero;
        for (int i = 0; i < left.Length; i++)
            sums += left[i] * right[i];
        double first = sums[0];
        for (int i = left.Length * Vector256<double>.Count; i < count; i++)
            first += a[i] * b[i];
        return first + sums[1] + sums[2] + sums[3];
    }
}
