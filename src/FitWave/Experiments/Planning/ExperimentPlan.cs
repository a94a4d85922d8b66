using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>What one treatment is expected to do.</summary>
/// <param name="Model">Its model, with the seed of the comparison.</param>
/// <param name="Trajectory">Its gain in log fitness up to the generation of the measurement, which comes last.</param>
/// <param name="StandardError">The standard error of the final mean, from the finite number of simulations.</param>
public sealed record Treatment(Model Model, IReadOnlyList<ExpectedFitness> Trajectory, double StandardError)
{
    /// <summary>Its name. Two models without names are called <c>first</c> and <c>second</c>.</summary>
    public string Name { get; init; } = "";

    internal double Gain => Trajectory[^1].Mean;
}

/// <summary>The expected outcome of an experiment with two or more treatments, and how large it must be.</summary>
public sealed record ExperimentPlan
{
    internal ExperimentPlan()
    {
    }

    /// <summary>The design.</summary>
    public PlanOptions Options { get; internal init; } = null!;

    /// <summary>The treatments, in the order given.</summary>
    public IReadOnlyList<Treatment> Treatments { get; internal init; } = [];

    /// <summary>Each pair of treatments: the first with every later one, then the second, and so on.</summary>
    public IReadOnlyList<Contrast> Contrasts { get; internal init; } = [];

    /// <summary>Where two factors are crossed in full, the interaction for each two levels of one and two of the other.</summary>
    public IReadOnlyList<Contrast> Interactions { get; internal init; } = [];

    /// <summary>The first treatment.</summary>
    public Treatment First => Treatments[0];

    /// <summary>The second treatment.</summary>
    public Treatment Second => Treatments[1];

    /// <summary>The expected gain in log fitness of the second treatment, less that of the first.</summary>
    public double Difference => Contrasts[0].Difference;

    /// <inheritdoc cref="Contrast.DifferenceError"/>
    public double DifferenceError => Contrasts[0].DifferenceError;

    /// <inheritdoc cref="Contrast.Replicates"/>
    public int? Replicates => Contrasts[0].Replicates;

    /// <inheritdoc cref="Contrast.FewestReplicates"/>
    public int? FewestReplicates => Contrasts[0].FewestReplicates;

    /// <inheritdoc cref="Contrast.MostReplicates"/>
    public int? MostReplicates => Contrasts[0].MostReplicates;

    /// <inheritdoc cref="Contrast.PowerCurve"/>
    public IReadOnlyList<(int Replicates, double Power)> PowerCurve => Contrasts[0].PowerCurve;

    /// <summary>Reasons not to take the numbers at face value.</summary>
    public IReadOnlyList<string> Warnings => Notices.Warnings();

    /// <summary>The warnings and notes, with their codes.</summary>
    public IReadOnlyList<Notice> Notices { get; internal init; } = [];

    /// <summary>The two factors, if the treatments cross them in full.</summary>
    internal Crossing? Crossing { get; init; }

    /// <summary>The level at which each difference is tested.</summary>
    internal double Level => Options.LevelOfEach(Contrasts.Count + Interactions.Count);

    internal bool IsPair => Treatments.Count == 2;

    internal bool HasNames => Planner.AreNames(Treatments.Select(treatment => treatment.Name));

    /// <summary>The tables <c>expected_trajectory</c>, <c>power</c>, <c>contrasts</c> and, if there are any, <c>interactions</c>.</summary>
    public IReadOnlyList<Table> ToTables() => PlanTables.Of(this);
}
