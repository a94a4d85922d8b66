using System.Runtime.CompilerServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Draws the crossovers of one mating on a linear map. Each thread has its own.</summary>
internal sealed class Meiosis
{
    private readonly Linkage linkage;
    private readonly Kernels kernels;
    private readonly PoissonTable crossovers;

    // The distance of each crossover, and the rank and the mask of each switch of sides.
    private readonly int[] distances, ranks, offsets;

    // For each chromosome, the parity of the switches at the starts of the later ones.
    private readonly int[] sides;
    private int crossoverCount;

    public Meiosis(Linkage linkage, double morgans, Kernels kernels)
    {
        (this.linkage, this.kernels, crossovers) = (linkage, kernels, new PoissonTable(morgans));
        // The spare items keep each thread's arrays out of the others' cache lines.
        sides = new int[linkage.ChromosomeRanks.Length + 32];
        int most = crossovers.Largest + sides.Length;
        (distances, ranks, offsets) = (new int[most], new int[most], new int[most]);
    }

    /// <summary>Sets the mask of the columns that swap: those with an odd number of switches after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Span<ulong> mask, ref RandomStream stream)
    {
        RandomStream random = stream;
        int count = crossoverCount = crossovers.Draw(random.NextBits()), spacing = linkage.SpacingBits, words = mask.Length;
        Span<int> ranks = this.ranks, offsets = this.offsets;
        for (int i = 0; i < count; i++)
        {
            int rank = ranks[i] = linkage.RankOf(distances[i] = (int)(random.NextBits() >> 33));
            offsets[i] = (rank >> spacing) * words;
        }

        // Chromosomes assort independently if sides switch at the start of each with probability ½.
        ReadOnlySpan<int> starts = linkage.ChromosomeRanks;
        ulong coins = 1;
        for (int chromosome = starts.Length - 1, side = 0; chromosome > 0; chromosome--, coins >>= 1)
        {
            if (coins == 1)
                coins = random.NextBits() | (1ul << 63);
            (ranks[count], offsets[count]) = (starts[chromosome], (starts[chromosome] >> spacing) * words);
            count += (int)coins & 1;
            sides[chromosome - 1] = side ^= (int)coins & 1;
        }

        stream = random;
        kernels.XorRows(linkage.Masks, offsets[..count], mask);
        if (spacing > 0)
            Correct(mask, ranks[..count], spacing);
    }

    /// <summary>1 if a rare site swapped in the last draw, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SideOfRare(int place)
    {
        MapPoint point = linkage.PointOfRare(place);
        int side = sides[point.Chromosome];
        foreach (int distance in distances.AsSpan(0, crossoverCount))
            side ^= (point.Distance - distance) >>> 31;
        return side;
    }

    // Flips the columns between each switch and the mask before it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(Span<ulong> mask, ReadOnlySpan<int> switches, int spacing)
    {
        ReadOnlySpan<int> columns = linkage.Columns;
        foreach (int rank in switches)
        {
            foreach (int column in columns[(rank >> spacing << spacing)..rank])
                mask[column >> 6] ^= 1ul << column;
        }
    }
}
