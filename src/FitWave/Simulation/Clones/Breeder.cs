using System.Numerics;
using System.Runtime.CompilerServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Makes the genomes and scores of pairs of complementary offspring. Each thread has its own.</summary>
internal sealed class Breeder(Workspace work, Genomes genomes, Meiosis? meiosis)
{
    // Masks are made for many pairs at once, but few enough to stay in the first cache.
    private const int MaskWords = 1024;
    private readonly double[] counts = new double[MaskWords / RowStore.ChunkWords];
    private Memory<ulong> masks;
    private WideStream wide;

    /// <summary>Makes room for the current width of a row. Only the main thread may call it.</summary>
    public void Prepare() => work.EnsureAligned(ref masks, Math.Max(MaskWords, genomes.Rows.Words));

    public void Seed(ref RandomStream random) => wide.Seed(ref random);

    /// <summary>
    /// Mates each two parents into two rows, and writes the scores of those. If there is room in <paramref name="sides"/>, it notes there
    /// which tracked loci of a map each pair swapped. Returns false if a list had no room.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Breed(ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, Span<double> scores, Span<ulong> sides, ref RandomStream random)
    {
        int words = genomes.Rows.Words, largestBatch = Math.Clamp(MaskWords / words, 1, meiosis?.LargestBatch ?? counts.Length);
        while (!parents.IsEmpty)
        {
            Span<double> counted = counts.AsSpan(0, Math.Min(largestBatch, parents.Length / 2));
            Span<ulong> batch = masks.Span[..(counted.Length * words)];
            if (meiosis is null)
                work.Kernels.Fill(ref wide, batch);
            else
                meiosis.Draw(counted.Length, batch, ref wide, ref random);
            work.Kernels.Cross(genomes.Rows, parents, offspring, batch, counted);
            if (!sides.IsEmpty)
            {
                meiosis!.NoteTrackedSides(sides[..counted.Length]);
                sides = sides[counted.Length..];
            }

            if (!Score(parents, offspring, batch, counted, scores, ref random))
                return false;
            parents = parents[(2 * counted.Length)..];
            offspring = offspring[(2 * counted.Length)..];
            scores = scores[(2 * counted.Length)..];
        }

        return true;
    }

    // Deals out the listed sites, and scores the offspring: the first gains what the second loses.
    // With equal effects its score is the number of its alleles, of which the kernel has counted those in columns.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Score(
        ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, ReadOnlySpan<ulong> batch, ReadOnlySpan<double> counts, Span<double> scores, ref RandomStream random)
    {
        Genomes store = genomes;
        for (int pair = 0; pair < counts.Length; pair++)
        {
            ref readonly Gamete mother = ref parents[2 * pair], father = ref parents[(2 * pair) + 1];
            double motherScore = store.Score(mother.Row, mother.Fitness);
            double gain = store.HasEqualEffects
                ? store.FixedScore + counts[pair] - motherScore
                : Weigh(mother.Row, father.Row, batch[(pair * store.Rows.Words)..]);
            if (store.ListsRareSites)
            {
                if (!TryCrossLists(mother.Row, father.Row, offspring.Slice(2 * pair, 2), pair, ref random, out double listedGain))
                    return false;
                gain += listedGain;
            }

            scores[2 * pair] = motherScore + gain;
            scores[(2 * pair) + 1] = store.Score(father.Row, father.Fitness) - gain;
        }

        return true;
    }

    // The effects that the first offspring gains over its mother in the columns.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(long motherRow, long fatherRow, ReadOnlySpan<ulong> mask)
    {
        ReadOnlySpan<ulong> mother = genomes.Rows.Bits(motherRow)[..genomes.WordsInUse];
        ReadOnlySpan<ulong> father = genomes.Rows.Bits(fatherRow)[..mother.Length], selected = genomes.Selected.AsSpan(0, mother.Length);
        ReadOnlySpan<double> effects = genomes.SignedEffects;
        double gain = 0;
        for (int i = 0; i < mother.Length; i++)
        {
            ulong had = mother[i];
            for (ulong changed = (had ^ father[i]) & mask[i] & selected[i]; changed != 0; changed &= changed - 1)
            {
                int bit = BitOperations.TrailingZeroCount(changed);
                gain += effects[(128 * i) + (2 * bit) + ((int)(had >> bit) & 1)];
            }
        }

        return gain;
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
