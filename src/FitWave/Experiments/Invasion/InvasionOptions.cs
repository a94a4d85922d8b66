namespace FitWave.Experiments;

/// <summary>A mutant, and the contests in which it meets the residents. The mutant must differ in at least one named way.</summary>
/// <param name="Frequency">The share of the population that is given the mutant allele at the start of a contest, from 1/N to 0.5.</param>
public sealed record InvasionOptions(double Frequency)
{
    /// <summary>The mutant's probability of outcrossing per generation; null for the residents'.</summary>
    public double? OutcrossingRate { get; init; }

    /// <summary>The factor on all the mutant's rates of mutation; null for 1.</summary>
    public double? MutationFactor { get; init; }

    /// <summary>The number of contests; null to run until the model's precision is reached.</summary>
    public long? Contests { get; init; }
}
