using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FitWave.Simd;

/// <summary>Lists the places of marked items, a vector of them at a time and without a branch.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct IndexList(int* room)
{
    /// <summary>So many places past the end of the list may be overwritten.</summary>
    public const int Overrun = 8;
    private readonly int* orders = LaneOrders.Indices;

    /// <summary>Just past the last place in the list.</summary>
    public int* End = room;

    /// <summary>Takes up to eight items from <paramref name="place"/> on, with a bit set for each that is marked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(nint place, nuint marks)
    {
        (Vector256.Create((int)place) + Vector256.Load(orders + (8 * marks))).Store(End);
        End += nuint.PopCount(marks);
    }
}
