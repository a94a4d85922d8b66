using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FitWave.Simd;

/// <summary>Writes a number several times over in one instruction, where <see cref="Span{T}.Fill"/> would cost a call.</summary>
internal static class Repeats
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteEight(int value, Span<int> destination) => Vector256.Create(value).CopyTo(destination);
}
