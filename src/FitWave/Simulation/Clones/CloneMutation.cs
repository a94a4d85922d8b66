using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>Puts new mutations in random individuals. Each individual that is hit, once or several times, leaves its clone to found a new one.</summary>
internal sealed class CloneMutation
{
    private const int BlockMutants = 128, MutantsAhead = 4;
    private readonly Model model;
    private readonly Workspace work;
    private readonly CloneList clones;
    private readonly Genomes genomes;
    private readonly SiteKeeper keeper;
    private readonly SiteTable table;
    private readonly Action<int, int> copyBlock;

    // For each mutation, where it falls among the individuals and its place in the table; for each mutant, its parent and its first mutation.
    private double[] positions = [];
    private int[] places = [];
    private (int Parent, int FirstMutation)[] mutants = [];
    private int mutations, mutantCount, firstMutant;
    private (long Beneficial, long Deleterious, long Neutral) planned;
    private RandomStream stream;
    private volatile bool listOverflowed;

    public CloneMutation(Model model, Workspace work, CloneList clones, Genomes genomes, SiteKeeper keeper)
    {
        (this.model, this.work, this.clones, this.genomes, this.keeper) = (model, work, clones, genomes, keeper);
        table = genomes.ListsRareSites ? genomes.Rare : genomes.Columns;
        copyBlock = CopyBlock;
    }

    /// <summary>Beneficial mutations since the start, without standing alleles.</summary>
    public long Beneficial { get; set; }

    /// <summary>Where new mutations are reported, if anyone wants them.</summary>
    public List<Mutation>? Arisen { get; set; }

    /// <summary>Draws how many mutations a population of this size gets in a span of generations, empty loci included, and makes room for them.</summary>
    public void Plan(double size, double span, int stage = 0, ReadOnlySpan<Gamete> unmated = default)
    {
        stream = work.Stream(Phase.Mutation, stage);
        long deleterious = stream.Poisson(size * span * model.DeleteriousRate), neutral = stream.Poisson(size * span * model.NeutralRate);
        long beneficial = stream.Poisson(size * span * (model.BeneficialRate ?? 0));
        if (model.Loci is int loci)
        {
            keeper.Clear(genomes.ListsRareSites ? 0 : deleterious + neutral, unmated);
            beneficial = loci - keeper.OccupiedLoci;
        }

        keeper.MakeRoom(beneficial + deleterious + neutral, unmated);
        planned = (beneficial, deleterious, neutral);
    }

    /// <summary>Puts the planned mutations in the population. <see cref="Settle"/> must follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mutate(double size, double generation)
    {
        ref RandomStream random = ref stream;
        (long beneficial, long deleterious, long neutral) = planned;
        work.Ensure(ref positions, beneficial + deleterious + neutral);
        (mutations, mutantCount, firstMutant) = ((int)(beneficial + deleterious + neutral), 0, clones.Length);
        if (mutations == 0)
            return;
        work.Ensure(ref places, mutations);
        work.Ensure(ref mutants, mutations + 1L);
        for (int i = 0, left = mutations; left > 0; i++, left--)
        {
            // The classes are dealt in random order, since the mutations fall in the order of the individuals.
            long card = beneficial == left ? 0 : random.NextIndex(left);
            MutationKind kind = card < beneficial ? MutationKind.Beneficial : card < beneficial + deleterious ? MutationKind.Deleterious : MutationKind.Neutral;
            (beneficial, deleterious) = (beneficial - (kind == MutationKind.Beneficial ? 1 : 0), deleterious - (kind == MutationKind.Deleterious ? 1 : 0));
            places[i] = AddSite(kind, generation, ref random);
        }

        DrawPositions(size, ref random);
        SplitMutants();
        genomes.TakeRows(clones.Rows.AsSpan(firstMutant, mutantCount));
        for (; ; genomes.EnsureListCapacity(Math.Max(genomes.ListCapacity + 1, (int)(mutations / size))))
        {
            listOverflowed = false;
            work.Run(Workspace.BlocksOf(mutantCount, BlockMutants), copyBlock);
            if (!listOverflowed)
                return;
        }
    }

    /// <summary>Once the mean fitness after the last mutations is known, makes their backgrounds relative to the mean before them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle(double mean, double size)
    {
        double gain = 0;
        for (int mutant = 0; mutant < mutantCount; mutant++)
            gain += clones.Counts[firstMutant + mutant] * (clones.Fitness[firstMutant + mutant] - clones.Fitness[mutants[mutant].Parent]);
        mean -= gain / size;
        foreach (int place in places.AsSpan(0, mutations))
            Announce(place, mean);
        mutations = mutantCount = 0;
    }

