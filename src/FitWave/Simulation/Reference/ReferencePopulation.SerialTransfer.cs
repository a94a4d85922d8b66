using FitWave.Numerics;

namespace FitWave.Simulation;

// Serial transfer: a culture grows to N cells, and a share 1/D of it founds the next. Between transfers each genotype is one
// individual with a real-valued weight, so that growth adds no drift.
internal sealed partial class ReferencePopulation
{
    private void TransferCycle(double dilution)
    {
        // 1. Transfer. A genotype of weight n leaves Poisson(n/D) cells, whatever its fitness.
        Reproduce([.. individuals.Select(one => one.Weight / dilution)]);

        // 2. Mating, which stands for all the mating that fell due in the last cycle.
        Mate();
        PoolEqualGenomes();
        List<Individual> cells = individuals;
        individuals = [.. Clones()];
        ancestry?.FoundGenotypes(cells, individuals);
        if (individuals.Count == 0)
            return;

        // 3. Growth and mutation, a generation at a time. The last stage may be shorter.
        foreach (GrowthStage stage in Cycle.Growth)
        {
            Grow(stage);
            MutateCells(stage);
        }
    }

    /// <summary>
    /// Gives cells of one genotype one genome, however they came by it. Apart, each part would have its own fraction of a cell to mutate.
    /// </summary>
    private void PoolEqualGenomes()
    {
        Dictionary<Genome, Genome> pooled = [];
        foreach (IGrouping<Genome, Individual> equal in Clones().GroupBy(clone => clone.Genome, Genome.SameGenotype))
        {
            double matings = equal.Sum(clone => clone.Weight * clone.Genome.Unlinked.Matings) / equal.Sum(clone => clone.Weight);
            Genome shared = equal.Key.WithMatings(matings);
            foreach (Individual clone in equal)
                pooled[clone.Genome] = shared;
        }

        individuals = individuals.ConvertAll(one => one with { Genome = pooled[one.Genome] });
    }

    /// <summary>Multiplies each weight by e^(fX), and scales the total to its schedule.</summary>
    private void Grow(GrowthStage stage)
    {
        double[] grown = [.. RelativeFitness(stage.Length).Zip(individuals, (fitness, one) => fitness * one.Weight)];
        double scale = stage.Total / grown.Sum();
        individuals = [.. individuals.Zip(grown, (one, weight) => one with { Weight = scale * weight })];
    }

    private void MutateCells(GrowthStage stage)
    {
        double mean = Mean(LogFitness);
        double origin = Generation - Cycle.GenerationsPerStep + stage.End;
        for (int genotype = individuals.Count - 1; genotype >= 0; genotype--)
            MutateCellsOf(genotype, stage.Length * TotalMutationRate, origin, mean);
        individuals.RemoveAll(one => one.Weight <= 0);
    }

    /// <summary>
    /// A genotype of weight n is ⌊n⌋ whole cells and a fraction of one. Each of these gets a Poisson number of mutations with the same
    /// mean, and one that gets any splits off with its weight.
    /// </summary>
    private void MutateCellsOf(int genotype, double mutationsPerCell, double origin, double mean)
    {
        Individual parent = individuals[genotype];
        long cells = (long)Math.Ceiling(parent.Weight);
        long mutations = random.Poisson(mutationsPerCell * MutationFactor(parent) * cells);
        if (mutations == 0)
            return;

        double background = LogFitness(parent) - mean;
        double unmutated = parent.Weight;
        Dictionary<long, int> mutantOfCell = [];
        for (long mutation = 0; mutation < mutations; mutation++)
        {
            long cell = random.NextIndex(cells);
            if (mutantOfCell.TryAdd(cell, individuals.Count))
            {
                // The last cell is the fraction.
                double weight = Math.Min(1, parent.Weight - cell);
                individuals.Add(AsParent(parent, origin) with { Weight = weight });
                unmutated -= weight;
            }

            Mutate(mutantOfCell[cell], DrawKind(), origin, background);
        }

        individuals[genotype] = parent with { Weight = unmutated };
    }
}
