using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>For each set of lanes to keep, the permutation that moves them to the front.</summary>
internal static unsafe class LaneOrders
{
    /// <summary>AVX2 permutes 32-bit halves, so each entry names both halves of its lane.</summary>
    public static readonly ulong[] OfFourInHalves = [.. Orders(4).Select(lane => (2 * (ulong)lane) | (((2 * (ulong)lane) + 1) << 32))];

    /// <summary>The orders of eight lanes, two 32-bit numbers to a word.</summary>
    public static readonly ulong[] OfEight = GC.AllocateArray<ulong>(4 << 8, pinned: true);

    static LaneOrders()
    {
        foreach ((int index, int lane) in Orders(8).Index())
            Indices[index] = lane;
    }

    /// <summary>The numbers of <see cref="OfEight"/>, which never move.</summary>
    public static int* Indices
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (int*)Unsafe.AsPointer(ref OfEight[0]);
    }

    private static IEnumerable<int> Orders(int lanes) =>
        Enumerable.Range(0, 1 << lanes).SelectMany(keep => Enumerable.Range(0, lanes).OrderBy(lane => (~keep >> lane) & 1));
}
