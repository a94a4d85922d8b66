using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.TestSupport;

/// <summary>Counts the mutations of sampled individuals, from their genomes and the fixations that it has seen.</summary>
internal sealed class Sequencer : IObserver
{
    private readonly Population population;
    private readonly List<Mutation> fixations = [];

    /// <param name="population">It has yet to take a step.</param>
    public Sequencer(Population population)
    {
        this.population = population;
        population.AddObserver(this);
    }

    public bool NeedsMutations => true;

    public void Observe(Population population) =>
        fixations.AddRange(population.NewFates.Where(fate => fate.Fixed).Select(fate => fate.Mutation));

    public (double Beneficial, double Harmful)[] Sample(int count)
    {
        GenomeSample sample = population.SampleGenomes(count);
        int copies = population.Biology.FixesHeterozygotes ? 1 : sample.Ploidy;
        double Count(IReadOnlyList<int>[] genomes, MutationKind kind) => (copies * fixations.Count(mutation => mutation.Kind == kind))
            + genomes.Sum(genome => genome.Count(site => sample.Sites[site].Kind == kind));
        return [.. sample.Genomes.Chunk(sample.Ploidy)
            .Select(one => (Count(one, MutationKind.Beneficial), Count(one, MutationKind.Deleterious)))];
    }
}
