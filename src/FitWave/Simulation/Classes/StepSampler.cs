using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>Draws a small whole number, such as the lattice steps that a mutation makes, from a table of probabilities.</summary>
internal sealed class StepSampler
{
    public const int SlotBits = 10;
    private const int Slots = 1 << SlotBits;

    // Most of the distribution as equally likely slots, each with its number of steps. The other slots hold −1, and share what is left.
    private readonly short[] slots = new short[Slots];
    private readonly double[] leftOverTail;

    /// <param name="probabilities">The probability of each number of steps, from 0.</param>
    /// <param name="geometric">Whether they fall geometrically from <see cref="EffectLattice.GeometricFrom"/>.</param>
    public StepSampler(double[] probabilities, bool geometric = false)
    {
        (Probabilities, GeometricFrom) = (probabilities, geometric ? EffectLattice.GeometricFrom : int.MaxValue);
        (Tail, leftOverTail) = (new double[Reach + 2], new double[Reach + 2]);
        Array.Fill(slots, (short)-1);
        for (int j = Reach, filled = 0; j >= 0; j--)
        {
            int whole = Math.Min((int)(probabilities[j] * Slots), Slots - filled);
            slots.AsSpan(filled, whole).Fill((short)j);
            filled += whole;
            (Tail[j], leftOverTail[j]) = (Tail[j + 1] + probabilities[j], leftOverTail[j + 1] + (probabilities[j] - ((double)whole / Slots)));
        }
    }

    /// <summary>Mutations that always make one step.</summary>
    public static StepSampler OneStep { get; } = new([0, 1]);

    public double[] Probabilities { get; }

    /// <summary>The probability of each number of steps or more.</summary>
    public double[] Tail { get; }

    /// <summary>The step from which a jump has no memory; <see cref="int.MaxValue"/> if there is none.</summary>
    public int GeometricFrom { get; }

    /// <summary>The most steps of one mutation.</summary>
    public int Reach => Probabilities.Length - 1;

    /// <summary>The probability of exactly this many steps, given at least this many.</summary>
    public double Stop(int steps) => Tail[steps] > 0 ? Probabilities[steps] / Tail[steps] : 1;

    public int Draw(ref RandomStream random) => Draw(random.NextBits(), ref random);

    /// <summary>Draws with the lowest <see cref="SlotBits"/> of some random bits, and seldom needs the stream.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(ulong bits, ref RandomStream random) => slots[bits & (Slots - 1)] is >= 0 and short steps ? steps : Search(leftOverTail, 0, ref random);

    public int DrawAtLeast(int least, ref RandomStream random) => Search(Tail, least, ref random);

    private static int Search(double[] tail, int least, ref RandomStream random)
    {
        double u = random.NextDouble() * tail[least];
        int steps = least;
        while (tail[steps + 1] > u)
            steps++;
        return steps;
    }
}
