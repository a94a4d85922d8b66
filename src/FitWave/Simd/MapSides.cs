using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FitWave.Simd;

/// <summary>A place on the map: its chromosome, and its distance from the start of the first chromosome in 2^−31 of the whole map.</summary>
internal readonly record struct MapPoint(int Chromosome, int Distance)
{
    /// <summary>The largest 32-bit distance of a crossover that does not lie after it.</summary>
    public uint Limit => (2 * (uint)Distance) + 1;

    public long Order => ((long)Distance << 32) | (uint)Chromosome;
}

/// <summary>The outcomes of a batch of meioses on a map.</summary>
/// <param name="Distances">Those of the crossovers, mating by mating, followed by <see cref="MapSides.Overrun"/> that are ignored.</param>
/// <param name="Starts">Where each mating's crossovers start, and where the last end.</param>
/// <param name="Sides">For each mating and chromosome, the parity of the switches at the starts of the later chromosomes.</param>
/// <param name="Chromosomes">Their number.</param>
internal sealed record Meioses(ulong[] Distances, int[] Starts, byte[] Sides, int Chromosomes);

/// <summary>
/// A site swaps if an odd number of switches lie after its point. The first sixteen crossovers are compared at once, since a loop over them
/// would end unpredictably.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal ref struct MapSides(Meioses meioses, ReadOnlySpan<MapPoint> points) : ISides
{
    public const int Overrun = 16;
    private readonly ref MapPoint firstPoint = ref MemoryMarshal.GetReference(points);
    private ref uint distances;
    private ref byte sides;
    private Vector256<uint> low, high;
    private int count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int mating)
    {
        ref int start = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(meioses.Starts), mating);
        count = Unsafe.Add(ref start, 1) - start;
        distances = ref Unsafe.Add(ref Unsafe.As<ulong, uint>(ref MemoryMarshal.GetArrayDataReference(meioses.Distances)), start);
        sides = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(meioses.Sides), mating * meioses.Chromosomes);
        var counts = Vector256.Create(count);
        low = Vector256.LoadUnsafe(ref distances) & Vector256.GreaterThan(counts, Vector256<int>.Indices).AsUInt32();
        high = Vector256.LoadUnsafe(ref distances, 8) & Vector256.GreaterThan(counts, Vector256.CreateSequence(8, 1)).AsUInt32();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly nint SideOf(nint site)
    {
        ref MapPoint point = ref Unsafe.Add(ref firstPoint, site);
        uint limit = point.Limit;
        var limits = Vector256.Create(limit);
        uint odd = (Vector256.GreaterThan(low, limits) ^ Vector256.GreaterThan(high, limits)).ExtractMostSignificantBits();
        int switches = BitOperations.PopCount(odd);
        for (int i = Overrun; i < count; i++)
            switches += Unsafe.Add(ref distances, i) > limit ? 1 : 0;
        return switches + Unsafe.Add(ref sides, point.Chromosome);
    }
}
