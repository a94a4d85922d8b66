using FitWave.Simulation;

namespace FitWave.TestSupport;

/// <summary>Keeps every mutation and fate that a population reports.</summary>
internal sealed class MutationLog : IObserver
{
    public List<Mutation> Arisen { get; } = [];

    public List<MutationFate> Ended { get; } = [];

    public bool NeedsMutations => true;

    public void Observe(Population population)
    {
        Arisen.AddRange(population.NewMutations);
        Ended.AddRange(population.NewFates);
    }
}
