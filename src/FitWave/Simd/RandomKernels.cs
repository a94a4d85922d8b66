using System.Numerics;
using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Simd;

/// <summary>Random bits and Poisson numbers, a vector at a time.</summary>
internal static unsafe class RandomKernels<T>
    where T : unmanaged, ILanes<T>
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    // From this mean upwards, one scalar rejection sample is cheaper than keeping a whole vector waiting.
    private const double InversionBelow = 64;

    // Far beyond any real draw by inversion: a lane gets here only if rounding left it above the sum of all terms.
    private const int MostTerms = 200;
    private static readonly double[] Reciprocals = [.. Enumerable.Range(1, MostTerms).Select(k => 1.0 / k)];

    /// <summary>Fills the span with random bits; word i comes from generator i mod 8.</summary>
    [MethodImpl(Hot)]
    public static void Fill(ref WideStream stream, Span<ulong> bits)
    {
        const int Lanes = Kernels.FixedLanes;
        fixed (ulong* states = &stream[0], target = bits)
        {
            for (int lane = 0; lane < Lanes; lane += T.Count)
            {
                ulong* state = states + lane;
                T a = T.Load(state), b = T.Load(state + Lanes), c = T.Load(state + (2 * Lanes)), d = T.Load(state + (3 * Lanes));
                for (ulong* word = target + lane, end = target + bits.Length; word < end; word += Lanes)
                {
                    T sum = T.AddBits(a, d), carry = b << 17;
                    T.Store(word, T.AddBits((sum << 23) | (sum >>> 41), a));
                    c ^= a;
                    d ^= b;
                    b ^= c;
                    a ^= d;
                    c ^= carry;
                    d = (d << 45) | (d >>> 19);
                }

                T.Store(state, a);
                T.Store(state + Lanes, b);
                T.Store(state + (2 * Lanes), c);
                T.Store(state + (3 * Lanes), d);
            }
        }
    }

    /// <summary>
    /// Draws a Poisson number of mean weight·factor for each weight: small means by inversion of one word of <paramref name="bits"/>,
    /// large ones in order from <paramref name="random"/>.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Poisson(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<ulong> bits, Span<double> draws, ref RandomStream random)
    {
        fixed (double* weight = weights, draw = draws, reciprocals = Reciprocals)
        fixed (ulong* words = bits)
        {
            // Apart from the inversion, whose mispredicted exits would stall them, the exponentials overlap.
            FirstTerms(weight, factor, draw, weights.Length);
            if (!Invert(weight, factor, words, draw, reciprocals, weights.Length))
                return;
            for (nint i = 0; i < weights.Length; i += T.Count)
            {
                for (uint left = T.Signs(T.Load(draw + i)); left != 0; left &= left - 1)
                {
                    nint clone = i + BitOperations.TrailingZeroCount(left);
                    draw[clone] = random.Poisson(weight[clone] * factor);
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private static void FirstTerms(double* weight, double factor, double* terms, nint length)
    {
        T scale = T.Of(-factor);
        for (nint i = 0; i < length; i += T.Count)
        {
            T exponent = T.Load(weight + i) * scale;
            T.Store(terms + i, SelectionKernels<T>.Exp(exponent & T.Below(T.Of(-InversionBelow), exponent)));
        }
    }

    // Replaces each first term by its draw, and sets the sign bit of those left for the scalar sampler. Returns whether there are any.
    [MethodImpl(Hot)]
    private static bool Invert(double* weight, double factor, ulong* words, double* draw, double* reciprocals, nint length)
    {
        T one = T.Of(1), scale = T.Of(factor), left = default;
        uint allLanes = (1u << T.Count) - 1;
        for (nint i = 0, j = T.Count; i < length; i += 2 * T.Count, j += 2 * T.Count)
        {
            // Two vectors at a time hide the latency of the products. A lane is done once its u is negative.
            T meanA = T.Load(weight + i) * scale, termA = T.Load(draw + i), uA = ((T.Load(words + i) >>> 12) | one) - one - termA, doneA = default;
            T meanB = T.Load(weight + j) * scale, termB = T.Load(draw + j), uB = ((T.Load(words + j) >>> 12) | one) - one - termB, doneB = default;
            T smallA = T.Below(meanA, T.Of(InversionBelow)), smallB = T.Below(meanB, T.Of(InversionBelow));
            meanA &= smallA;
            meanB &= smallB;
            nint terms = 0;
            do
            {
                Subtract(T.Of(reciprocals[terms]), meanA, meanB, ref termA, ref termB, ref uA, ref uB, ref doneA, ref doneB);
                Subtract(T.Of(reciprocals[terms + 1]), meanA, meanB, ref termA, ref termB, ref uA, ref uB, ref doneA, ref doneB);
                terms += 2;
            }
            while (T.Signs(uA & uB) != allLanes && terms < MostTerms);

            T offset = T.Of(1L << 52), passed = T.Of(terms) + offset, sign = T.Of(-0.0);
            T leftA = (smallA & uA & sign) ^ sign, leftB = (smallB & uB & sign) ^ sign;
            T.Store(draw + i, (passed - (doneA | offset)) | leftA);
            T.Store(draw + j, (passed - (doneB | offset)) | leftB);
            left |= leftA | leftB;
        }

        return T.Signs(left) != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(T reciprocal, T meanA, T meanB, ref T termA, ref T termB, ref T uA, ref T uB, ref T doneA, ref T doneB)
    {
        doneA = T.AddBits(doneA, uA >>> 63);
        doneB = T.AddBits(doneB, uB >>> 63);
        termA *= meanA * reciprocal;
        termB *= meanB * reciprocal;
        uA -= termA;
        uB -= termB;
    }
}
