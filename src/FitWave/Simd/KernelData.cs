using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Simd;

/// <summary>Sums over clones of n, n·d, n·d² and n·e^(scale·d), where n is the count and d the fitness less a reference.</summary>
internal readonly record struct Moments(double Count, double First, double Second, double Weight)
{
    public static Moments operator +(Moments a, Moments b) => new(a.Count + b.Count, a.First + b.First, a.Second + b.Second, a.Weight + b.Weight);
}

/// <summary>What selection left of some clones.</summary>
/// <param name="Survivors">Clones with an asexual gamete.</param>
/// <param name="Parents">Clones with a sexual gamete.</param>
/// <param name="Asexual">Asexual gametes.</param>
/// <param name="Sexual">Sexual gametes.</param>
internal readonly record struct Tally(int Survivors, int Parents, long Asexual, long Sexual)
{
    public static Tally operator +(Tally a, Tally b) => new(a.Survivors + b.Survivors, a.Parents + b.Parents, a.Asexual + b.Asexual, a.Sexual + b.Sexual);
}

/// <summary>The rows of two parents and of their two offspring.</summary>
internal readonly record struct Family(long Mother, long Father, long First, long Second);

/// <summary>One block of clones: its draws, its columns, and where its parents and its dead go.</summary>
internal ref struct SiftSpans
{
    public ReadOnlySpan<double> Asexual, Sexual;
    public Span<double> Counts, Fitness, ParentCounts, ParentFitness;
    public Span<long> Rows, ParentRows, DeadRows;
}

/// <summary>The state of <see cref="Kernels.FixedLanes"/> xoshiro256++ generators, word by word.</summary>
[InlineArray(4 * Kernels.FixedLanes)]
internal struct WideStream
{
    private ulong word;

    public void Seed(ref RandomStream random)
    {
        // Mixed, so that the lanes are not linear functions of each other.
        foreach (ref ulong state in this)
            state = RandomStream.Mix(random.NextBits());
    }
}
