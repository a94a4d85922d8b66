using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>The packets' genomes: each a row of bits for the common alleles, and a list, in no set order, of the rare ones.</summary>
internal sealed class PacketGenomes(Workspace work) : IDisposable
{
    private const int RowsFetchedAhead = 3;
    private long[] freeRows = [];
    private int[] siteOfColumn = [];
    private int freeCount;
    private long usedRows;

    public RowStore Store { get; } = new();

    /// <summary>The words of a row that hold columns. Any further ones are 0.</summary>
    public int Words { get; private set; }

    /// <summary>The site in each column; undefined where there is none.</summary>
    public Span<int> SiteOfColumn => siteOfColumn.AsSpan(0, 64 * Words);

    /// <summary>The most sites that a list can now hold.</summary>
    public int LongestList => (2 * Store.TailWords) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ulong> Bits(long row) => Store.Bits(row)[..Words];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> List(long row)
    {
        Span<int> tail = MemoryMarshal.Cast<uint, int>(Store.Tail(row));
        return tail.Slice(1, tail[0]);
    }

    /// <summary>Stores a genome, and returns its row. Like every change of shape, it invalidates spans of other rows.</summary>
    public long Add(ReadOnlySpan<ulong> bits, ReadOnlySpan<int> list)
    {
        if (freeCount == 0 && usedRows == Store.Capacity)
            Reshape(Workspace.WithHeadroom(usedRows), Words, LongestList);
        long row = freeCount > 0 ? freeRows[--freeCount] : usedRows++;
        if (freeCount >= RowsFetchedAhead)
            Store.Prefetch(freeRows[freeCount - RowsFetchedAhead]);
        Span<ulong> target = Store.Bits(row);
        bits.CopyTo(target);
        target[bits.Length..].Clear();
        SetList(row, list);
        return row;
    }

    public void SetList(long row, ReadOnlySpan<int> list)
    {
        if (list.Length > LongestList)
            Reshape(Store.Capacity, Words, list.Length + (list.Length / 4));
        Span<int> tail = MemoryMarshal.Cast<uint, int>(Store.Tail(row));
        tail[0] = list.Length;
        list.CopyTo(tail[1..]);
    }

    public void Free(ReadOnlySpan<long> rows)
    {
        work.Ensure(ref freeRows, freeCount + rows.Length);
        rows.CopyTo(freeRows.AsSpan(freeCount));
        freeCount += rows.Length;
    }

    /// <summary>Makes room in the rows for so many columns.</summary>
    public void Widen(int columns)
    {
        if (columns > 64 * Store.Words)
            Reshape(Store.Capacity, Workspace.BlocksOf(columns, 64), LongestList);
    }

    /// <summary>Makes the rows as wide as the sites' columns need, and notes the site in each.</summary>
    public void IndexColumns(ReadOnlySpan<int> columns)
    {
        int highest = -1;
        foreach (int column in columns)
            highest = Math.Max(highest, column);
        Words = (highest + 64) / 64;
        Widen(highest + 1);
        work.Ensure(ref siteOfColumn, 64 * Words);
        for (int site = 0; site < columns.Length; site++)
        {
            if (columns[site] >= 0)
                siteOfColumn[columns[site]] = site;
        }
    }

    public void Dispose() => Store.Dispose();

    private static int WholeLines(int words) => Math.Max(1, Workspace.BlocksOf(words, RowStore.ChunkWords)) * RowStore.ChunkWords;

    private void Reshape(long capacity, int words, int longestList)
    {
        int bitWords = Math.Max(Store.Words, WholeLines(words));
        int tailWords = WholeLines((longestList + 2) / 2);
        work.Account(Store.Bytes, capacity * (bitWords + tailWords) * sizeof(ulong));
        Store.Reshape(capacity, bitWords, tailWords, usedRows);
    }
}
