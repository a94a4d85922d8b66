using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FitWave.Simd;

/// <summary>The crossovers of one mating. The first sixteen are compared at once, since a loop over them would end unpredictably.</summary>
internal readonly ref struct Crossovers
{
    /// <summary>How many distances may be read, and ignored, past the last.</summary>
    public const int Overrun = 16;
    private readonly Vector256<uint> low, high;
    private readonly ReadOnlySpan<uint> rest;

    /// <summary>Takes so many from the start of the distances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Crossovers(ReadOnlySpan<uint> distances, int count)
    {
        ReadOnlySpan<uint> first = distances[..Overrun];
        Vector256<int> left = Vector256.Create(count) - Vector256<int>.Indices;
        low = Vector256.Create(first) & Vector256.GreaterThan(left, Vector256<int>.Zero).AsUInt32();
        high = Vector256.Create(first[8..]) & Vector256.GreaterThan(left, Vector256.Create(8)).AsUInt32();
        rest = count > Overrun ? distances[Overrun..count] : [];
    }

    /// <summary>1 if an odd number of them lie beyond the limit, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ParityAbove(uint limit)
    {
        var limits = Vector256.Create(limit);
        int count = BitOperations.PopCount((Vector256.GreaterThan(low, limits) ^ Vector256.GreaterThan(high, limits)).ExtractMostSignificantBits());
        foreach (uint distance in rest)
            count += distance > limit ? 1 : 0;
        return count & 1;
    }
}