    /// <summary>Gives one individual of a clone one mutation, in continuous time, and returns its new clone.</summary>
    public int MutateOne(int clone, MutationKind kind, double generation, double mean, ref RandomStream random)
    {
        keeper.MakeRoom(1);
        if (genomes.ListsRareSites)
            genomes.EnsureListCapacity(genomes.List(clones.Rows[clone]).Length + 1);
        int place = AddSite(kind, generation, ref random);
        long row = genomes.CopyRow(clones.Rows[clone]);
        genomes.Mark(row, place);
        table[place].Background = clones.Fitness[clone];
        Announce(place, mean);
        clones.Counts[clone]--;
        return clones.Add(1, genomes.Shift(row, clones.Fitness[clone], table[place].Effect), row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Announce(int place, double mean)
    {
        table[place].Background -= mean;
        Arisen?.Add(genomes.Publish(table[place]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddSite(MutationKind kind, double generation, ref RandomStream random)
    {
        var site = new StoredSite { Id = genomes.NextId++, Kind = kind, Origin = generation };
        if (kind == MutationKind.Beneficial)
            (site.Effect, Beneficial, keeper.OccupiedLoci) = (model.DrawRelativeEffect(ref random), Beneficial + 1, keeper.OccupiedLoci + 1);
        else if (kind == MutationKind.Deleterious)
            site.Effect = -model.DeleteriousSelection / model.Selection;
        return genomes.ListsRareSites ? table.Add(site) : genomes.AddColumn(site);
    }

    // The running sums of exponentials, over one more of them, are uniform numbers in ascending order.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawPositions(double size, ref RandomStream random)
    {
        Span<double> sorted = positions.AsSpan(0, mutations);
        double sum = 0;
        foreach (ref double position in sorted)
            position = sum += random.Exponential();
        double scale = size / (sum + random.Exponential());
        foreach (ref double position in sorted)
            position *= scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SplitMutants()
    {
        // A weight n that is not whole, in serial transfer, counts as floor(n) individuals of equal chance, and as one if n < 1.
        (int clone, double before, int lastClone, double lastIndividual) = (0, 0, -1, 0);
        for (int i = 0; i < mutations; i++)
        {
            int parent = clones.Seek(positions[i], ref clone, ref before) ? clone : clones.LastLiving();
            double count = clones.Counts[parent], individuals = Math.Max(1, Math.Floor(count));
            double individual = parent == clone ? Math.Min(individuals - 1, Math.Floor((positions[i] - before) * (individuals / count))) : individuals - 1;
            if (parent != lastClone || individual != lastIndividual)
                mutants[mutantCount++] = (parent, i);
            (lastClone, lastIndividual, table[places[i]].Background) = (parent, individual, clones.Fitness[parent]);
        }

        mutants[mutantCount].FirstMutation = mutations;
        clones.Resize((long)firstMutant + mutantCount);
        for (int mutant = 0; mutant < mutantCount; mutant++)
        {
            ref double parentCount = ref clones.Counts[mutants[mutant].Parent];
            parentCount -= clones.Counts[firstMutant + mutant] = Math.Min(1, parentCount);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyBlock(int block, int worker)
    {
        int start = block * BlockMutants, end = Math.Min(mutantCount, start + BlockMutants);
        for (int mutant = start, fetched = start; mutant < end; mutant++)
        {
            for (; fetched < Math.Min(end, mutant + MutantsAhead); fetched++)
            {
                genomes.Rows.Prefetch(clones.Rows[mutants[fetched].Parent]);
                genomes.Rows.Prefetch(clones.Rows[firstMutant + fetched]);
            }

            int parent = mutants[mutant].Parent;
            long row = clones.Rows[firstMutant + mutant];
            ReadOnlySpan<int> own = places.AsSpan(mutants[mutant].FirstMutation..mutants[mutant + 1].FirstMutation);
            genomes.Rows.Whole(clones.Rows[parent]).CopyTo(genomes.Rows.Whole(row));
            if (genomes.ListsRareSites && genomes.List(row).Length + own.Length > genomes.ListCapacity)
            {
                listOverflowed = true;
                return;
            }

            genomes.Mark(row, own);
            double effect = 0;
            foreach (int place in own)
                effect += table[place].Effect;
            clones.Fitness[firstMutant + mutant] = genomes.Shift(row, clones.Fitness[parent], effect);
        }
    }
}
