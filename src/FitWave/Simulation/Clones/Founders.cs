using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>Builds the first generation: one clone, which each standing allele splits into carriers and others.</summary>
internal sealed class Founders(Model model, Workspace work, CloneList clones, Genomes genomes, Founding founding)
{
    private long[] sizes = [], chosen = [];

    public void Found(long size)
    {
        long ancestor = genomes.TakeRow();
        genomes.Rows.Whole(ancestor).Clear();
        if (genomes.ListsRareSites)
            genomes.EndList(ancestor, 0);
        clones.Add(size, 0, ancestor);
        RandomStream random = work.Stream(Phase.Founding);
        // Splitting costs a pass over the clones for each allele, so it gives way once they outnumber an allele's copies.
        int loci = founding.Alleles(model);
        int locus = 0;
        for (; locus < loci && 8L * clones.Length < model.StandingCopies; locus++)
        {
            ChooseCarriers(ref random);
            Split(AddColumn(ref random));
        }

        work.Free(ref sizes);
        work.Free(ref chosen);
        if (locus < loci)
            DealSingly(loci - locus, ref random);
        for (int clone = 0; clone < clones.Length; clone++)
            clones.Fitness[clone] = genomes.SetScore(clones.Rows[clone], genomes.SumEffects(clones.Rows[clone]), 0);
    }

    private int AddColumn(ref RandomStream random)
    {
        founding.Cancellation.ThrowIfCancellationRequested();
        var site = new StoredSite { Id = genomes.NextId, Effect = model.DrawRelativeEffect(ref random) };
        genomes.NextId++;
        return genomes.AddColumn(site);
    }

    // Draws each allele's carriers one by one. Bits gather in a compact array, and go to the rows a word at a time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DealSingly(int loci, ref RandomStream random)
    {
        long size = model.PopulationSize;
        long copies = model.StandingCopies;
        var individuals = new IndividualList(work, clones);
        individuals.Fill(size, visits: (double)loci * copies);
        ulong[] pending = [];
        work.Ensure(ref pending, clones.Length);
        for (int left = loci; left > 0; left--)
        {
            int column = AddColumn(ref random);
            for (long i = 0; i < copies; i++)
            {
                int clone = individuals.TakeOut(i, i + random.NextIndex(size - i));
                ulong bits = pending[clone] | (1ul << column);
                clone = clones.SplitOff(clone, 1, genomes);
                work.Ensure(ref pending, clones.Length);
                individuals[i] = clone;
                pending[clone] = bits;
            }

            if (column % 64 < 63 && left > 1)
                continue;
            for (int clone = 0; clone < clones.Length; clone++)
                genomes.Rows.Bits(clones.Rows[clone])[column >> 6] |= pending[clone];
            pending.AsSpan().Clear();
        }

        individuals.Free();
        work.Free(ref pending);
    }

    private void ChooseCarriers(ref RandomStream random)
    {
        work.Ensure(ref sizes, clones.Length);
        work.Ensure(ref chosen, clones.Length);
        for (int clone = 0; clone < clones.Length; clone++)
            sizes[clone] = (long)clones.Counts[clone];
        random.ChooseSubset(sizes.AsSpan(0, clones.Length), model.StandingCopies, chosen.AsSpan(0, clones.Length));
    }

    private void Split(int column)
    {
        for (int clone = 0, count = clones.Length; clone < count; clone++)
        {
            if (chosen[clone] == 0)
                continue;
            int carriers = clones.SplitOff(clone, chosen[clone], genomes);
            genomes.Rows.Bits(clones.Rows[carriers])[column >> 6] |= 1ul << column;
        }
    }
}
