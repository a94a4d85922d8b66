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
        for (int locus = 0; locus < model.StandingLoci; locus++)
        {
            var site = new StoredSite { Id = genomes.NextId++, Effect = model.DrawRelativeEffect(ref random) };
            ChooseCarriers(ref random);
            Split(genomes.AddColumn(site), site.Effect);
        }
    }

    private void ChooseCarriers(ref RandomStream random)
    {
        work.Ensure(ref sizes, clones.Length);
        work.Ensure(ref chosen, clones.Length);
        for (int clone = 0; clone < clones.Length; clone++)
            sizes[clone] = (long)clones.Counts[clone];
        random.ChooseSubset(sizes.AsSpan(0, clones.Length), model.StandingCopies, chosen.AsSpan(0, clones.Length));
    }

    private void Split(int column, double effect)
    {
        for (int clone = 0, count = clones.Length; clone < count; clone++)
        {
            if (chosen[clone] == 0)
                continue;
            int carriers = clone;
            if (chosen[clone] < clones.Counts[clone])
            {
                clones.Counts[clone] -= chosen[clone];
                carriers = clones.Add(chosen[clone], clones.Fitness[clone], genomes.CopyRow(clones.Rows[clone]));
            }

            genomes.Rows.Bits(clones.Rows[carriers])[column >> 6] |= 1ul << column;
            clones.Fitness[carriers] = genomes.Shift(clones.Rows[carriers], clones.Fitness[carriers], effect);
        }
    }
}
