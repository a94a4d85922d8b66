using System.Runtime.CompilerServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Makes the genomes and scores of pairs of complementary offspring. Each thread has its own.</summary>
internal sealed class Breeder(Workspace work, Genomes genomes, Meiosis? meiosis)
{
    // Masks are made for many pairs at once, but few enough to stay in the first cache.
    private const int MaskWords = 1024;
    private readonly double[] batchGains = new double[MaskWords / RowStore.ChunkWords];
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
            work.Kernels.Cross(genomes.Rows, next, rows, batch, gains);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryCrossLists(ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, Span<double> gains, ref RandomStream random)
    {
        for (int pair = 0; pair < gains.Length; pair++)
        {
            if (!TryCrossLists(parents[2 * pair].Row, parents[(2 * pair) + 1].Row, offspring.Slice(2 * pair, 2), pair, ref random, out double gain))
                return false;
            gains[pair] += gain;
        }

        return true;
    }

    // Merges the parents' lists, dealing each site to its side. With equal effects the gain is the length of the first offspring's list,
    // and otherwise the effects that it gains over its mother. Fails if a list has no room.
    // Which parent has a site is unpredictable, so the loop does not branch on it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryCrossLists(long motherRow, long fatherRow, ReadOnlySpan<long> offspring, int pair, ref RandomStream random, out double gain)
    {
        ReadOnlySpan<uint> mother = genomes.ListSpace(motherRow), father = genomes.ListSpace(fatherRow);
        Span<uint> first = genomes.ListSpace(offspring[0]), second = genomes.ListSpace(offspring[1]);
        int i = 0, j = 0, firstLength = 0, secondLength = 0;
        gain = 0;
        for (ulong coins = 1; ; coins >>= 1)
        {
            int a = (int)mother[i], b = (int)father[j], inMother = (a - b - 1) >>> 31, inFather = (b - a - 1) >>> 31;
            int site = b + ((a - b) & -inMother);
            if ((uint)firstLength >= (uint)first.Length || (uint)secondLength >= (uint)second.Length)
                return false;
            if (site == Genomes.EndOfList)
                break;
            if (meiosis is null && coins <= 1)
                coins = random.NextBits() | (1ul << 63);
            int swapped = (meiosis is null ? (int)coins : meiosis.SideOfRare(pair, site)) & (inMother ^ inFather);
            first[firstLength] = (uint)site;
            second[secondLength] = (uint)site;
            i += inMother;
            j += inFather;
            firstLength += inMother ^ swapped;
            secondLength += inFather ^ swapped;
            if (!genomes.HasEqualEffects)
                gain += swapped * (inFather - inMother) * genomes.Rare[site].Effect;
        }

        genomes.EndList(offspring[0], firstLength);
        genomes.EndList(offspring[1], secondLength);
        gain += genomes.HasEqualEffects ? firstLength : 0;
        return true;
    }
}
