using System.Numerics;
using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Kernels over the columns of the list of clones.</summary>
internal static unsafe class SelectionKernels<T>
    where T : unmanaged, ILanes<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>e^x for |x| up to 700, to within two units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp(T x)
    {
        // Adding 1.5·2^52 rounds x/ln 2 to a whole k, held in the low bits. Then e^x = 2^k e^t, with |t| ≤ ln 2 / 2.
        T shifted = (x * T.Of(1.4426950408889634)) + T.Of(6755399441055744.0), k = shifted - T.Of(6755399441055744.0);
        T t = x - (k * T.Of(0.6931471803691238)) - (k * T.Of(1.9082149292705877e-10)), t2 = t * t, t4 = t2 * t2;
        T low = T.Of(1.0 / 2) + (t * T.Of(1.0 / 6)) + (t2 * (T.Of(1.0 / 24) + (t * T.Of(1.0 / 120))));
        T middle = T.Of(1.0 / 720) + (t * T.Of(1.0 / 5040)) + (t2 * (T.Of(1.0 / 40320) + (t * T.Of(1.0 / 362880))));
        T high = T.Of(1.0 / 3628800) + (t * T.Of(1.0 / 39916800)) + (t2 * T.Of(1.0 / 479001600));
        return T.AddBits(T.Of(1) + (t + (t2 * (low + (t4 * (middle + (t4 * high)))))), shifted << 52);
    }

    /// <summary>
    /// Sets each weight to count·e^(scale·(fitness − reference)), and returns the moments.
    /// Exponents are clamped to [−700, 600]; the caller moves the reference long before that matters.
    /// </summary>
    [MethodImpl(Hot)]
    public static Moments Weigh(ReadOnlySpan<double> counts, ReadOnlySpan<double> fitness, double reference, double scale, Span<double> weights)
    {
        const int Lanes = Kernels.FixedLanes;
        double* sums = stackalloc double[4 * Lanes];
        fixed (double* count = counts, z = fitness, weight = weights)
        {
            Exponentiate(count, z, reference, scale, weight, counts.Length);
            for (int lane = 0; lane < Lanes; lane += T.Count)
            {
                T zeroth = default, first = default, second = default, total = default, centre = T.Of(reference);
                for (nint i = lane; i < counts.Length; i += Lanes)
                {
                    T n = T.Load(count + i), d = T.Load(z + i) - centre, nd = n * d;
                    zeroth += n;
                    first += nd;
                    second += nd * d;
                    total += T.Load(weight + i);
                }

                T.Store(sums + lane, zeroth);
                T.Store(sums + Lanes + lane, first);
                T.Store(sums + (2 * Lanes) + lane, second);
                T.Store(sums + (3 * Lanes) + lane, total);
            }
        }

        return new(SumLanes(sums), SumLanes(sums + Lanes), SumLanes(sums + (2 * Lanes)), SumLanes(sums + (3 * Lanes)));
    }

    /// <summary>Sets each count to weight·factor.</summary>
    [MethodImpl(Hot)]
    public static void Scale(ReadOnlySpan<double> weights, double factor, Span<double> counts)
    {
        fixed (double* weight = weights, count = counts)
        {
            for (nint i = 0; i < weights.Length; i += T.Count)
                T.Store(count + i, T.Load(weight + i) * T.Of(factor));
        }
    }

    /// <summary>
    /// Packs the clones with asexual gametes to the front of their own columns, and lists the parents and the rows of the dead, all in order.
    /// Draws past <paramref name="length"/> must be 0; those places come last among the dead.
    /// </summary>
    [MethodImpl(Hot)]
    public static Tally Sift(in SiftSpans spans, int length)
    {
        (int parents, long sexual) = Pack(spans.Sexual, spans.Fitness, spans.Rows, spans.ParentCounts, spans.ParentFitness, spans.ParentRows, length);
        fixed (double* draw = spans.Asexual)
        fixed (long* row = spans.Rows, deadRows = spans.DeadRows)
        {
            long* dead = deadRows;
            for (nint i = 0; i < length; i += T.Count)
            {
                uint keep = T.Signs(T.Below(T.Load(draw + i), T.Of(1)));
                T.Store(dead, T.Compress(T.Load(row + i), keep));
                dead += BitOperations.PopCount(keep);
            }
        }

        (int survivors, long asexual) = Pack(spans.Asexual, spans.Fitness, spans.Rows, spans.Counts, spans.Fitness, spans.Rows, length);
        return new(survivors, parents, asexual, sexual);
    }

    [MethodImpl(Hot)]
    private static (int Clones, long Total) Pack(
        ReadOnlySpan<double> draws, Span<double> fitness, Span<long> rows, Span<double> keptDraws, Span<double> keptFitness, Span<long> keptRows, int length)
    {
        fixed (double* draw = draws, z = fitness, keptDraw = keptDraws, keptZ = keptFitness)
        fixed (long* row = rows, keptRow = keptRows)
        {
            nint kept = 0;
            T total = default;
            for (nint i = 0; i < length; i += T.Count)
            {
                T n = T.Load(draw + i);
                uint keep = T.Signs(T.Below(default, n));
                T.Store(keptDraw + kept, T.Compress(n, keep));
                T.Store(keptZ + kept, T.Compress(T.Load(z + i), keep));
                T.Store(keptRow + kept, T.Compress(T.Load(row + i), keep));
                kept += BitOperations.PopCount(keep);
                total += n;
            }

            // Whole numbers below 2^52 add exactly in any order, and adding 2^52 puts them in the low bits.
            T offset = T.Of(1L << 52);
            return ((int)kept, (long)T.SumBits((total + offset) ^ offset));
        }
    }

    [MethodImpl(Hot)]
    private static void Exponentiate(double* count, double* z, double reference, double scale, double* weight, nint length)
    {
        T centre = T.Of(reference), factor = T.Of(scale);
        for (nint i = 0; i < length; i += T.Count)
            T.Store(weight + i, T.Load(count + i) * Exp(T.Clamp((T.Load(z + i) - centre) * factor, T.Of(-700), T.Of(600))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumLanes(double* x) => x[0] + x[1] + (x[2] + x[3]) + (x[4] + x[5] + (x[6] + x[7]));
}
