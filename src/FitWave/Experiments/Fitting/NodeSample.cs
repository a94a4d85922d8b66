using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Experiments;

/// <summary>The populations simulated at one node, and what they imply for the experiment's summaries.</summary>
internal sealed class NodeSample
{
    private readonly IReadOnlyList<double[]> trajectories;
    private readonly Summaries summaries;

    public NodeSample(Node node, IReadOnlyList<double[]> trajectories, Summaries summaries)
    {
        (Node, this.trajectories, this.summaries) = (node, trajectories, summaries);
        int n = trajectories.Count;
        MeanTrajectory = [.. Enumerable.Range(0, trajectories[0].Length).Select(t => trajectories.Average(x => x[t]))];
        double unbias = Math.Sqrt(n / (n - 1.0));
        Deviations = [.. trajectories.Select(x => x.Select((value, t) => unbias * (value - MeanTrajectory[t])).ToArray())];

        Gains = [.. summaries.Gains.Select(gain =>
            Statistics.Of(trajectories.Select(x => Products.Dot(gain.TimeWeights, x, gain.TimeWeights.Length))))];
        GainVariances = [.. summaries.Gains.Select(gain => Statistics.Of(Deviations.Select(gain.Parts.Form)))];
        Spreads = [.. summaries.Spreads.Select(spread => Statistics.Of((spread.BetweenPopulations ? Deviations : trajectories).Select(spread.Contrasts.Form)))];
    }

    public Node Node { get; }

    public int Count => Deviations.Length;

    public double[] MeanTrajectory { get; }

    /// <summary>Each trajectory less the mean, scaled to have the covariance of a trajectory.</summary>
    public double[][] Deviations { get; }

    /// <summary>Estimates of each gain's expectation.</summary>
    public Statistics[] Gains { get; }

    /// <summary>Estimates of each gain's variance between repeats of the whole experiment, without noise.</summary>
    public Statistics[] GainVariances { get; }

    /// <summary>Estimates of each spread's expectation, without noise.</summary>
    public Statistics[] Spreads { get; }

    /// <summary>As many populations, drawn from these with replacement.</summary>
    public NodeSample Resampled(RandomStream random) =>
        new(Node, [.. trajectories.Select(_ => trajectories[random.NextIndex(Count)])], summaries);
}
