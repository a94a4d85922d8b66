using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>
/// Draws the crossovers of a batch of matings on a linear map. Each thread has its own. The kernel takes switches of sides two at a time,
/// so a mating with an odd number gets one more at the start of the map, where it changes nothing.
/// </summary>
internal sealed class Meiosis
{
    private const int OwnersAtOnce = 8;
    private readonly Linkage linkage;
    private readonly Kernels kernels;
    private readonly PoissonTable crossovers;
    private readonly int chromosomes;

    // Random bits, which end up as the distances of the crossovers.
    private readonly ulong[] bits;

    // The rank of each switch of sides, the mating of each two, where each mating's crossovers start, and which of those only fill up.
    private readonly int[] ranks, owners, starts, fillers;

    // For each mating and chromosome, the parity of the switches at the starts of the later chromosomes.
    private readonly byte[] sides;
    private readonly Meioses outcomes;

    public Meiosis(Linkage linkage, double morgans, Kernels kernels)
    {
        this.linkage = linkage;
        this.kernels = kernels;
        crossovers = new PoissonTable(morgans);
        chromosomes = linkage.ChromosomeRanks.Length;
        int most = Math.Max(crossovers.Largest, chromosomes) + 1;
        LargestBatch = Math.Clamp(8192 / most, 1, Buckets.MostJobs);
        bits = new ulong[Whole((LargestBatch * most) + MapSides.Overrun)];
        ranks = new int[LargestBatch * most];
        owners = new int[ranks.Length + OwnersAtOnce];
        starts = new int[LargestBatch + 1];
        fillers = new int[LargestBatch];
        sides = new byte[LargestBatch * chromosomes];
        outcomes = new Meioses(bits, starts, sides, chromosomes);
    }

    public int LargestBatch { get; }

    private Span<uint> Distances => MemoryMarshal.Cast<ulong, uint>(bits.AsSpan());

    /// <summary>Sets a mask for each mating, of the columns that swap: those with an odd number of switches after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int matings, Span<ulong> masks, ref WideStream wide, ref RandomStream random)
    {
        kernels.Fill(ref wide, bits.AsSpan(0, Whole(matings)));
        int fillerCount = CountCrossovers(bits.AsSpan(0, matings));
        Span<uint> distances = Distances[..starts[matings]];
        kernels.Fill(ref wide, bits.AsSpan(0, Whole(distances.Length / 2)));
        foreach (int filler in fillers.AsSpan(0, fillerCount))
            distances[filler] = 0;
        kernels.Rank(linkage.Grid, distances, ranks);
        masks.Clear();
        kernels.SwitchSides(linkage.Table, ranks.AsSpan(0, distances.Length), owners, masks);
        if (chromosomes > 1)
            Assort(matings, masks, ref random);
    }

    /// <summary>What the matings of the last batch did to sites at these points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MapSides SidesOf(ReadOnlySpan<MapPoint> points) => new(outcomes, points);

    /// <summary>For each mating of the last batch, sets a bit for each tracked locus of the map that swapped.</summary>
    public void NoteTrackedSides(Span<ulong> swapped)
    {
        swapped.Clear();
        for (int locus = 0; locus < linkage.TrackedPoints.Length; locus++)
        {
            if (linkage.TrackedPoints[locus] is not MapPoint point)
                continue;
            MapSides side = SidesOf(new ReadOnlySpan<MapPoint>(in point));
            for (int mating = 0; mating < swapped.Length; mating++)
            {
                side.Begin(mating);
                swapped[mating] |= (ulong)(side.SideOf(0) & 1) << locus;
            }
        }
    }

    private static int Whole(int words) => (words + Kernels.FixedLanes - 1) & -Kernels.FixedLanes;

    // Draws each mating's number of crossovers from a word of random bits. Returns how many numbers are odd.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountCrossovers(ReadOnlySpan<ulong> words)
    {
        Span<int> ends = starts.AsSpan(1, words.Length), odd = fillers, owner = owners;
        crossovers.Draw(words, ends);
        int total = 0, oddCount = 0;
        for (int mating = 0; mating < ends.Length; mating++)
        {
            int count = ends[mating], next = total >> 1;
            odd[oddCount] = total + count;
            oddCount += count & 1;
            total += count + (count & 1);
            ends[mating] = total;
            // Several at once, to spare a mispredicted loop; the next mating overwrites the surplus.
            do
            {
                Repeats.WriteEight(mating, owner[next..]);
                next += OwnersAtOnce;
            }
            while (2 * next < total);
        }

        return oddCount;
    }

    // Chromosomes assort independently if sides switch at the start of each with probability ½.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assort(int matings, Span<ulong> masks, ref RandomStream random)
    {
        ReadOnlySpan<int> firstRanks = linkage.ChromosomeRanks;
        ulong coins = 1;
        int count = 0;
        for (int mating = 0; mating < matings; mating++)
        {
            for (int chromosome = firstRanks.Length - 1, side = 0; chromosome > 0; chromosome--, coins >>= 1)
            {
                if (coins == 1)
                    coins = random.NextBits() | (1ul << 63);
                ranks[count] = firstRanks[chromosome];
                owners[count >> 1] = mating;
                count += (int)coins & 1;
                side ^= (int)coins & 1;
                sides[(mating * chromosomes) + chromosome - 1] = (byte)side;
            }

            ranks[count] = 0;
            count += count & 1;
        }

        kernels.SwitchSides(linkage.Table, ranks.AsSpan(0, count), owners, masks);
    }
}
