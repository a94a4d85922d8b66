using System.Runtime.CompilerServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Makes the genomes and scores of pairs of complementary offspring. Each thread has its own.</summary>
internal sealed class Breeder(Workspace work, Genomes genomes, Linkage? linkage)
{
    // Masks are made for many pairs at once, but few enough to stay in the first cache.
    private const int MaskWords = 1024;
    private readonly double[] batchGains = new double[MaskWords / RowStore.ChunkWords];
    private readonly int[] listLengths = new int[MaskWords / RowStore.ChunkWords];
    private readonly Meiosis? meiosis = linkage?.CreateMeiosis();
    private Memory<ulong> masks, scratch;
    private WideStream wide;

    /// <summary>Makes room for the current width of a row. Only the main thread may call it.</summary>
    public void Prepare()
    {
        int words = Math.Max(MaskWords, genomes.Rows.Words);
        work.EnsureAligned(ref masks, words);
        work.EnsureAligned(ref scratch, genomes.HasEqualEffects ? 0 : (4L * words) + (3 * RowStore.ChunkWords));
    }

    public void Seed(ref RandomStream random) => wide.Seed(ref random);

    /// <summary>
    /// Mates each two parents into two rows, and writes the scores of those. If there is room in <paramref name="sides"/>, it notes there
    /// which tracked loci of a map each pair swapped. Returns false if a list had no room.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Breed(ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, Span<double> scores, Span<ulong> sides, ref RandomStream random)
    {
        int words = genomes.Rows.Words, largestBatch = Math.Clamp(MaskWords / words, 1, meiosis?.LargestBatch ?? batchGains.Length);
        for (int done = 0, pairs = parents.Length / 2; done < pairs; done += largestBatch)
        {
            // With equal effects, the alleles of each first offspring; otherwise, the effects that it gains over its mother.
            Span<double> gains = batchGains.AsSpan(0, Math.Min(largestBatch, pairs - done));
            Span<ulong> batch = masks.Span[..(gains.Length * words)];
            ReadOnlySpan<Gamete> next = parents[(2 * done)..];
            ReadOnlySpan<long> rows = offspring[(2 * done)..];
            if (meiosis is null)
                work.Kernels.Fill(ref wide, batch);
            else
                meiosis.Draw(gains.Length, batch, ref wide, ref random);
            if (!sides.IsEmpty)
                meiosis!.NoteTrackedSides(sides.Slice(done, gains.Length));
            work.Kernels.Cross(genomes.Rows, next, rows, batch, genomes.HasEqualEffects ? gains : []);
            if (!genomes.HasEqualEffects)
                work.Kernels.SumSwapped(genomes.Rows, next, batch, new(genomes.SignedEffects, genomes.Selected), scratch.Span, gains);
            if (genomes.ListsRareSites && !TryCrossLists(next, rows, gains, ref random))
                return false;
            Score(next, gains, scores[(2 * done)..]);
        }

        return true;
    }

    // The first offspring gains what the second loses.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(ReadOnlySpan<Gamete> parents, ReadOnlySpan<double> gains, Span<double> scores)
    {
        Genomes store = genomes;
        bool areCounts = store.HasEqualEffects, isAdditive = store.IsAdditive;
        double fixedScore = store.FixedScore;
        for (int pair = 0; pair < gains.Length; pair++)
        {
            ReadOnlySpan<Gamete> two = parents.Slice(2 * pair, 2);
            double mother = isAdditive ? two[0].Fitness : store.Score(two[0].Row, two[0].Fitness);
            double father = isAdditive ? two[1].Fitness : store.Score(two[1].Row, two[1].Fitness);
            double gain = areCounts ? fixedScore + gains[pair] - mother : gains[pair];
            scores[2 * pair] = mother + gain;
            scores[(2 * pair) + 1] = father - gain;
        }
    }

    // Deals out the listed sites of each pair, and adds to its gain. Fails if a list has no room.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryCrossLists(ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, Span<double> gains, ref RandomStream random)
    {
        Span<int> lengths = listLengths.AsSpan(0, gains.Length);
        if (meiosis is null)
            CrossListsFreely(parents, offspring, lengths, ref random);
        else
            CrossListsOnMap(parents, offspring, lengths, meiosis);
        if (lengths.Contains(-1))
            return false;
        for (int pair = 0; pair < gains.Length; pair++)
        {
            gains[pair] += genomes.HasEqualEffects
                ? lengths[pair]
                : genomes.SumListedEffects(offspring[2 * pair]) - genomes.SumListedEffects(parents[2 * pair].Row);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossListsFreely(ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, Span<int> lengths, ref RandomStream random)
    {
        RowLists lists = genomes.Lists;
        for (int pair = 0, i = 0; pair < lengths.Length; pair++, i += 2)
            lengths[pair] = lists.Cross(parents[i].Row, parents[i + 1].Row, offspring[i], offspring[i + 1], new CoinSides(ref random));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossListsOnMap(ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, Span<int> lengths, Meiosis drawn)
    {
        RowLists lists = genomes.Lists;
        MapPoint[] points = linkage!.RarePoints;
        for (int pair = 0, i = 0; pair < lengths.Length; pair++, i += 2)
        {
            var sides = new MapSides(drawn.OutcomeOf(pair), points);
            lengths[pair] = lists.Cross(parents[i].Row, parents[i + 1].Row, offspring[i], offspring[i + 1], sides);
        }
    }

    private ref struct CoinSides(ref RandomStream random) : ISides
    {
        private readonly ref RandomStream random = ref random;
        private ulong coins;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int SideOf(int site)
        {
            coins >>= 1;
            if (coins <= 1)
                coins = random.NextBits() | (1ul << 63);
            return (int)coins;
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct MapSides(Meiosis.Outcome outcome, MapPoint[] points) : ISides
    {
        private readonly Meiosis.Outcome outcome = outcome;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int SideOf(int site) => outcome.SideOf(points[site]);
    }
}
