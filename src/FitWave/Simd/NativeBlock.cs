using System.Runtime.InteropServices;

namespace FitWave.Simd;

/// <summary>
/// Native memory that starts on a cache line and grows without a second copy of itself.
/// On Linux a large block lies in huge pages, which spare a page walk on most reads at random.
/// </summary>
internal sealed unsafe partial class NativeBlock : IDisposable
{
    private const nuint Line = 64, LargestPage = 1 << 16, HugePage = 1 << 21;

    // PROT_READ | PROT_WRITE; MAP_PRIVATE | MAP_ANONYMOUS; MREMAP_MAYMOVE; MREMAP_FIXED; MADV_HUGEPAGE.
    private const int ReadWrite = 3, Anonymous = 0x22, MayMove = 1, Fixed = 2, WantHugePages = 14;
    private static readonly nuint Failed = nuint.MaxValue;
    private void* heap;
    private nuint mappedBytes;

    ~NativeBlock() => Free();

    public ulong* Start { get; private set; }

    /// <summary>Changes the size, keeping the first <paramref name="keptBytes"/>. The block may move.</summary>
    /// <exception cref="OutOfMemoryException">The system has no room; the block is then unchanged.</exception>
    public void Resize(nuint bytes, nuint keptBytes)
    {
        if (mappedBytes == 0 && (bytes < 2 * HugePage || !OperatingSystem.IsLinux()))
        {
            nint offset = (nint)Start - (nint)heap;
            heap = NativeMemory.Realloc(heap, bytes + Line);
            Start = (ulong*)RoundUp((nuint)heap, Line);
            if ((byte*)Start != (byte*)heap + offset)
                NativeMemory.Copy((byte*)heap + offset, Start, keptBytes);
            return;
        }

        nuint length = RoundUp(nuint.Max(bytes, 1), LargestPage);
        if (mappedBytes == 0)
            LeaveHeap(length, keptBytes);
        else
            Remap(length);
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private static nuint RoundUp(nuint value, nuint unit) => (value + unit - 1) & ~(unit - 1);

    private static nuint Checked(nuint address) => address != Failed ? address : throw new InsufficientMemoryException();

    // The kernel breaks up huge pages that move to an address which is no multiple of their size, as realloc lets them.
    private static nuint MoveAligned(nuint address, nuint oldLength, nuint length)
    {
        nuint room = Map(0, length + HugePage, 0, Anonymous, -1, 0);
        if (room == Failed)
            return Remap(address, oldLength, length, MayMove, 0);
        nuint target = RoundUp(room, HugePage), moved = Remap(address, oldLength, length, MayMove | Fixed, target);
        if (target > room)
            _ = Unmap(room, target - room);
        _ = Unmap(target + length, room + HugePage - target);

        // After a failure the target may be free already, and so another thread's by now. It is left, and holds no memory.
        return moved != Failed ? moved : Remap(address, oldLength, length, MayMove, 0);
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nuint Map(nuint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "mremap")]
    private static partial nuint Remap(nuint address, nuint oldLength, nuint length, int flags, nuint target);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nuint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);

    private void LeaveHeap(nuint length, nuint keptBytes)
    {
        nuint first = Checked(Map(0, length, ReadWrite, Anonymous, -1, 0)), address = MoveAligned(first, length, length);
        address = address == Failed ? first : address;

        // A refusal costs only speed.
        _ = Advise(address, length, WantHugePages);
        NativeMemory.Copy(Start, (void*)address, keptBytes);
        Free();
        Start = (ulong*)address;
        mappedBytes = length;
    }

    private void Remap(nuint length)
    {
        Start = (ulong*)Checked(length <= mappedBytes ? Remap((nuint)Start, mappedBytes, length, 0, 0) : MoveAligned((nuint)Start, mappedBytes, length));
        mappedBytes = length;
    }

    private void Free()
    {
        if (mappedBytes > 0)
            _ = Unmap((nuint)Start, mappedBytes);
        NativeMemory.Free(heap);
        heap = null;
        Start = null;
        mappedBytes = 0;
    }
}
