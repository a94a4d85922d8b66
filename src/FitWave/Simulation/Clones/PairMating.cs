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
    private ulong[] trackedSides = [];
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
        gametes = selection.Gametes;
        firstPlace = selection.Drawn.Survivors;
        int count = (int)selection.Drawn.Sexual, places = Clones.Length - firstPlace;
        if (count == 0)
            return;
        RandomStream random = Work.Stream(Phase.Pairing);
        if (count < places && selection.Drawn.Asexual > 0 && random.NextDouble() < 0.5)
        {
            long individual = random.NextIndex(selection.Drawn.Asexual);
            gametes[count] = TakeGamete(Clones.Walk().CloneOf(individual));
            count++;
        }

        // Other cores wrote most of a long list. One pass in order brings it here far faster than the shuffle's random visits would.
        if (count > LongList)
            gametes.AsSpan(0, count).Reverse();
        random.Shuffle(gametes.AsSpan(0, count));
        pairs = count / 2;
        if (count < places)
        {
            int place = firstPlace + count - 1;
            Genomes.Rows.Whole(gametes[count - 1].Row).CopyTo(Genomes.Rows.Whole(Clones.Rows[place]));
            Clones.Counts[place] = 1;
            Clones.Fitness[place] = gametes[count - 1].Fitness;
            Work.Trackers?.Copied(gametes[count - 1].Row, Clones.Rows[place], 1);
        }

        Prepare(pairs);
        while (!TryMateAll())
            Genomes.EnsureListCapacity(Genomes.ListCapacity + 1);
        Work.Trackers?.Mated(gametes.AsSpan(0, 2 * pairs), Clones.Rows.AsSpan(firstPlace), trackedSides, hasMap: linkage is not null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MatePair(ref int first, ref int second, ref RandomStream random)
    {
        Gamete mother = TakeGamete(first);
        Gamete father = TakeGamete(second);
        if (Genomes.ListsRareSites)
            Genomes.EnsureListCapacity(Genomes.List(mother.Row).Length + Genomes.List(father.Row).Length);
        first = Clones.Add(1, 0, Genomes.TakeRow());
        second = Clones.Add(1, 0, Genomes.TakeRow());
        Prepare(1);
        if (seededStep != Work.Step)
            breeders[0].Seed(ref random);
        seededStep = Work.Step;
        Breed([mother, father], first, 0, breeders[0], ref random);
        Work.Trackers?.Mated([mother, father], Clones.Rows.AsSpan(first), trackedSides, hasMap: linkage is not null);
    }

    private Gamete TakeGamete(int clone)
    {
        Clones.Counts[clone]--;
        return new(Clones.Fitness[clone], Clones.Rows[clone]);
    }

    // Fails if a list has no room. The parents are unchanged and the streams are keyed, so the same matings can be tried again.
    private bool TryMateAll()
    {
        listOverflowed = false;
        Work.Run(Workspace.BlocksOf(pairs, BlockPairs), mateBlock);
        return !listOverflowed;
    }

    private void Prepare(int matings)
    {
        if (Work.Trackers is not null && linkage is not null)
            Work.Ensure(ref trackedSides, matings);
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
        Breed(gametes.AsSpan(start, length), firstPlace + start, start / 2, breeders[worker], ref random);
    }

    // Fills as many clones as there are parents, from `place` on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Breed(ReadOnlySpan<Gamete> parents, int place, int firstPair, Breeder breeder, ref RandomStream random)
    {
        ReadOnlySpan<long> rows = Clones.Rows.AsSpan(place, parents.Length);
        Span<double> fitness = Clones.Fitness.AsSpan(place, parents.Length);
        Span<ulong> sides = trackedSides.Length > 0 ? trackedSides.AsSpan(firstPair) : [];
        if (!breeder.Breed(parents, rows, fitness, sides, ref random))
            listOverflowed = true;
        for (int i = 0; !Genomes.IsAdditive && i < rows.Length; i++)
            fitness[i] = Genomes.SetScore(rows[i], fitness[i], DrawEpistasis(ref random));
    }
}
