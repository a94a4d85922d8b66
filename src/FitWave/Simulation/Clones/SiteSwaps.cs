using System.Numerics;
using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// Finds who takes part in swaps of single sites. At a site, the individuals are of two kinds: those that differ from the consensus,
/// and the others. A swap that changes anything takes one of each, at random. All sites are served by one walk along the clones.
/// </summary>
internal sealed class SiteSwaps(Workspace work, CloneList clones, Genomes genomes, AlleleCounts counts, SiteFlips flips)
{
    // The words that have a column with swaps, and those columns.
    private (int Word, ulong Bits)[] active = [];
    private int activeCount;
    private Cursor[] cursors = [];

    public void Clear()
    {
        activeCount = 0;
        work.Ensure(ref active, genomes.WordsInUse);
        work.Ensure(ref cursors, genomes.Columns.Extent);
    }

    /// <summary>
    /// Draws the partners of so many swaps among so many individuals, and adds a waiting flip for each, with its rank within its kind.
    /// Columns must come in ascending order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int column, long swaps, long size, ref RandomStream random)
    {
        int first = flips.Waiting;
        int middle = first + (int)swaps;
        Span<long> ranks = flips.AddWaiting(column, 2 * swaps);
        long differing = (long)counts.Differing(column);
        random.ChooseInOrder(differing, ranks[..(int)swaps]);
        random.ChooseInOrder(size - differing, ranks[(int)swaps..]);
        cursors[column] = new Cursor { NextDiffering = first, DifferingEnd = middle, NextOther = middle, OthersEnd = flips.Waiting };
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
        Span<long> individuals = flips.Individuals;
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
