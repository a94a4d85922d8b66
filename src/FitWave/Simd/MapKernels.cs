using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>
/// Turns crossovers into masks. Both kernels run over the crossovers of many matings at once, since a loop over those of one mating
/// would end unpredictably.
/// </summary>
internal static unsafe class MapKernels<T>
    where T : unmanaged, ILanes<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int Line = RowStore.ChunkWords;

    /// <summary>Finds the number of columns that lie before each distance.</summary>
    [MethodImpl(Hot)]
    public static void Rank(in ColumnGrid grid, ReadOnlySpan<uint> distances, Span<int> ranks)
    {
        int shift = grid.Shift;
        fixed (int* firstRanks = grid.FirstRanks, rankOf = ranks)
        fixed (uint* columns = grid.Distances, distanceOf = distances)
        {
            for (nint i = 0, length = distances.Length; i < length; i++)
            {
                uint distance = distanceOf[i];
                nint rank = firstRanks[distance >> shift];
                // A cell seldom holds more than one column, so the first step is taken without a branch.
                rank += columns[rank] < distance ? 1 : 0;
                while (columns[rank] < distance)
                    rank++;
                rankOf[i] = (int)rank;
            }
        }
    }

    /// <summary>
    /// For each two ranks, flips the columns that lie before just one of them in the mask of their owner. The nearest masks of the table
    /// do most of that, and the few columns between those and the ranks are flipped singly.
    /// </summary>
    [MethodImpl(Hot)]
    public static void SwitchSides(in PrefixMasks table, ReadOnlySpan<int> ranks, ReadOnlySpan<int> owners, Span<ulong> masks)
    {
        int half = (1 << table.SpacingBits) >> 1;
        fixed (ulong* prefixes = table.Masks.Span, all = masks)
        fixed (int* rank = ranks, owner = owners, columns = table.Columns)
        {
            FlipNearestMasks(prefixes, table.SpacingBits, rank, owner, owner + (ranks.Length / 2), all, table.Words);
            for (nint i = 0; half > 0 && i < ranks.Length; i++)
                FlipToNearestMask(all + ((nint)owner[i >> 1] * table.Words), columns, rank[i], half);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void FlipNearestMasks(ulong* prefixes, int spacing, int* rank, int* owner, int* lastOwner, ulong* masks, nint words)
    {
        int half = (1 << spacing) >> 1;
        for (; owner < lastOwner; owner++, rank += 2)
        {
            ulong* mask = masks + (*owner * words);
            ulong* first = prefixes + (((rank[0] + half) >> spacing) * words), second = prefixes + (((rank[1] + half) >> spacing) * words);
            for (nint word = 0; word < words; word += Line)
            {
                if (T.Count == 4)
                {
                    // Spelt out, since the compiler does not unroll it.
                    T.Store(mask + word, T.Load(mask + word) ^ T.Load(first + word) ^ T.Load(second + word));
                    T.Store(mask + word + 4, T.Load(mask + word + 4) ^ T.Load(first + word + 4) ^ T.Load(second + word + 4));
                    continue;
                }

                for (nint i = word; i < word + Line; i += T.Count)
                    T.Store(mask + i, T.Load(mask + i) ^ T.Load(first + i) ^ T.Load(second + i));
            }
        }
    }

    // A fixed number of flips, the surplus ones of nothing, spares a mispredicted loop.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FlipToNearestMask(ulong* mask, int* columns, int rank, int half)
    {
        int surplus = ((rank + half) & ((2 * half) - 1)) - half, below = surplus >> 31;
        int* column = columns + rank - (surplus & ~below);
        for (int i = 0, distance = (surplus ^ below) - below; i < half; i++)
            mask[column[i] >> 6] ^= (ulong)((uint)(i - distance) >> 31) << column[i];
    }
}
