using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FitWave.Simd;

/// <summary>Four or eight lanes, whichever is the processor's usual width.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles(Vector<float> lanes) : ISingles<Singles>
{
    private readonly Vector<float> lanes = lanes;

    public static bool IsSupported => Vector.IsHardwareAccelerated && Count <= 8;

    public static int Count => Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator -(Singles a, Singles b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator *(Singles a, Singles b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator &(Singles a, Singles b) => From(Bits(a) & Bits(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator |(Singles a, Singles b) => From(Bits(a) | Bits(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Of(float value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles OfBits(int bits) => From(Vector.Create(bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Load(float* source) => new(Vector.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles LoadScaled(double* source, double factor) =>
        new(Vector.Narrow(Vector.Load(source) * factor, Vector.Load(source + (Count / 2)) * factor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles LoadTops(ulong* words, int shift) =>
        new(Vector.ConvertToSingle(Vector.Narrow(Vector.Load((long*)words) >>> shift, Vector.Load((long*)words + (Count / 2)) >>> shift) >>> 8));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(float* target, Singles a) => a.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreCounts(double* target, Singles a)
    {
        Vector<float> counts = Vector.ConvertToSingle(Bits(a));
        Vector.WidenLower(counts).Store(target);
        Vector.WidenUpper(counts).Store(target + (Count / 2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles MultiplyAdd(Singles a, Singles b, Singles c) => new(Vector.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles ScaleByBits(Singles a, Singles power) => From(Bits(a) + (Bits(power) << 23));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles MinBits(Singles a, Singles b) => From(Vector.Min(Bits(a), Bits(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Below(Singles a, Singles b) => new(Vector.LessThan<float>(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Signs(Singles a) =>
        Count == 8 ? a.lanes.AsVector256().ExtractMostSignificantBits() : a.lanes.AsVector128().ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Bits(Singles a) => a.lanes.As<float, int>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Singles From(Vector<int> bits) => new(bits.As<int, float>());
}
