using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Random bits, a vector at a time.</summary>
internal static unsafe class RandomKernels<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Fills the span with random bits; word i comes from generator i mod 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
}
