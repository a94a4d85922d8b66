using System.Numerics;
using System.Runtime.InteropServices;

namespace FitWave.Simulation;

/// <summary>Arithmetic on rows of classes. It works lane by lane, so results do not depend on the width of a vector.</summary>
internal static class VectorSums
{
    /// <summary>Adds a multiple of the source to the start of the target.</summary>
    public static void AddMultiple(ReadOnlySpan<double> source, double factor, Span<double> target)
    {
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(source);
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(target);
        for (int i = 0; i < from.Length; i++)
            to[i] += from[i] * factor;
        for (int i = from.Length * Vector<double>.Count; i < source.Length; i++)
            target[i] += source[i] * factor;
    }
}
