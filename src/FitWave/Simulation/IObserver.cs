namespace FitWave.Simulation;

/// <summary>Watches a population. Reading a population never changes the course of its run.</summary>
public interface IObserver
{
    /// <summary>Whether the observer reads <see cref="Population.NewMutations"/> or <see cref="Population.NewFates"/>, which cost time to keep.</summary>
    bool NeedsMutations => false;

    /// <summary>Called after every step.</summary>
    void Observe(Population population);
}
