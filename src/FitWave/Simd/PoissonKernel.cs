using System.Numerics;
using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Simd;

/// <summary>
/// Poisson numbers of mean weight·factor: small means by inversion of one word of random bits, large ones in order from a stream.
/// <see cref="DrawOne"/> defines the result. Vectors of single precision find it faster, and hand back the few draws that their rounding
/// could change.
/// </summary>
internal static unsafe class PoissonKernel
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    // From this mean upwards, one scalar rejection sample is cheaper than keeping a whole vector waiting.
    private const float InversionBelow = 64;

    // Far beyond any real draw by inversion: a lane gets here only if rounding left it above the sum of all terms.
    private const int MostTerms = 200;

    // Bounds the error of a sum of terms in single precision: each of up to 120 terms adds three roundings of 2^−24.
    private const float Doubt = 1f / (1 << 15);
    private const int Chunk = 256;
    private static readonly float[] Reciprocals = [.. Enumerable.Range(1, MostTerms).Select(k => 1f / k)];

    /// <summary>Whether the processor has vectors, two of which fit in <see cref="Kernels.Padding"/>.</summary>
    public static bool HasVectors => Vector.IsHardwareAccelerated && 2 * Vector<float>.Count <= Kernels.Padding;

    public static void DrawPlainly(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<ulong> bits, Span<double> draws, ref RandomStream random)
    {
        for (int i = 0; i < weights.Length; i++)
            draws[i] = DrawOne(weights[i] * factor, bits[i], ref random);
    }

    [MethodImpl(Hot)]
    [SkipLocalsInit]
    public static void Draw(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<ulong> bits, Span<double> draws, ref RandomStream random)
    {
        float* means = stackalloc float[3 * Chunk];
        int* list = stackalloc int[Chunk];
        float* terms = means + Chunk, levels = terms + Chunk;
        fixed (double* allWeights = weights, allDraws = draws)
        fixed (ulong* allWords = bits)
        {
            for (int start = 0; start < weights.Length; start += Chunk)
            {
                int length = Math.Min(Chunk, weights.Length - start);
                double* weight = allWeights + start, draw = allDraws + start;
                ulong* words = allWords + start;
                // Apart from the inversion, whose mispredicted exits would stall them, the exponentials overlap.
                Prepare(weight, factor, words, means, terms, levels, length);
                int doubtful = ListDoubtful(Invert(means, terms, levels, draw, length), draw, list);
                foreach (int i in new Span<int>(list, doubtful))
                    draw[i] = DrawOne(weight[i] * factor, words[i], ref random);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ListDoubtful(uint groups, double* draw, int* list)
    {
        int count = 0;
        for (; groups != 0; groups &= groups - 1)
        {
            for (int i = Kernels.Padding * BitOperations.TrailingZeroCount(groups), end = i + Kernels.Padding; i < end; i++)
            {
                list[count] = i;
                count += (int)(((ulong*)draw)[i] >> 63);
            }
        }

        return count;
    }

    [MethodImpl(Hot)]
    private static double DrawOne(double mean, ulong word, ref RandomStream random)
    {
        if (mean < InversionBelow)
        {
            double term = SelectionKernels<Lanes64>.Exp(Lanes64.Of(-mean)).Value, level = (long)(word >> 12) * (1.0 / (1L << 52));
            for (int k = 0; k < MostTerms; k++)
            {
                level -= term;
                if (level < 0)
                    return k;
                term *= mean * (1.0 / (k + 1));
            }
        }

        return random.Poisson(mean);
    }

    // Sets each mean, its first term, and the uniform level less that term and the doubt. A large mean gets a level that is in doubt.
    [MethodImpl(Hot)]
    private static void Prepare(double* weight, double factor, ulong* words, float* means, float* terms, float* levels, nint length)
    {
        int half = Vector<double>.Count;
        for (nint i = 0; i < length; i += Vector<float>.Count)
        {
            Vector<float> mean = Vector.Narrow(Vector.Load(weight + i) * factor, Vector.Load(weight + i + half) * factor);
            Vector<float> isSmall = Vector.AsVectorSingle(Vector.LessThan(mean, Vector.Create(InversionBelow)));
            mean &= isSmall;
            Vector<float> term = ExpOfMinus(mean);
            Vector<uint> top = Vector.Narrow(Vector.Load(words + i) >>> 40, Vector.Load(words + i + half) >>> 40);
            Vector<float> uniform = Vector.ConvertToSingle(Vector.AsVectorInt32(top)) * (1f / (1 << 24));
            mean.Store(means + i);
            term.Store(terms + i);
            (((uniform - term) & isSmall) - Vector.Create(Doubt)).Store(levels + i);
        }
    }

    // As SelectionKernels.Exp, to within 3e-7.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ExpOfMinus(Vector<float> x)
    {
        Vector<float> shifted = MultiplyAdd(x, -1.442695f, 12582912f), k = shifted - Vector.Create(12582912f);
        Vector<float> t = Vector.MultiplyAddEstimate(k, Vector.Create(-0.693359375f), -x);
        t = Vector.MultiplyAddEstimate(k, Vector.Create(2.12194440e-4f), t);
        Vector<float> sum = MultiplyAdd(MultiplyAdd(t, 1f / 720, 1f / 120), t, 1f / 24);
        sum = MultiplyAdd(MultiplyAdd(sum, t, 1f / 6), t, 1f / 2);
        sum = MultiplyAdd(MultiplyAdd(sum, t, 1), t, 1);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(sum) + (Vector.AsVectorInt32(shifted) << 23));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> MultiplyAdd(Vector<float> a, float b, float c) => MultiplyAdd(a, Vector.Create(b), c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, float c) => Vector.MultiplyAddEstimate(a, b, Vector.Create(c));

    // Subtracts terms until each level is negative, and writes how many that took, or −1 if in doubt. Returns a bit for each
    // group of Kernels.Padding draws that has such a one.
    [MethodImpl(Hot)]
    private static uint Invert(float* means, float* terms, float* levels, double* draw, nint length)
    {
        uint groups = 0;
        fixed (float* reciprocals = Reciprocals)
        {
            // Two vectors at a time hide the latency of the products.
            for (nint i = 0, j = Vector<float>.Count; i < length; i += 2 * Vector<float>.Count, j += 2 * Vector<float>.Count)
            {
                var a = new Inversion(Vector.Load(means + i), Vector.Load(terms + i), Vector.Load(levels + i));
                var b = new Inversion(Vector.Load(means + j), Vector.Load(terms + j), Vector.Load(levels + j));
                int taken = 0;
                do
                {
                    float* next = reciprocals + taken;
                    Inversion.Subtract(ref a, ref b, Vector.Create(next[0]));
                    Inversion.Subtract(ref a, ref b, Vector.Create(next[1]));
                    Inversion.Subtract(ref a, ref b, Vector.Create(next[2]));
                    Inversion.Subtract(ref a, ref b, Vector.Create(next[3]));
                    taken += 4;
                }
                while (!Inversion.AreDone(a, b) && taken < MostTerms);

                Vector<int> doubts = a.Finish(taken, draw + i);
                doubts |= b.Finish(taken, draw + j);
                groups |= (doubts == Vector<int>.Zero ? 0u : 1u) << (int)((nuint)i / Kernels.Padding);
            }
        }

        return groups;
    }

    /// <summary>A vector of draws under way.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Inversion(Vector<float> mean, Vector<float> term, Vector<float> level)
    {
        private readonly Vector<float> mean = mean;
        private Vector<float> term = term, level = level;

        // Minus the number of terms taken in vain; and the first negative level, which as an integer is the least of all levels.
        private Vector<int> surplus, firstNegative = Vector.AsVectorInt32(level);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Subtract(ref Inversion a, ref Inversion b, Vector<float> reciprocal)
        {
            a.Subtract(reciprocal);
            b.Subtract(reciprocal);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static bool AreDone(Inversion a, Inversion b) => Vector.LessThanAll(a.firstNegative & b.firstNegative, Vector<int>.Zero);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector<int> Finish(int taken, double* draws)
        {
            Vector<int> inDoubt = Vector.GreaterThan(Vector.AsVectorSingle(firstNegative), Vector.Create(-2 * Doubt));
            Vector<float> counts = Vector.ConvertToSingle((Vector.Create(taken) + surplus) | inDoubt);
            Vector.WidenLower(counts).Store(draws);
            Vector.WidenUpper(counts).Store(draws + Vector<double>.Count);
            return inDoubt;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Subtract(Vector<float> reciprocal)
        {
            surplus += Vector.AsVectorInt32(level) >> 31;
            // The tiny addend keeps spent terms from becoming subnormal, which some processors handle very slowly.
            term = MultiplyAdd(term, mean * reciprocal, 1e-36f);
            level -= term;
            firstNegative = Vector.Min(firstNegative, Vector.AsVectorInt32(level));
        }
    }
}
