using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FitWave.Numerics;

namespace FitWave.Simd;

/// <summary>Lists and pairs sexual gametes. A gamete moves as one short vector, whatever the width of the other kernels.</summary>
internal static unsafe class GameteKernels
{
    /// <summary>Fills the list with as many gametes of each parent as its amount says.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void List(in CloneSpans parents, Span<Gamete> gametes)
    {
        fixed (double* counts = parents.Amounts, fitness = parents.Fitness)
        fixed (long* rows = parents.Rows)
        fixed (Gamete* first = gametes)
        {
            var next = (Vector128<long>*)first;
            Vector128<long>* end = next + gametes.Length;
            for (nint i = 0, length = parents.Amounts.Length; i < length; i++)
            {
                var gamete = Vector128.Create(((long*)fitness)[i], rows[i]);
                nint count = (nint)double.ConvertToIntegerNative<long>(counts[i]);
                if (count <= 4 && next + 4 <= end)
                {
                    // Four copies whatever the count, to spare a mispredicted loop; the next parent overwrites the surplus.
                    next[0] = gamete;
                    next[1] = gamete;
                    next[2] = gamete;
                    next[3] = gamete;
                }
                else
                {
                    for (nint copy = 0; copy < count; copy++)
                        next[copy] = gamete;
                }

                next += count;
            }
        }
    }

    /// <summary>
    /// Makes each two neighbours a uniformly random pair, and leaves a random gamete last if their number is odd. Each gamete in turn
    /// picks its partner from the rest, which takes half the swaps of a shuffle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pair(Span<Gamete> gametes, ref RandomStream stream)
    {
        RandomStream random = stream;
        fixed (Gamete* first = gametes)
        {
            var all = (Vector128<long>*)first;
            int paired = gametes.Length & ~1;
            if (paired < gametes.Length)
                Swap(all + paired, all + random.NextIndex(gametes.Length));
            for (int partner = 1; partner < paired; partner += 2)
                Swap(all + partner, all + partner + random.NextIndex(paired - partner));
        }

        stream = random;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap(Vector128<long>* a, Vector128<long>* b) => (*a, *b) = (*b, *a);
}
