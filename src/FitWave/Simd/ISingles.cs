namespace FitWave.Simd;

/// <summary>
/// A vector of 32-bit lanes, read as single-precision numbers by the arithmetic operators and as integers by the rest.
/// Unlike those of <see cref="ILanes{T}"/>, its roundings depend on the processor, so it may only estimate.
/// </summary>
internal unsafe interface ISingles<T>
    where T : unmanaged, ISingles<T>
{
    static abstract int Count { get; }

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T Of(float value);

    static abstract T OfBits(int bits);

    static abstract T Load(float* source);

    /// <summary>Doubles, times a factor.</summary>
    static abstract T LoadScaled(double* source, double factor);

    /// <summary>The top 24 bits of half of each of some <see cref="HalfWords"/>, as numbers.</summary>
    static abstract T LoadTops(ulong* words, int shift);

    static abstract void Store(float* target, T a);

    /// <summary>Stores integer lanes as doubles.</summary>
    static abstract void StoreCounts(double* target, T a);

    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>Multiplies by 2 to the power of the integer in the low nine bits of <paramref name="power"/>.</summary>
    static abstract T ScaleByBits(T a, T power);

    /// <summary>The lesser of two integers.</summary>
    static abstract T MinBits(T a, T b);

    /// <summary>All ones in the lanes where a &lt; b.</summary>
    static abstract T Below(T a, T b);

    /// <summary>The sign bit of each lane, the first lane lowest.</summary>
    static abstract uint Signs(T a);
}
