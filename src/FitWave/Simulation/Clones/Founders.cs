using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>Builds the first generation: one clone, which each standing allele splits into carriers and others.</summary>
internal sealed class Founders(Model model, Workspace work, CloneList clones, Genomes genomes)
{
    private long[] sizes = [], chosen = [];

    public void Found()
    {
        long ancestor = genomes.TakeRow();
        genomes.Rows.Whole(ancestor).Clear();
        if (genomes.ListsRareSites)
            genomes.EndList(ancestor, 0);
        clones.Add(model.PopulationSize, 0, ancestor);
        RandomStream random = work.Stream(Phase.Founding);
        // Splitting costs a pass over the clones for each allele, so it gives way once they outnumber an allele's copies.
        int locus = 0;
        for (; locus < model.StandingLoci && 8L * clones.Length < model.StandingCopies; locus++)
        {
            ChooseCarriers(ref random);
            Split(AddColumn(ref random));
        }

        work.Free(ref sizes);
        work.Free(ref chosen);
        if (locus < model.StandingLoci)
            DealSingly(model.StandingLoci - locus, ref random);
        for (int clone = 0; clone < clones.Length; clone++)
            clones.Fitness[clone] = genomes.Express(clones.Rows[clone], genomes.Recount(clones.Rows[clone]), 0);
    }

    private int AddColumn(ref RandomStream random) =>
        genomes.AddColumn(new StoredSite { Id = genomes.NextId++, Effect = model.DrawRelativeEffect(ref random) });

    // Draws each allele's carriers one by one. Bits gather in a compact array, and go to the rows a word at a time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DealSingly(int loci, ref RandomStream random)
    {
        (long size, long copies) = (model.PopulationSize, model.StandingCopies);
        var roster = new Roster(work, clones);
        roster.Fill(size, visits: (double)loci * copies);
        ulong[] pending = [];
        work.Ensure(ref pending, clones.Length);
        while (loci-- > 0)
        {
            int column = AddColumn(ref random);
            for (long i = 0; i < copies; i++)
            {
                int clone = roster.Pull(i, i + random.NextIndex(size - i));
                ulong bits = pending[clone] | (1ul << column);
                clone = clones.SplitOff(clone, 1, genomes);
                work.Ensure(ref pending, clones.Length);
                (roster[i], pending[clone]) = (clone, bits);
            }

            for (int clone = 0; (column % 64 == 63 || loci == 0) && clone < clones.Length; pending[clone++] = 0)
                genomes.Rows.Bits(clones.Rows[clone])[column >> 6] |= pending[clone];
        }

        roster.Free();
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
