using FitWave.Numerics;

namespace FitWave.Simulation;

// Transfer of tracts, as in the transformation of bacteria.
internal sealed partial class ReferenceMating
{
    /// <summary>Each gamete, with the given probability, takes a tract from any gamete as it was before. The donor is unchanged.</summary>
    private void TransferTracts(List<Individual> gametes, double probability, ref RandomStream random)
    {
        Descent[]? copiesOfDonors = ancestry?.OfferAsDonors(gametes);
        Individual[] donors = [.. gametes];
        for (int recipient = 0; recipient < gametes.Count; recipient++)
        {
            if (random.NextDouble() >= probability)
                continue;
            int donor = random.NextIndex(donors.Length);
            var tract = Tract.Draw(Tract.MeanLength(model), ref random);
            var kept = donors[recipient].Genome.Sites.Where(site => !tract.Covers(site.Mutation.Position));
            var taken = donors[donor].Genome.Sites.Where(site => tract.Covers(site.Mutation.Position));
            Descent descent = ancestry?.Transfer(donors[recipient].Descent, copiesOfDonors![donor], tract) ?? default;
            gametes[recipient] = Offspring([.. kept.Concat(taken).Order()], unlinked: default, ref random) with { Descent = descent };
        }
    }
}
