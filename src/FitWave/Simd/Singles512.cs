using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FitWave.Simd;

/// <summary>Sixteen lanes, for AVX-512.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles512(Vector512<float> lanes) : ISingles<Singles512>
{
    private readonly Vector512<float> lanes = lanes;

    public static int Count => 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator -(Singles512 a, Singles512 b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator *(Singles512 a, Singles512 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator &(Singles512 a, Singles512 b) => From(Bits(a) & Bits(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator |(Singles512 a, Singles512 b) => From(Bits(a) | Bits(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Of(float value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 OfBits(int bits) => From(Vector512.Create(bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 LoadScaled(double* source, double factor) =>
        new(Vector512.Narrow(Vector512.Load(source) * factor, Vector512.Load(source + (Count / 2)) * factor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 LoadTops(ulong* words, int shift)
    {
        Vector512<long> low = Vector512.Load((long*)words), high = Vector512.Load((long*)words + 8);
        Vector512<int> order = shift == 0 ? Vector512.CreateSequence(0, 2) : Vector512.CreateSequence(1, 2);
        Vector512<int> halves = Avx512F.IsSupported
            ? Avx512F.PermuteVar16x32x2(low.AsInt32(), order, high.AsInt32())
            : Vector512.Narrow(low >>> shift, high >>> shift);
        return new(Vector512.ConvertToSingle(halves >>> 8));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(float* target, Singles512 a) => a.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreCounts(double* target, Singles512 a)
    {
        Vector512<float> counts = Vector512.ConvertToSingle(Bits(a));
        Vector512.WidenLower(counts).Store(target);
        Vector512.WidenUpper(counts).Store(target + (Count / 2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 MultiplyAdd(Singles512 a, Singles512 b, Singles512 c) =>
        new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 ScaleByBits(Singles512 a, Singles512 power) => From(Bits(a) + (Bits(power) << 23));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 MinBits(Singles512 a, Singles512 b) => From(Vector512.Min(Bits(a), Bits(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Below(Singles512 a, Singles512 b) => new(Vector512.LessThan(a.lanes, b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Signs(Singles512 a) => (uint)a.lanes.ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Bits(Singles512 a) => a.lanes.As<float, int>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Singles512 From(Vector512<int> bits) => new(bits.As<int, float>());
}
