using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Free and linear recombination: random pairs, each with two complementary offspring.</summary>
internal sealed class PairMating : CloneMating, IPairEvents
{
    private const int BlockPairs = 64, PairsAhead = 2;

    // Random masks are made for several pairs at once, but few enough to stay in the first cache.
    private const int MaskWords = 512;
    private readonly Linkage? linkage;
    private readonly Action<int, int> mateBlock;
    private Scratch[] scratch = [];
    private Gamete[] gametes = [];
    private int pairs, firstPlace;
    private volatile bool listOverflowed;

    public PairMating(Model model, Workspace work, CloneList clones, Genomes genomes)
        : base(model, work, clones, genomes)
    {
        linkage = model.Map is null ? null : new Linkage(model.Map, work, genomes);
        mateBlock = MateBlock;
    }

    public int Clocks => 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Reproduce(CloneSelection selection, double expected, double probability)
    {
        selection.Draw(expected, probability, out int places);
        if (places == 0)
            return;
        (gametes, firstPlace) = (selection.Gametes, Clones.Length - places);
        RandomStream random = Work.Stream(Phase.Pairing);
        int count = (int)selection.Drawn.Sexual;
        if (count < places && selection.Drawn.Asexual > 0 && random.NextDouble() < 0.5)
            gametes[count++] = Recruit(random.NextIndex(selection.Drawn.Asexual));
        random.Shuffle(gametes.AsSpan(0, count));
        pairs = count / 2;
        if (count < places)
        {
            int place = firstPlace + count - 1;
            Genomes.Rows.Whole(gametes[count - 1].Row).CopyTo(Genomes.Rows.Whole(Clones.Rows[place]));
            (Clones.Counts[place], Clones.Fitness[place]) = (1, gametes[count - 1].Fitness);
            DropLastPlace();
        }

        // The parents are not changed and the streams are keyed, so after making more room the same matings can be run again.
        for (Prepare(); ; Genomes.EnsureListCapacity(Genomes.ListCapacity + 1))
        {
            listOverflowed = false;
            Work.Run(Workspace.BlocksOf(pairs, BlockPairs), mateBlock);
            if (!listOverflowed)
                return;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mate(ref int first, ref int second, ref RandomStream random)
    {
        Gamete mother = Leave(first), father = Leave(second);
        if (Genomes.ListsRareSites)
            Genomes.EnsureListCapacity(Genomes.List(mother.Row).Length + Genomes.List(father.Row).Length);
        (first, second) = (Clones.Add(1, 0, Genomes.TakeRow()), Clones.Add(1, 0, Genomes.TakeRow()));
        Prepare();
        Span<ulong> mask = scratch[0].Masks.AsSpan(0, Genomes.Rows.Words);
        if (linkage is null)
        {
            foreach (ref ulong word in mask)
                word = random.NextBits();
        }

        Cross(mother, father, first, mask, scratch[0], ref random);
    }

    private Gamete Leave(int clone)
    {
        Clones.Counts[clone]--;
        return new(Clones.Fitness[clone], Clones.Rows[clone]);
    }

    private Gamete Recruit(long individual)
    {
        (int clone, double before) = (0, 0);
        Clones.Seek(individual, ref clone, ref before);
        return Leave(clone);
    }

    private void Prepare()
    {
        linkage?.Update();
        while (scratch.Length < Work.Workers)
            scratch = [.. scratch, new Scratch(linkage?.CreateMeiosis())];
        foreach (Scratch own in scratch)
            Work.Ensure(ref own.Masks, Math.Max(MaskWords, Genomes.Rows.Words));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MateBlock(int block, int worker)
    {
        Scratch own = scratch[worker];
        RowStore rows = Genomes.Rows;
        RandomStream random = Work.Stream(Phase.Mating, block);
        WideStream wide = default;
        if (linkage is null)
            wide.Seed(ref random);
        int start = 2 * block * BlockPairs, length = Math.Min(2 * BlockPairs, (2 * pairs) - start), words = rows.Words;
        ReadOnlySpan<Gamete> parents = gametes.AsSpan(start, length);
        ReadOnlySpan<long> children = Clones.Rows.AsSpan(firstPlace + start, length);
        Clones.Counts.AsSpan(firstPlace + start, length).Fill(1);
        Span<ulong> masks = [];
        for (int i = 0, fetched = 0; i < length; i += 2)
        {
            for (; fetched < Math.Min(length, i + 2 + (2 * PairsAhead)); fetched++)
            {
                rows.Prefetch(parents[fetched].Row);
                rows.Prefetch(children[fetched]);
            }

            if (masks.IsEmpty)
            {
                masks = own.Masks.AsSpan(0, linkage is null ? Math.Clamp(MaskWords / words, 1, (length - i) / 2) * words : words);
                if (linkage is null)
                    Work.Kernels.Fill(ref wide, masks);
            }

            Cross(parents[i], parents[i + 1], firstPlace + start + i, masks[..words], own, ref random);
            masks = masks[words..];
        }
    }

    // Fills the clone at `place` and the next. With free recombination the mask is already random.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cross(Gamete mother, Gamete father, int place, Span<ulong> mask, Scratch own, ref RandomStream random)
    {
        Genomes genomes = Genomes;
        var family = new Family(mother.Row, father.Row, Clones.Rows[place], Clones.Rows[place + 1]);
        own.Meiosis?.Draw(mask, ref random);
        double motherScore = genomes.Score(mother.Row, mother.Fitness), fatherScore = genomes.Score(father.Row, father.Fitness);
        double gain = genomes.HasEqualEffects
            ? genomes.FixedScore + Work.Kernels.CrossAndCount(genomes.Rows, family, mask) - motherScore
            : Work.Kernels.CrossAndWeigh(genomes.Rows, family, mask, genomes.Selected, genomes.SignedEffects);
        if (genomes.ListsRareSites)
            gain += CrossLists(family, own.Meiosis, ref random);
        Clones.Fitness[place] = genomes.Express(family.First, motherScore + gain, DrawEpistasis(ref random));
        Clones.Fitness[place + 1] = genomes.Express(family.Second, fatherScore - gain, DrawEpistasis(ref random));
    }

    // Merges the parents' lists, dealing each site to its side. With equal effects it returns the length of the first offspring's list,
    // and otherwise the effects that it gains over its mother. Which parent has a site is unpredictable, so the loop does not branch on it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CrossLists(in Family family, Meiosis? meiosis, ref RandomStream random)
    {
        Genomes genomes = Genomes;
        ReadOnlySpan<uint> mother = genomes.ListSpace(family.Mother), father = genomes.ListSpace(family.Father);
        Span<uint> first = genomes.ListSpace(family.First), second = genomes.ListSpace(family.Second);
        int i = 0, j = 0, firstLength = 0, secondLength = 0;
        double gain = 0;
        for (ulong coins = 1; ; coins >>= 1)
        {
            int a = (int)mother[i], b = (int)father[j], inMother = (a - b - 1) >>> 31, inFather = (b - a - 1) >>> 31;
            int site = b + ((a - b) & -inMother);
            if ((uint)firstLength >= (uint)first.Length || (uint)secondLength >= (uint)second.Length)
            {
                listOverflowed = true;
                return 0;
            }

            if (site == Genomes.EndOfList)
                break;
            if (coins == 1)
                coins = random.NextBits() | (1ul << 63);
            int swapped = (meiosis is null ? (int)coins : meiosis.SideOfRare(site)) & (inMother ^ inFather);
            first[firstLength] = second[secondLength] = (uint)site;
            (i, j, firstLength, secondLength) = (i + inMother, j + inFather, firstLength + (inMother ^ swapped), secondLength + (inFather ^ swapped));
            if (!genomes.HasEqualEffects)
                gain += swapped * (inFather - inMother) * genomes.Rare[site].Effect;
        }

        genomes.EndList(family.First, firstLength);
        genomes.EndList(family.Second, secondLength);
        return genomes.HasEqualEffects ? firstLength : gain;
    }

    private sealed class Scratch(Meiosis? meiosis)
    {
        public ulong[] Masks = [];

        public Meiosis? Meiosis => meiosis;
    }
}
