using System.Numerics;
using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// Finds who takes part in swaps of single sites. At a site, the individuals are of two kinds: those that differ from the consensus,
/// and the others. A swap that changes anything takes one of each, at random. All sites are served by one walk along the clones.
/// </summary>
internal sealed class SiteSwaps(Workspace work, CloneList clones, Genomes genomes, AlleleCounts counts)
{
    // The words that have a column with swaps, and those columns.
    private (int Word, ulong Bits)[] active = [];
    private int activeCount;
    private Cursor[] cursors = [];

    // For each allele that changes, its column, and its individual: first as a rank within its kind, and then as a number among all.
    private int[] columns = [];
    private long[] individuals = [];

    /// <summary>The alleles that change: two for each swap.</summary>
    public int Count { get; private set; }

    /// <summary>After <see cref="Locate"/>, the individual of each change, numbered clone by clone, in ascending order.</summary>
    public ReadOnlySpan<long> Individuals => individuals.AsSpan(0, Count);

    public ReadOnlySpan<int> Columns => columns.AsSpan(0, Count);

    public void Clear()
    {
        Count = 0;
        activeCount = 0;
        work.Ensure(ref active, genomes.WordsInUse);
        work.Ensure(ref cursors, genomes.Columns.Extent);
    }

    /// <summary>Draws the partners of so many swaps among so many individuals. Columns must come in ascending order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int column, long swaps, long size, ref RandomStream random)
    {
        work.Ensure(ref individuals, Count + (2 * swaps));
        work.Ensure(ref columns, Count + (2 * swaps));
        int middle = Count + (int)swaps;
        int end = middle + (int)swaps;
        long differing = (long)counts.Differing(column);
        random.ChooseInOrder(differing, individuals.AsSpan(Count..middle));
        random.ChooseInOrder(size - differing, individuals.AsSpan(middle..end));
        columns.AsSpan(Count..end).Fill(column);
        cursors[column] = new Cursor { NextDiffering = Count, DifferingEnd = middle, NextOther = middle, OthersEnd = end };
        Count = end;
        if (activeCount == 0 || active[activeCount - 1].Word != column >> 6)
            active[activeCount++] = (column >> 6, 0);
        active[activeCount - 1].Bits |= 1ul << column;
    }

    /// <summary>Turns the ranks into individuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Locate()
    {
        ReadOnlySpan<(int Word, ulong Bits)> masks = active.AsSpan(0, activeCount);
        ReadOnlySpan<ulong> consensus = counts.Consensus;
        Span<Cursor> sites = cursors;
        long before = 0;
        for (int clone = 0; clone < clones.Length; clone++)
        {
            long count = (long)clones.Counts[clone];
            ReadOnlySpan<ulong> bits = genomes.Rows.Bits(clones.Rows[clone]);
            foreach ((int word, ulong mask) in masks)
            {
                for (ulong odd = (bits[word] ^ consensus[word]) & mask; odd != 0; odd &= odd - 1)
                    Pass(ref sites[(64 * word) + BitOperations.TrailingZeroCount(odd)], before, count);
            }

            before += count;
        }

        foreach ((int word, ulong mask) in masks)
        {
            for (ulong left = mask; left != 0; left &= left - 1)
                Pass(ref sites[(64 * word) + BitOperations.TrailingZeroCount(left)], before, count: 0);
        }

        individuals.AsSpan(0, Count).Sort(columns.AsSpan(0, Count));
    }

    // Passes a clone that differs at a site, and with it all the others since the last such clone.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pass(ref Cursor cursor, long before, long count)
    {
        long others = before - cursor.Differing;
        cursor.Differing += count;
        if (others > cursor.OtherRank | cursor.Differing > cursor.DifferingRank)
            Reach(ref cursor, others, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reach(ref Cursor cursor, long others, long count)
    {
        cursor.OtherRank = Number(ref cursor.NextOther, cursor.OthersEnd, passed: others, otherKind: cursor.Differing - count);
        cursor.DifferingRank = Number(ref cursor.NextDiffering, cursor.DifferingEnd, passed: cursor.Differing, otherKind: others);
    }

    // Numbers the ranks that have been passed, by adding those of the other kind before them. Returns the next rank.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Number(ref int next, int end, long passed, long otherKind)
    {
        for (; next < end && individuals[next] < passed; next++)
            individuals[next] += otherKind;
        return next < end ? individuals[next] : long.MaxValue;
    }

    /// <summary>How far the walk has come at one site.</summary>
    private struct Cursor
    {
        /// <summary>The differing individuals that have been passed.</summary>
        public long Differing;

        /// <summary>No rank of each kind below these is waiting.</summary>
        public long DifferingRank, OtherRank;

        /// <summary>Where the ranks of each kind lie that are still to be reached.</summary>
        public int NextDiffering, DifferingEnd, NextOther, OthersEnd;
    }
}
