using System.Numerics;
using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Kernels over rows of bits.</summary>
internal static unsafe class RowKernels<T>
    where T : unmanaged, ILanes<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Writes the parents' rows to the offspring, swapped where the mask is set. Returns the number of bits set in the first.</summary>
    [MethodImpl(Hot)]
    public static long CrossAndCount(RowStore rows, in Family family, ReadOnlySpan<ulong> mask)
    {
        ulong* mother = rows.Address(family.Mother), father = rows.Address(family.Father);
        ulong* first = rows.Address(family.First), second = rows.Address(family.Second);
        T count = default;
        fixed (ulong* swap = mask)
        {
            for (nint i = 0; i < mask.Length; i += T.Count)
            {
                T a = T.Load(mother + i), b = T.Load(father + i), swapped = (a ^ b) & T.Load(swap + i);
                T.Store(first + i, a ^ swapped);
                T.Store(second + i, b ^ swapped);
                count = T.AddBits(count, T.CountBits(a ^ swapped));
            }
        }

        return (long)T.SumBits(count);
    }

    /// <summary>
    /// The same crossing, but returns the effects that the first offspring gains over its mother.
    /// <paramref name="effects"/> holds for each column its effect, then minus its effect; only <paramref name="selected"/> columns are visited.
    /// </summary>
    [MethodImpl(Hot)]
    public static double CrossAndWeigh(RowStore rows, in Family family, ReadOnlySpan<ulong> mask, ulong[] selected, double[] effects)
    {
        ulong* mother = rows.Address(family.Mother), father = rows.Address(family.Father);
        ulong* first = rows.Address(family.First), second = rows.Address(family.Second);
        double gain = 0;
        fixed (ulong* swap = mask, counted = selected)
        fixed (double* effect = effects)
        {
            for (nint i = 0; i < mask.Length; i += T.Count)
            {
                T a = T.Load(mother + i), b = T.Load(father + i), swapped = (a ^ b) & T.Load(swap + i);
                T.Store(first + i, a ^ swapped);
                T.Store(second + i, b ^ swapped);
            }

            // Added one at a time in the order of the columns, so that the sum does not depend on the width.
            for (nint i = 0; i < mask.Length; i++)
            {
                ulong had = mother[i];
                for (ulong changed = (had ^ father[i]) & swap[i] & counted[i]; changed != 0; changed &= changed - 1)
                {
                    int bit = BitOperations.TrailingZeroCount(changed);
                    gain += effect[(128 * i) + (2 * bit) + (nint)((had >> bit) & 1)];
                }
            }
        }

        return gain;
    }

    /// <summary>Sets the result to the XOR of the rows that start at the given offsets of the table.</summary>
    [MethodImpl(Hot)]
    public static void XorRows(ReadOnlySpan<ulong> table, ReadOnlySpan<int> offsets, Span<ulong> result)
    {
        fixed (ulong* rows = table, target = result)
        {
            nint i = 0;
            for (; i + (4 * T.Count) <= result.Length; i += 4 * T.Count)
            {
                T a = default, b = default, c = default, d = default;
                foreach (int offset in offsets)
                {
                    ulong* row = rows + offset + i;
                    a ^= T.Load(row);
                    b ^= T.Load(row + T.Count);
                    c ^= T.Load(row + (2 * T.Count));
                    d ^= T.Load(row + (3 * T.Count));
                }

                T.Store(target + i, a);
                T.Store(target + i + T.Count, b);
                T.Store(target + i + (2 * T.Count), c);
                T.Store(target + i + (3 * T.Count), d);
            }

            for (; i < result.Length; i += T.Count)
            {
                T a = default;
                foreach (int offset in offsets)
                    a ^= T.Load(rows + offset + i);
                T.Store(target + i, a);
            }
        }
    }

    /// <summary>ORs the given rows into <paramref name="any"/>, and ANDs them into <paramref name="all"/>.</summary>
    [MethodImpl(Hot)]
    public static void Survey(RowStore rows, ReadOnlySpan<long> which, Span<ulong> any, Span<ulong> all)
    {
        int last = which.Length - 1;
        fixed (ulong* some = any, every = all)
        {
            // Four rows a pass; repeating the last one changes nothing.
            for (int k = 0; k <= last; k += 4)
            {
                ulong* p = rows.Address(which[k]), q = rows.Address(which[Math.Min(k + 1, last)]);
                ulong* r = rows.Address(which[Math.Min(k + 2, last)]), s = rows.Address(which[Math.Min(k + 3, last)]);
                for (nint i = 0; i < any.Length; i += T.Count)
                {
                    T a = T.Load(p + i), b = T.Load(q + i), c = T.Load(r + i), d = T.Load(s + i);
                    T.Store(some + i, T.Load(some + i) | a | b | c | d);
                    T.Store(every + i, T.Load(every + i) & a & b & c & d);
                }
            }
        }
    }
}
