using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>The mutation counts of a treatment's clones, beside what the best fit expects of one clone.</summary>
/// <param name="Clones">The number of clones sequenced.</param>
/// <param name="Populations">The number of populations that they come from. Each counts once in the means.</param>
/// <param name="Generation">The mean generation at which they were taken.</param>
/// <param name="Mean">The mean number of mutations found in a clone.</param>
/// <param name="StandardError">The standard error of that mean.</param>
/// <param name="Beneficial">The beneficial mutations expected.</param>
/// <param name="Passengers">The neutral passengers expected.</param>
public sealed record FittedCounts(
    int Clones, int Populations, double Generation, double Mean, double StandardError, double Beneficial, double Passengers)
{
    /// <summary>The harmful mutations expected.</summary>
    public double Harmful { get; init; }

    internal FittedCounts WithHarmfulShare(double share) =>
        this with { Beneficial = (1 - share) * Beneficial, Harmful = share * Beneficial };
}

/// <summary>One treatment's data beside the fit.</summary>
public sealed record TreatmentFit
{
    internal TreatmentFit()
    {
    }

    /// <summary>The treatment's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its model with the best-fitting values, and the seed of the fit.</summary>
    public Model Model { get; internal init; } = null!;

    /// <summary>The number of its populations whose fitness was fitted.</summary>
    public int Populations { get; internal init; }

    /// <summary>Populations simulated afresh at the best fit, at every generation fitted and between them.</summary>
    public IReadOnlyList<ExpectedFitness> Trajectory { get; internal init; } = [];

    /// <summary>The data's mean trajectory, less the ancestor's fitness.</summary>
    public IReadOnlyList<ObservedFitness> Observed { get; internal init; } = [];

    /// <summary>Root mean square, over the generations of <see cref="Observed"/>, of the distance between the two mean trajectories.</summary>
    public double RmsDifference { get; internal init; }

    /// <summary>The standard error of the fitted mean, from the finite number of simulations, averaged as <see cref="RmsDifference"/> is.</summary>
    public double TrajectoryError { get; internal init; }

    /// <summary>Its mutation counts beside the fit; null without sequenced clones.</summary>
    public FittedCounts? MutationCounts { get; internal init; }

    /// <summary>Its part of the fit's χ².</summary>
    public double ChiSquare { get; internal init; }

    /// <summary>The number of its populations simulated in the search.</summary>
    public int Simulations { get; internal init; }

    /// <summary>The measurements as they were fitted: less the ancestor's fitness, or their own starting values.</summary>
    internal IReadOnlyList<FitnessMeasurement> Measurements { get; init; } = [];

    /// <summary>The standard deviation of one of those measurements; 0 if that is not known.</summary>
    internal double Noise { get; init; }

    /// <summary>This with the trajectories of populations simulated at the best fit.</summary>
    internal TreatmentFit Beside(IReadOnlyList<ExpectedFitness> trajectory, int populations)
    {
        Dictionary<double, ExpectedFitness> fitted = trajectory.ToDictionary(point => point.Generation);
        return this with
        {
            Trajectory = trajectory,
            RmsDifference = Math.Sqrt(Observed.Average(point => Math.Pow(point.Mean - fitted[point.Generation].Mean, 2))),
            TrajectoryError = Math.Sqrt(Observed.Average(point => Math.Pow(fitted[point.Generation].StandardDeviation, 2)) / populations),
        };
    }
}
