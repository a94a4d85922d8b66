namespace FitWave.Experiments;

/// <summary>A difference in log fitness that an experiment could test, and the populations needed to detect it.</summary>
public sealed record Contrast
{
    internal Contrast()
    {
    }

    /// <summary>The treatments: a and b for the difference b − a, or a, b, c and d for the interaction (d − c) − (b − a).</summary>
    public IReadOnlyList<Treatment> Treatments { get; internal init; } = [];

    /// <summary>The expected difference.</summary>
    public double Difference { get; internal init; }

    /// <summary>The standard error of <see cref="Difference"/>, from the finite number of simulations.</summary>
    public double DifferenceError { get; internal init; }

    /// <summary>Populations needed in each treatment; null if the simulations show no difference, or over a million are needed.</summary>
    public int? Replicates { get; internal init; }

    /// <summary>The low end of a 95% interval for <see cref="Replicates"/>; null if it is above a million.</summary>
    public int? FewestReplicates { get; internal init; }

    /// <summary>The high end of that interval; null if there is none below a million.</summary>
    public int? MostReplicates { get; internal init; }

    /// <summary>The chance of a significant result, for a range of numbers of populations in each treatment.</summary>
    public IReadOnlyList<(int Replicates, double Power)> PowerCurve { get; internal init; } = [];

    /// <summary>Whether the difference stands out from the simulations' own error.</summary>
    internal bool IsResolved { get; init; }

    /// <summary>Whether the number needed is known, but no better than to a factor of two.</summary>
    internal bool IsRough => Replicates is not null && (MostReplicates is not int most || most > (2 * FewestReplicates) + 2);
}
