using System.Numerics;
using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Sums unequal effects over the columns that matings swap.</summary>
internal static unsafe class EffectKernels<T>
    where T : unmanaged, ILanes<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    // Each mating has this many partial sums, so that the additions seldom wait for each other.
    private const int Sums = 4;
    private const int Line = RowStore.ChunkWords;
    private static readonly ulong[] FirstTags = [.. Enumerable.Range(0, Line).Select(word => (ulong)word << 32)];

    /// <summary>
    /// For each mask, sums the effects that the first offspring gains over its mother. A loop over the bits of each word would end
    /// unpredictably. So the words with a change are listed, and each pass over the list takes one bit from each and drops the spent ones.
    /// The scratch space must be four times as long as the masks, and three cache lines more.
    /// </summary>
    [MethodImpl(Hot)]
    public static void SumSwapped(
        RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<ulong> masks, in ColumnEffects effects, Span<ulong> scratch, Span<double> gains)
    {
        fixed (ulong* list = scratch)
        fixed (double* signed = effects.Signed)
        {
            // The list has three columns: the changed bits, the mother's word, and a tag with the word's number above the mating's first sum.
            nint column = masks.Length + Line;
            double* sums = (double*)(list + (3 * column));
            new Span<double>(sums, Sums * gains.Length).Clear();
            nint length = ListChanges(rows, parents[..(2 * gains.Length)], masks, effects.Selected, list, column);
            while (length > 0)
                length = TakeLowestBits(list, list + column, list + (2 * column), length, signed, sums);
            for (int pair = 0; pair < gains.Length; pair++, sums += Sums)
                gains[pair] = sums[0] + sums[1] + (sums[2] + sums[3]);
        }
    }

    [MethodImpl(Hot)]
    private static nint ListChanges(RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<ulong> masks, ulong[] selected, ulong* list, nint column)
    {
        ulong* start = rows.Start, next = list;
        nint words = rows.Words, stride = (nint)rows.Stride;
        fixed (ulong* allMasks = masks, matter = selected, orders = T.Orders, firstTags = FirstTags)
        fixed (Gamete* parent = parents)
        {
            T belowSign = T.Below(default, T.Of(1)) >>> 1, nextWords = T.Of(BitConverter.UInt64BitsToDouble((ulong)T.Count << 32));
            T nextPair = T.Of(BitConverter.UInt64BitsToDouble(Sums)), pairTags = T.Load(firstTags);
            for (nint pair = 0, pairs = parents.Length / 2; pair < pairs; pair++)
            {
                ulong* mother = start + (parent[2 * pair].Row * stride), father = start + (parent[(2 * pair) + 1].Row * stride);
                ulong* mask = allMasks + (pair * words);
                T tags = pairTags;
                for (nint word = 0; word < words; word += T.Count)
                {
                    T had = T.Load(mother + word), bits = (had ^ T.Load(father + word)) & T.Load(mask + word) & T.Load(matter + word);
                    uint keep = T.Signs(bits | T.AddBits(bits, belowSign));
                    T order = T.OrderFor(keep, orders);
                    T.Store(next, T.Permute(bits, order));
                    T.Store(next + column, T.Permute(had, order));
                    T.Store(next + (2 * column), T.Permute(tags, order));
                    next += BitOperations.PopCount(keep);
                    tags = T.AddBits(tags, nextWords);
                }

                pairTags = T.AddBits(pairTags, nextPair);
            }
        }

        return (nint)(next - list);
    }

    [MethodImpl(Hot)]
    private static nint TakeLowestBits(ulong* changed, ulong* had, ulong* tags, nint length, double* effects, double* sums)
    {
        nint kept = 0;
        for (nint i = 0; i < length; i++)
        {
            ulong bits = changed[i], mother = had[i], tag = tags[i], word = tag >> 32;
            int bit = BitOperations.TrailingZeroCount(bits);
            sums[(uint)tag + (word % Sums)] += effects[(128 * word) + (2 * (ulong)(uint)bit) + ((mother >> bit) & 1)];
            bits &= bits - 1;
            changed[kept] = bits;
            had[kept] = mother;
            tags[kept] = tag;
            kept += bits != 0 ? 1 : 0;
        }

        return kept;
    }
}
