using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

// Named sites: in the mutation step each copy turns into the other allele at its rate, independently of all others.
internal partial class ReferenceLifeCycle
{
    private readonly double highestRateOfTable =
        biology.Sites.Table.Select(site => Math.Max(site.MutationRate, site.BackMutationRate)).DefaultIfEmpty().Max();

    /// <summary>Serial transfer: the fraction of a cell that a genotype may have mutates like a whole one.</summary>
    private void MutateNamedSitesOf(int genotype, in Stage stage)
    {
        Individual parent = Individuals[genotype];
        Func<long, int> mutantOf = Splitter(genotype, generation: step.End - step.Length + stage.Elapsed);
        foreach (Flip flip in DrawFlips(cells: (long)Math.Ceiling(parent.Weight), _ => parent, stage.Length))
            pool.Mutate(mutantOf(flip.Cell), flip.Site, flip.InHomologue);
    }

    /// <summary>The copies that mutate in so many cells, over a time.</summary>
    private Flip[] DrawFlips(long cells, Func<long, Individual> individualOf, double generations)
    {
        SiteSet sites = biology.Sites;
        if (!sites.Mutate)
            return [];
        double rateOfTarget = sites.Targets == 0 ? 0 : pool.Named.Rates(sites.FirstTarget, step.Conditions).Forward;
        double rateOfTable = step.Conditions.TableFactor * highestRateOfTable;
        return [.. Among(sites.FirstOfTable, sites.Table.Count, rateOfTable), .. Among(sites.FirstTarget, sites.Targets, rateOfTarget)];

        // Copies are proposed with the highest probability of any, and accepted in proportion to their own.
        IEnumerable<Flip> Among(int first, int count, double highestRate)
        {
            double proposed = Chance(highestRate, generations * HighestMutationFactor);
            foreach (Int128 copy in Successes(trials: (Int128)cells * biology.Ploidy * count, proposed))
            {
                int number = first + (int)(copy % count);
                if (!pool.Named.Recurs(number))
                    continue;
                (long cell, long side) = Math.DivRem((long)(copy / count), biology.Ploidy);
                Individual one = individualOf(cell);
                Site site = pool.NamedSite(number, step.Conditions.Environment);
                (double forward, double back) = pool.Named.Rates(number, step.Conditions);
                double rate = (side == 1 ? one.Genome.Homologue! : one.Genome).Carries(site) ? back : forward;
                if (random.NextDouble() * proposed < Chance(rate, generations * MutationFactor(one)))
                    yield return new Flip(cell, site, InHomologue: side == 1);
            }
        }
    }

    /// <summary>The probability 1 − (1 − rate)^f that a copy mutates in f generations. A mutator multiplies f.</summary>
    private static double Chance(double rate, double generations) =>
        rate < 1 ? -Precise.ExpM1(generations * Precise.Log1P(-rate)) : Math.Sign(generations);

    /// <summary>Which of so many independent trials succeed. The failures before a success are geometric.</summary>
    private IEnumerable<Int128> Successes(Int128 trials, double probability)
    {
        if (probability <= 0)
            yield break;
        double meanWait = probability >= 1 ? 0 : -1 / Precise.Log1P(-probability);
        Int128 Failures() => (Int128)Math.Min(meanWait * random.Exponential(), 2 * (double)trials);
        for (Int128 trial = Failures(); trial < trials; trial += 1 + Failures())
            yield return trial;
    }

    /// <summary>A mutation of a named site, in one genome of a cell.</summary>
    private readonly record struct Flip(long Cell, Site Site, bool InHomologue);
}
