using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Draws the crossovers of a batch of matings on a linear map. Each thread has its own.</summary>
internal sealed class Meiosis
{
    private readonly Linkage linkage;
    private readonly Kernels kernels;
    private readonly PoissonTable crossovers;
    private readonly int chromosomes;

    // Random bits, which end up as the distances of the crossovers; the rank and the mating of each switch of sides;
    // and where each mating's crossovers end.
    private readonly ulong[] bits;
    private readonly int[] ranks, owners, crossoverEnds;

    // For each mating and chromosome, the parity of the switches at the starts of the later chromosomes.
    private readonly byte[] sides;

    public Meiosis(Linkage linkage, double morgans, Kernels kernels)
    {
        this.linkage = linkage;
        this.kernels = kernels;
        crossovers = new PoissonTable(morgans);
        chromosomes = linkage.ChromosomeRanks.Length;
        int most = Math.Max(crossovers.Largest, chromosomes);
        LargestBatch = Math.Clamp(4096 / most, 1, 64);
        bits = new ulong[Whole((LargestBatch * most) + Counting.Overrun)];
        ranks = new int[LargestBatch * most];
        owners = new int[ranks.Length + Counting.Overrun];
        sides = new byte[LargestBatch * chromosomes];
        crossoverEnds = new int[LargestBatch + 1];
    }

    public int LargestBatch { get; }

    private ReadOnlySpan<uint> Distances => MemoryMarshal.Cast<ulong, uint>(bits);

    /// <summary>Sets a mask for each mating, of the columns that swap: those with an odd number of switches after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int matings, Span<ulong> masks, ref WideStream wide, ref RandomStream random)
    {
        Span<int> ends = crossoverEnds.AsSpan(1, matings);
        kernels.Fill(ref wide, bits.AsSpan(0, Whole(matings)));
        int total = 0;
        for (int i = 0; i < ends.Length; i++)
        {
            int count = crossovers.Draw(bits[i]);
            Counting.Repeat(i, count, owners.AsSpan(total));
            total += count;
            ends[i] = total;
        }

        kernels.Fill(ref wide, bits.AsSpan(0, Whole((total + 1) / 2)));
        kernels.Rank(linkage.Grid, Distances[..total], ranks);
        masks.Clear();
        kernels.SwitchSides(linkage.Table, ranks.AsSpan(0, total), owners, masks);
        if (chromosomes > 1)
            Assort(matings, masks, ref random);
    }

    /// <summary>1 if a rare site swapped in one mating of the last batch, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SideOfRare(int mating, int place) => SideOf(mating, linkage.PointOfRare(place));

    /// <summary>For each mating of the last batch, sets a bit for each tracked locus of the map that swapped.</summary>
    public void NoteTrackedSides(Span<ulong> swapped)
    {
        swapped.Clear();
        for (int locus = 0; locus < linkage.TrackedPoints.Length; locus++)
        {
            if (linkage.TrackedPoints[locus] is not MapPoint point)
                continue;
            for (int mating = 0; mating < swapped.Length; mating++)
                swapped[mating] |= (ulong)SideOf(mating, point) << locus;
        }
    }

    private static int Whole(int words) => (words + Kernels.FixedLanes - 1) & -Kernels.FixedLanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SideOf(int mating, MapPoint point)
    {
        int later = Counting.Above(Distances, crossoverEnds[mating], crossoverEnds[mating + 1], point.Limit);
        return (sides[(mating * chromosomes) + point.Chromosome] ^ later) & 1;
    }

    // Chromosomes assort independently if sides switch at the start of each with probability ½.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assort(int matings, Span<ulong> masks, ref RandomStream random)
    {
        ReadOnlySpan<int> starts = linkage.ChromosomeRanks;
        ulong coins = 1;
        int count = 0;
        for (int mating = 0; mating < matings; mating++)
        {
            for (int chromosome = starts.Length - 1, side = 0; chromosome > 0; chromosome--, coins >>= 1)
            {
                if (coins == 1)
                    coins = random.NextBits() | (1ul << 63);
                ranks[count] = starts[chromosome];
                owners[count] = mating;
                count += (int)coins & 1;
                side ^= (int)coins & 1;
                sides[(mating * chromosomes) + chromosome - 1] = (byte)side;
            }
        }

        kernels.SwitchSides(linkage.Table, ranks.AsSpan(0, count), owners, masks);
    }
}
