using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>What the model expects of the summaries at one point, without measurement noise, and how well that is known.</summary>
internal sealed record Expectation(double[] Gains, double[] GainErrors, double[] GainVariances, double[] Spreads, double[] SpreadErrors);

/// <summary>Smooths the simulations over the lattice, so that each point borrows the precision of its neighbours.</summary>
internal sealed class Emulator
{
    private readonly Lattice lattice;
    private readonly Summaries summaries;
    private readonly double[] origin;
    private readonly double[][] points;
    private readonly Surface[] gainSurfaces, gainVarianceSurfaces, spreadSurfaces;

    /// <param name="lattice">The axes.</param>
    /// <param name="summaries">The statistics of the experiment.</param>
    /// <param name="samples">The simulations so far.</param>
    /// <param name="noise">A rough value of the noise of one assay; it only sets what is too small to matter.</param>
    public Emulator(Lattice lattice, Summaries summaries, IReadOnlyList<NodeSample> samples, double noise)
    {
        (this.lattice, this.summaries) = (lattice, summaries);
        origin = [.. Enumerable.Range(0, 3).Select(axis => samples.Average(sample => sample.Node[axis]))];
        points = [.. samples.Select(sample => lattice.Offset(sample.Node.Position, origin))];
        Kernel[][] kernels = [.. points.Select(ToPoints)];
        double negligible = noise * noise / 2 + Math.Pow(0.002 * summaries.Scale, 2);
        double Noise(Gain gain) => gain.Counts?.Variance ?? noise * noise * gain.Parts.NoiseWeight;
        double Negligible(Gain gain) => (Noise(gain) / 2) + (Math.Pow(0.002 * summaries.ScaleOf(gain), 2) * gain.Parts.NoiseWeight);

        gainVarianceSurfaces = [.. summaries.Gains.Select((gain, k) =>
            SmoothSquares(kernels, samples, sample => sample.GainVariances[k], Negligible(gain)))];
        spreadSurfaces = [.. summaries.Spreads.Select((spread, j) =>
            SmoothSquares(kernels, samples, sample => sample.Spreads[j], negligible * spread.Contrasts.NoiseWeight))];
        gainSurfaces = [.. summaries.Gains.Select((gain, k) =>
        {
            double knee = (0.01 * summaries.ScaleOf(gain)) + Math.Sqrt(Noise(gain)), least = 0.1 * Negligible(gain);
            // One population varies more than the experiment's gain does, by a factor that the design sets.
            double factor = (samples.Sum(s => s.Gains[k].Variance) + least * summaries.Grid.Series.Length) / (samples.Sum(s => s.GainVariances[k].Mean) + least);
            double[] variances = [.. samples.Select((s, i) => factor * Math.Max(least, gainVarianceSurfaces[k].Value(kernels[i])) / s.Count)];
            return new Surface(kernels, [.. samples.Select(s => s.Gains[k].Mean)], knee, (i, y) => Math.Min(4, variances[i] / (knee * knee + y * y)));
        })];
    }

    public Expectation At(double[] point)
    {
        double[] offset = lattice.Offset(point, origin);
        Kernel[] toPoints = ToPoints(offset);
        var toItself = Kernel.Between(offset, offset);
        double[] gains = [.. gainSurfaces.Select(surface => surface.Value(toPoints))];
        double[] spreads = [.. spreadSurfaces.Select(surface => Math.Max(0, surface.Value(toPoints)))];
        return new Expectation(
            gains,
            [.. gainSurfaces.Select((surface, k) => surface.Error(toPoints, toItself, gains[k], Target(k, gains[k])))],
            [.. gainVarianceSurfaces.Select(surface => Math.Max(0, surface.Value(toPoints)))],
            spreads,
            [.. spreadSurfaces.Select((surface, j) => surface.Error(toPoints, toItself, spreads[j], spreads[j]))]);
    }

    // Passengers may make up any part of a count that the beneficial mutations fall short of.
    private double Target(int k, double expected) =>
        summaries.Gains[k].Counts is null ? summaries.ObservedGains[k] : Math.Min(expected, summaries.ObservedGains[k]);

    private Kernel[] ToPoints(double[] offset) => [.. points.Select(point => Kernel.Between(point, offset))];

    /// <summary>
    /// Smooths a mean of squares. Its relative variance at a node is poorly known from a few populations, and
    /// biased low, so each node's own value is blended with that of all nodes and enlarged.
    /// </summary>
    private static Surface SmoothSquares(Kernel[][] kernels, IReadOnlyList<NodeSample> samples, Func<NodeSample, Statistics> select, double knee)
    {
        const double PooledWeight = 16;
        double[] own = [.. samples.Select(select).Select(m => m.Variance / (m.Mean * m.Mean + knee * knee))];
        double pooled = samples.Select((sample, i) => sample.Count * own[i]).Sum() / samples.Sum(sample => sample.Count);
        double[] variances = [.. samples.Select((sample, i) =>
            (PooledWeight * pooled + sample.Count * own[i]) / (PooledWeight + sample.Count) * (1 + 3.0 / sample.Count) / (sample.Count - 1))];
        return new Surface(kernels, [.. samples.Select(sample => select(sample).Mean)], knee, (i, _) => variances[i]);
    }
}
