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
    /// For each rank, flips all the columns before it in the mask of its owner. The nearest mask of the table does most of that, and the
    /// few columns between it and the rank are flipped singly.
    /// </summary>
    [MethodImpl(Hot)]
    public static void SwitchSides(in PrefixMasks table, ReadOnlySpan<int> ranks, ReadOnlySpan<int> owners, Span<ulong> masks)
    {
        int spacing = table.SpacingBits, half = (1 << spacing) >> 1;
        nint words = table.Words, count = ranks.Length, part = count / 2;
        fixed (ulong* prefixes = table.Masks.Span, all = masks)
        fixed (int* rank = ranks, owner = owners, columns = table.Columns)
        {
            // Neighbours mostly have the same owner, and would wait for each other's stores, so two distant ones go together.
            for (nint i = 0, j = part; i < part; i++, j++)
            {
                ulong* first = all + (owner[i] * words), firstPrefix = prefixes + (((rank[i] + half) >> spacing) * words);
                ulong* second = all + (owner[j] * words), secondPrefix = prefixes + (((rank[j] + half) >> spacing) * words);
                for (nint word = 0; word < words; word += Line)
                {
                    FlipLine(first + word, firstPrefix + word);
                    FlipLine(second + word, secondPrefix + word);
                }
            }

            for (nint word = 0, last = count - 1; count % 2 == 1 && word < words; word += Line)
                FlipLine(all + (owner[last] * words) + word, prefixes + (((rank[last] + half) >> spacing) * words) + word);
            for (nint i = 0; half > 0 && i < count; i++)
                FlipToNearestMask(all + (owner[i] * words), columns, rank[i], half);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FlipLine(ulong* mask, ulong* prefix)
    {
        if (T.Count == 4)
        {
            // Spelt out, since the compiler does not unroll it.
            T.Store(mask, T.Load(mask) ^ T.Load(prefix));
            T.Store(mask + 4, T.Load(mask + 4) ^ T.Load(prefix + 4));
            return;
        }

        for (nint i = 0; i < Line; i += T.Count)
            T.Store(mask + i, T.Load(mask + i) ^ T.Load(prefix + i));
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
