using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Buffers that start on a cache line, since a vector that straddles two lines costs twice as much to load or store.</summary>
internal static unsafe class Aligned
{
    public static Memory<T> Allocate<T>(int length)
        where T : unmanaged
    {
        // The spare line at the end keeps another thread's data out of the last one.
        T[] array = GC.AllocateArray<T>(length + (128 / sizeof(T)), pinned: true);
        return array.AsMemory((int)(-(nint)Unsafe.AsPointer(ref array[0]) & 63) / sizeof(T), length);
    }
}
