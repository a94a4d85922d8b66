using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Two vectors as one. Their steps alternate, so that a processor has work while each waits for its last result.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Twice<T>(T low, T high) : ISingles<Twice<T>>
    where T : unmanaged, ISingles<T>
{
    private readonly T low = low, high = high;

    public static int Count
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 2 * T.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> operator -(Twice<T> a, Twice<T> b) => new(a.low - b.low, a.high - b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> operator *(Twice<T> a, Twice<T> b) => new(a.low * b.low, a.high * b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> operator &(Twice<T> a, Twice<T> b) => new(a.low & b.low, a.high & b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> operator |(Twice<T> a, Twice<T> b) => new(a.low | b.low, a.high | b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> Of(float value) => new(T.Of(value), T.Of(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> OfBits(int bits) => new(T.OfBits(bits), T.OfBits(bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> Load(float* source) => new(T.Load(source), T.Load(source + T.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> LoadScaled(double* source, double factor) =>
        new(T.LoadScaled(source, factor), T.LoadScaled(source + T.Count, factor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> LoadTops(ulong* words, int shift) => new(T.LoadTops(words, shift), T.LoadTops(words + T.Count, shift));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(float* target, Twice<T> a)
    {
        T.Store(target, a.low);
        T.Store(target + T.Count, a.high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreCounts(double* target, Twice<T> a)
    {
        T.StoreCounts(target, a.low);
        T.StoreCounts(target + T.Count, a.high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> MultiplyAdd(Twice<T> a, Twice<T> b, Twice<T> c) =>
        new(T.MultiplyAdd(a.low, b.low, c.low), T.MultiplyAdd(a.high, b.high, c.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> ScaleByBits(Twice<T> a, Twice<T> power) => new(T.ScaleByBits(a.low, power.low), T.ScaleByBits(a.high, power.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> MinBits(Twice<T> a, Twice<T> b) => new(T.MinBits(a.low, b.low), T.MinBits(a.high, b.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> Below(Twice<T> a, Twice<T> b) => new(T.Below(a.low, b.low), T.Below(a.high, b.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Signs(Twice<T> a) => T.Signs(a.low) | (T.Signs(a.high) << T.Count);
}
