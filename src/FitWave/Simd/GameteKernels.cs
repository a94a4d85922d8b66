using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FitWave.Numerics;

namespace FitWave.Simd;

/// <summary>Lists and pairs sexual gametes. A gamete moves as one short vector, whatever the width of the other kernels.</summary>
internal static unsafe class GameteKernels
{
    /// <summary>Fills the list with so many gametes of the clone at each of some places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void List(in CloneSpans clones, ReadOnlySpan<int> places, ReadOnlySpan<double> amounts, Span<Gamete> gametes)
    {
        fixed (double* counts = amounts, fitness = clones.Fitness)
        fixed (long* rows = clones.Rows)
        fixed (int* place = places)
        fixed (Gamete* first = gametes)
        {
            var next = (Vector128<long>*)first;
            Vector128<long>* end = next + gametes.Length;
            for (nint i = 0, length = places.Length; i < length; i++)
            {
                nint clone = place[i], count = (nint)double.ConvertToIntegerNative<long>(counts[i]);
                var gamete = Vector128.Create(((long*)fitness)[clone], rows[clone]);
                if (count <= 4 && next + 4 <= end)
                {
                    // Four copies whatever the count, to spare a mispredicted loop; the next parent overwrites the surplus.
                    var twice = Vector256.Create(gamete);
                    twice.Store((long*)next);
                    twice.Store((long*)(next + 2));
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

    /// <summary>
    /// Sets the additive scores of complementary offspring, from what the first of each pair gains over its mother. Given a fixed score,
    /// the gains are its counts of alleles instead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Score(ReadOnlySpan<Gamete> parents, ReadOnlySpan<double> gains, double? fixedScore, Span<double> scores)
    {
        bool areCounts = fixedScore.HasValue;
        double start = fixedScore.GetValueOrDefault();
        fixed (Gamete* firstParent = parents)
        fixed (double* firstScore = scores)
        {
            Gamete* parent = firstParent;
            double* score = firstScore;
            foreach (double given in gains)
            {
                double mother = parent[0].Fitness, gain = areCounts ? start + given - mother : given;
                score[0] = mother + gain;
                score[1] = parent[1].Fitness - gain;
                parent += 2;
                score += 2;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap(Vector128<long>* a, Vector128<long>* b) => (*a, *b) = (*b, *a);
}
