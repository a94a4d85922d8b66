using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>What the model expects of the summaries at one point, without measurement noise, and how well that is known.</summary>
internal sealed record Expectation(double[] Gains, double[] GainErrors, double[] GainVariances, double[] Spreads, double[] SpreadErrors)
{
    /// <summary>The distance to the nearest simulations, as a share of the <see cref="Lattice.Reach"/>.</summary>
    public double Remoteness { get; init; }
}

/// <summary>Smooths the simulations over the lattice, so that each point borrows the precision of its neighbours.</summary>
internal sealed class Emulator
{
    /// <summary>A slope takes one more point for each axis, so that many are remembered.</summary>
    private const int Remembered = Unknown.Most + 2;

    private readonly List<(double[] Place, Expectation Value)> recent = [];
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
        double[][] places = [.. samples.Select(sample => lattice.Scaled(sample.Node))];
        origin = [.. lattice.Axes.Select((_, axis) => places.Average(place => place[axis]))];
        points = [.. places.Select(Centred)];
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

    /// <summary>Not for several threads at once.</summary>
    public Expectation At(double[] point)
    {
        double[] place = Centred(lattice.Scaled(point));
        foreach ((double[] known, Expectation value) in recent)
        {
            if (known.AsSpan().SequenceEqual(place))
                return value;
        }

        if (recent.Count == Remembered)
            recent.RemoveAt(0);
        recent.Add((place, Compute(place)));
        return recent[^1].Value;
    }

    private Expectation Compute(double[] place)
    {
        Kernel[] toPoints = ToPoints(place);
        var toItself = Kernel.Between(place, place);
        double[] gains = Array.ConvertAll(gainSurfaces, surface => surface.Value(toPoints));
        double[] spreads = Array.ConvertAll(spreadSurfaces, surface => Math.Max(0, surface.Value(toPoints)));
        double Error(Surface surface, double value, double towards) => surface.Doubt(toPoints, toItself) * surface.Slope(value, towards);
        return new Expectation(
            gains,
            [.. gainSurfaces.Select((surface, k) => Error(surface, gains[k], Target(k, gains[k])))],
            Array.ConvertAll(gainVarianceSurfaces, surface => Math.Max(0, surface.Value(toPoints))),
            spreads,
            [.. spreadSurfaces.Select((surface, j) => Error(surface, spreads[j], spreads[j]))])
        {
            Remoteness = points.Min(point => Kernel.Distance(point, place)) / lattice.Reach,
        };
    }

    private double[] Centred(double[] place) => [.. place.Select((at, axis) => at - origin[axis])];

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
