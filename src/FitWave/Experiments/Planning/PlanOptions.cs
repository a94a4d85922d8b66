namespace FitWave.Experiments;

/// <summary>The design of an experiment that compares treatments at its end.</summary>
/// <param name="Generation">The generation at which fitness is measured.</param>
public sealed record PlanOptions(double Generation)
{
    /// <summary>Standard deviation of one measurement, in log fitness.</summary>
    public double Noise { get; init; }

    /// <summary>Independent measurements of each population, which are averaged.</summary>
    public int Assays { get; init; } = 1;

    /// <summary>The chance wanted of detecting the difference.</summary>
    public double Power { get; init; } = 0.8;

    /// <summary>The level of the two-sided test.</summary>
    public double Significance { get; init; } = 0.05;

    /// <summary>Populations simulated for each model.</summary>
    public int Simulations { get; init; } = 200;

    /// <summary>Whether the level is divided by the number of contrasts and interactions, so that it holds for all together.</summary>
    public bool Bonferroni { get; init; }

    internal double LevelOfEach(int tests) => Bonferroni ? Significance / tests : Significance;

    internal void Validate()
    {
        Require(Term("PlanOptions:--at-generation"), Generation, 1, TrajectorySampler.MaxGeneration);
        Require(Term("PlanOptions:--noise"), Noise, 0, 100);
        Require(Term("PlanOptions:--assays"), Assays, 1, 1e6);
        Require(Term("PlanOptions:--power"), Power, 0.5, 0.9999);
        Require(Term("PlanOptions:--significance"), Significance, 1e-6, 0.25);
        Require(Term("PlanOptions:--simulations"), Simulations, 20, 1e5);
    }

    private static void Require(string flag, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
            throw new InvalidInputException(
                $"{flag} is {Format.Exact(value)}, but must be from {Format.Exact(least)} to {Format.Exact(most)}.");
    }
}
