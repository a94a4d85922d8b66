using System.Runtime.CompilerServices;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>
/// The clones, oldest first, in parallel arrays. Neighbours have similar ages and so similar sizes, which suits the vector sampler.
/// A clone whose count falls to 0 keeps its place until the next selection, but its row no longer means anything.
/// </summary>
internal sealed class CloneList(Workspace work)
{
    /// <summary>Clones in a block of parallel work. Each block has its own random stream.</summary>
    public const int BlockSize = 512;

    /// <summary>Individuals in each clone. Doubles hold whole numbers exactly to 9e15, and the real weights of serial transfer too.</summary>
    public double[] Counts = [];

    /// <summary>Log fitness in units of s, so that equal effects give exact whole numbers.</summary>
    public double[] Fitness = [];

    public long[] Rows = [];

    public int Length { get; private set; }

    public int Blocks => Workspace.BlocksOf(Length, BlockSize);

    /// <summary>The length, rounded up to what the kernels need.</summary>
    public int PaddedLength => Kernels.Padded(Length);

    public void Resize(long length)
    {
        work.Ensure(ref Counts, length + Kernels.Padding);
        work.Ensure(ref Fitness, length + Kernels.Padding);
        work.Ensure(ref Rows, length + Kernels.Padding);
        Length = (int)length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(double count, double fitness, long row)
    {
        int clone = Length;
        Resize(clone + 1L);
        Counts[clone] = count;
        Fitness[clone] = fitness;
        Rows[clone] = row;
        return clone;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CloneSpans Spans(Range range) => new(Counts.AsSpan(range), Fitness.AsSpan(range), Rows.AsSpan(range));

    public void Append(CloneList other)
    {
        int first = Length;
        Resize((long)first + other.Length);
        other.Counts.AsSpan(0, other.Length).CopyTo(Counts.AsSpan(first));
        other.Fitness.AsSpan(0, other.Length).CopyTo(Fitness.AsSpan(first));
        other.Rows.AsSpan(0, other.Length).CopyTo(Rows.AsSpan(first));
    }

    /// <summary>Returns a clone of just so many of a clone's individuals: a new one with a copy of its genome, unless they are all of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SplitOff(int clone, double count, Genomes genomes)
    {
        if (count >= Counts[clone])
            return clone;
        Counts[clone] -= count;
        long row = genomes.CopyRow(Rows[clone]);
        work.Trackers?.Copied(Rows[clone], row, count);
        return Add(count, Fitness[clone], row);
    }

    /// <summary>Makes the places between the length and the padded length count for nothing.</summary>
    public void ClearPadding()
    {
        Counts.AsSpan(Length..PaddedLength).Clear();
        Fitness.AsSpan(Length..PaddedLength).Clear();
    }

    /// <summary>Trades contents with a list that was built to replace this one.</summary>
    public void Exchange(CloneList other)
    {
        (Counts, other.Counts) = (other.Counts, Counts);
        (Fitness, other.Fitness) = (other.Fitness, Fitness);
        (Rows, other.Rows) = (other.Rows, Rows);
        (Length, other.Length) = (other.Length, Length);
    }

    /// <summary>Walks along the individuals, clone by clone.</summary>
    public CountWalk Walk() => new(Counts.AsSpan(0, Length));
}
