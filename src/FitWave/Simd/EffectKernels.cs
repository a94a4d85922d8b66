using System.Numerics;
using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>
/// Sums unequal effects over the columns that matings change. For each mating, scratch space holds the alleles that the first offspring
/// gains, and then those that it loses, each as a row whose width is rounded up to a power of two.
/// </summary>
internal static unsafe class EffectKernels
{
    /// <summary>The words of scratch space for so many matings: their rows, a list of the words that are not 0, and two sums each.</summary>
    public static long ScratchWords(int pairs, int words) => (3L * pairs * Width(words)) + IndexList.Overrun + (2 * pairs);

    public static int Width(int words) => (int)BitOperations.RoundUpToPowerOf2((uint)words);

    /// <summary>Sets what each first offspring gains over its mother.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sum(ulong* changes, int* list, nint length, int width, double* effects, double* sums, Span<double> gains)
    {
        new Span<double>(sums, 2 * gains.Length).Clear();
        // A loop over the bits of each word would end unpredictably. So each pass takes one bit from each word, and drops the spent ones.
        while (length > 0)
            length = TakeLowestBits(changes, list, list + length, width, effects, sums);
        for (int pair = 0; pair < gains.Length; pair++, sums += 2)
            gains[pair] = sums[0] - sums[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static nint TakeLowestBits(ulong* changes, int* list, int* end, int width, double* effects, double* sums)
    {
        int shift = BitOperations.TrailingZeroCount(width);
        nuint inRow = (nuint)width - 1;
        nint kept = 0;
        for (int* next = list; next < end; next++)
        {
            nuint place = (uint)*next;
            ulong bits = changes[place];
            sums[place >> shift] += effects[((place & inRow) << 6) + ulong.TrailingZeroCount(bits)];
            bits &= bits - 1;
            changes[place] = bits;
            list[kept] = (int)place;
            kept += bits != 0 ? 1 : 0;
        }

        return kept;
    }
}
