using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Notes what a crossing kernel needs for the offspring's scores, while their bits are at hand.</summary>
internal interface ITally<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Takes some words of the first offspring, and the bits in which they differ from its mother's.</summary>
    void Take(nint word, T first, T changed);

    void EndPair();
}

/// <summary>Counts the alleles of each first offspring.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct AlleleTally<T>(double* counts) : ITally<T>
    where T : unmanaged, ILanes<T>
{
    private double* next = counts;
    private T count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(nint word, T first, T changed) => count = T.AddBits(count, T.CountBits(first));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndPair()
    {
        *next = (long)T.SumBits(count);
        next++;
        count = default;
    }
}

/// <summary>Keeps the selected alleles that each first offspring gains and loses, for <see cref="EffectKernels"/>.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct ChangeTally<T>(ulong* changes, int* room, ulong* selected, nint width) : ITally<T>
    where T : unmanaged, ILanes<T>
{
    public IndexList List = new(room);
    private nint start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(nint word, T first, T changed)
    {
        changed &= T.Load(selected + word);
        T gained = changed & first, lost = changed ^ gained;
        nint place = start + word;
        T.Store(changes + place, gained);
        List.Add(place, T.NotZero(gained));
        place += width;
        T.Store(changes + place, lost);
        List.Add(place, T.NotZero(lost));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndPair() => start += 2 * width;
}
