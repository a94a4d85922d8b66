using MathNet.Numerics.Distributions;

namespace FitWave.Experiments;

/// <summary>
/// The discrepancy χ² over the part of the lattice that the simulations so far can speak for: its minimum, and its
/// profiles, along which the other parameters take their best values.
/// </summary>
internal sealed class Landscape
{
    /// <summary>A fit whose p-value is below this is reported as failing to explain the data.</summary>
    public const double MisfitLevel = 0.01;

    /// <summary>How many steps beyond the simulated nodes the emulator is consulted.</summary>
    private const int Reach = 2;

    private readonly CancellationToken cancellation;

    public Landscape(Lattice lattice, Discrepancy discrepancy, NoiseAxis noise, IReadOnlyCollection<Node> nodes, double[] start, CancellationToken cancellation)
    {
        (Lattice, Discrepancy, this.cancellation) = (lattice, discrepancy, cancellation);
        Low = [.. lattice.Axes.Select((_, a) => (double)Math.Max(0, nodes.Min(node => node[a]) - Reach)), 0];
        High = [.. lattice.Axes.Select((axis, a) => (double)Math.Min(axis.Steps, nodes.Max(node => node[a]) + Reach)), noise.Length];

        // Where nothing evolves the landscape is flat, so the last best point alone is not a safe start.
        double[] bestNode = nodes.Select(node => (double[])[.. node.Position, Math.Min(noise.Length, NoiseAxis.Start)])
            .MinBy(point => discrepancy.Residuals(point).Sum(residual => residual * residual))!;
        var first = new[] { Minimise(start), Minimise(bestNode) }.MinBy(point => point.Value);

        // The ridge is narrow and may dip more than once, so it is followed over its whole length.
        Ridge = [.. Walk(first.Point, Lattice.Rate, -1).Reverse(), first, .. Walk(first.Point, Lattice.Rate, 1)];
        Best = Minimise(Ridge.MinBy(point => point.Value).Point);

        Degrees = discrepancy.Count - Low.Zip(High).Count(limits => limits.First < limits.Second);
        PValue = Degrees > 0 ? 1 - ChiSquared.CDF(Degrees, Math.Min(Best.Value, 1e4)) : null;
        // With no statistic to spare, a model that is right reaches χ² = 0 unless a limit stops it.
        Misfits = (PValue ?? 1 - ChiSquared.CDF(1, Math.Min(Best.Value, 1e4))) < MisfitLevel;
        Dispersion = Misfits ? Best.Value / Math.Max(1, Degrees) : 1;
    }

    public Lattice Lattice { get; }

    public Discrepancy Discrepancy { get; }

    public double[] Low { get; }

    public double[] High { get; }

    public Minimum Best { get; }

    /// <summary>The best point at each step of Ub.</summary>
    public IReadOnlyList<Minimum> Ridge { get; }

    /// <summary>Statistics fitted, less parameters.</summary>
    public int Degrees { get; }

    public double? PValue { get; }

    public bool Misfits { get; }

    /// <summary>1, or for a model that misfits χ² per degree of freedom, which then widens every interval.</summary>
    public double Dispersion { get; }

    /// <summary>The rise of χ² above the best fit, on the scale of its nominal distribution.</summary>
    public double Excess(Minimum point) => (point.Value - Best.Value) / Dispersion;

    /// <summary>Whether a position is at the end of what was explored, short of the end of the range searched.</summary>
    public bool AtFrontier(int axis, double position) =>
        (position <= Low[axis] && Low[axis] > 0) || (position >= High[axis] && High[axis] < Lattice.Axes[axis].Steps);

    /// <summary>The best point with one coordinate moved to a position, and optionally another held where it is.</summary>
    public Minimum Move(double[] from, int axis, double position, int? held = null)
    {
        double[] start = [.. from];
        start[axis] = position;
        return Minimise(start, axis, held ?? axis);
    }

    /// <summary>The profile at each multiple of <paramref name="step"/> beyond a point, up to the end of what was explored.</summary>
    public IEnumerable<Minimum> Walk(double[] from, int axis, double step, int? held = null)
    {
        double position = Math.Floor(from[axis] / step) * step;
        while (step > 0 ? from[axis] < High[axis] : from[axis] > Low[axis])
        {
            position += step;
            var next = Move(from, axis, Math.Clamp(position, Low[axis], High[axis]), held);
            yield return next;
            from = next.Point;
        }
    }

    private Minimum Minimise(double[] start, params int[] held)
    {
        cancellation.ThrowIfCancellationRequested();
        double[] low = [.. Low], high = [.. High];
        foreach (int axis in held)
            low[axis] = high[axis] = start[axis];
        return LeastSquares.Minimise(Discrepancy.Residuals, start, low, high);
    }
}
