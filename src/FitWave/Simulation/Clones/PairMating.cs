using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Free and linear recombination: random pairs, each with two complementary offspring.</summary>
internal sealed class PairMating : CloneMating, IPairEvents
{
    private const int BlockPairs = 128, LongList = 1 << 15;
    private readonly Linkage? linkage;
    private readonly Action<int, int> mateBlock;
    private Breeder[] breeders = [];
    private Gamete[] gametes = [];
    private int pairs, firstPlace;
    private long seededStep;
    private volatile bool listOverflowed;

    public PairMating(Model model, Workspace work, CloneList clones, Genomes genomes)
        : base(model, work, clones, genomes)
    {
        linkage = model.Map is null ? null : new Linkage(model.Map, work, genomes);
        mateBlock = MateBlock;
    }

    public int Clocks => 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Mate(CloneSelection selection, double probability)
    {
        (gametes, firstPlace) = (selection.Gametes, selection.Drawn.Survivors);
        int count = (int)selection.Drawn.Sexual, places = Clones.Length - firstPlace;
        if (count == 0)
            return;
        RandomStream random = Work.Stream(Phase.Pairing);
        if (count < places && selection.Drawn.Asexual > 0 && random.NextDouble() < 0.5)
            gametes[count++] = Recruit(random.NextIndex(selection.Drawn.Asexual));
        // Other cores wrote most of a long list. One pass in order brings it here far faster than the shuffle's random visits would.
        if (count > LongList)
            gametes.AsSpan(0, count).Reverse();
        random.Shuffle(gametes.AsSpan(0, count));
        pairs = count / 2;
        if (count < places)
        {
            int place = firstPlace + count - 1;
            Genomes.Rows.Whole(gametes[count - 1].Row).CopyTo(Genomes.Rows.Whole(Clones.Rows[place]));
            (Clones.Counts[place], Clones.Fitness[place]) = (1, gametes[count - 1].Fitness);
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
    public void MatePair(ref int first, ref int second, ref RandomStream random)
    {
        Gamete mother = Leave(first), father = Leave(second);
        if (Genomes.ListsRareSites)
            Genomes.EnsureListCapacity(Genomes.List(mother.Row).Length + Genomes.List(father.Row).Length);
        (first, second) = (Clones.Add(1, 0, Genomes.TakeRow()), Clones.Add(1, 0, Genomes.TakeRow()));
        Prepare();
        if (seededStep != Work.Step)
            breeders[0].Seed(ref random);
        seededStep = Work.Step;
        Breed([mother, father], first, breeders[0], ref random);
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
        while (breeders.Length < Work.Workers)
            breeders = [.. breeders, new Breeder(Work, Genomes, linkage?.CreateMeiosis())];
        foreach (Breeder breeder in breeders)
            breeder.Prepare();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MateBlock(int block, int worker)
    {
        RandomStream random = Work.Stream(Phase.Mating, block);
        breeders[worker].Seed(ref random);
        int start = 2 * block * BlockPairs, length = Math.Min(2 * BlockPairs, (2 * pairs) - start);
        Clones.Counts.AsSpan(firstPlace + start, length).Fill(1);
        Breed(gametes.AsSpan(start, length), firstPlace + start, breeders[worker], ref random);
    }

    // Fills as many clones as there are parents, from `place` on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Breed(ReadOnlySpan<Gamete> parents, int place, Breeder breeder, ref RandomStream random)
    {
        ReadOnlySpan<long> rows = Clones.Rows.AsSpan(place, parents.Length);
        Span<double> fitness = Clones.Fitness.AsSpan(place, parents.Length);
        if (!breeder.Breed(parents, rows, fitness, ref random))
            listOverflowed = true;
        for (int i = 0; !Genomes.IsAdditive && i < rows.Length; i++)
            fitness[i] = Genomes.Express(rows[i], fitness[i], DrawEpistasis(ref random));
    }
}
