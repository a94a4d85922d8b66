using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>A place at which populations may be simulated: a whole position on the axis of each unknown.</summary>
internal sealed record Node(int[] Positions)
{
    /// <summary>The same as a point, with these coordinates of the <see cref="Nuisance"/>.</summary>
    public double[] ToPoint(double[]? nuisance = null) =>
        [.. nuisance?[..Lattice.First] ?? [0, 0, 0], .. Positions.Select(at => (double)at)];

    public bool Equals(Node? other) => other is not null && Positions.AsSpan().SequenceEqual(other.Positions);

    public override int GetHashCode() => Positions.Aggregate(0, HashCode.Combine);
}

/// <summary>
/// The space of the unknowns. Only a few of its nodes are ever simulated. A point has the coordinates of the <see cref="Nuisance"/>,
/// which need no simulation, and then those of the unknowns.
/// </summary>
internal sealed class Lattice(IReadOnlyList<Unknown> unknowns)
{
    /// <summary>Indices into a point.</summary>
    public const int Noise = 0, Baseline = 1, Passengers = 2, First = 3;

    public IReadOnlyList<Unknown> Unknowns => unknowns;

    /// <summary>The indices into a point of the unknowns that are not held.</summary>
    public int[] Axes { get; } = [.. unknowns.Index().Where(one => one.Item.Axis.Steps > 0).Select(one => First + one.Index)];

    public Node Start => new([.. unknowns.Select(unknown => unknown.Axis.Nearest(unknown.Start))]);

    /// <summary>How far from its nodes an emulator is consulted, in the units of <see cref="Kernel"/>.</summary>
    public double Reach => 0.15 + (0.3 * Math.Sqrt(Axes.Length));

    public SearchAxis this[int axis] => unknowns[axis - First].Axis;

    /// <summary>The index into a point of a setting; null unless it is one of the <see cref="Axes"/>.</summary>
    public int? AxisOf(Setting setting) => Axes.Cast<int?>().FirstOrDefault(axis => unknowns[axis!.Value - First].Setting == setting);

    /// <summary>The space of a treatment, which has no extent along the settings that it has values of its own for.</summary>
    public Lattice Without(SettingValues own) =>
        new([.. unknowns.Select(unknown => own[unknown.Setting] is null ? unknown : unknown with { Axis = SearchAxis.Held })]);

    /// <summary>The settings at a point.</summary>
    public SettingValues At(double[] point) => Axes.Aggregate(
        SettingValues.Empty, (values, axis) => Unknown.Set(values, unknowns[axis - First].Setting, this[axis].ValueAt(point[axis])));

    public Node Nearest(double[] point) =>
        new([.. unknowns.Select((unknown, i) => (int)Math.Clamp(Math.Round(point[First + i]), 0, unknown.Axis.Steps))]);

    /// <summary>The nodes of the cell around a point, each with a weight that is higher for a nearer one.</summary>
    public IEnumerable<(Node Node, double Weight)> Corners(double[] point)
    {
        for (int corner = 0; corner < 1 << Axes.Length; corner++)
        {
            double[] at = [.. point];
            foreach ((int bit, int axis) in Axes.Index())
                at[axis] = ((corner >> bit) & 1) == 0 ? Math.Floor(point[axis]) : Math.Ceiling(point[axis]);
            yield return (Nearest(at), Axes.Aggregate(1.0, (weight, axis) => weight * (1.2 - Math.Abs(at[axis] - point[axis]))));
        }
    }

    /// <summary>Where a point lies, in the units of <see cref="Kernel"/>.</summary>
    public double[] Scaled(double[] point) => Array.ConvertAll(Axes, axis => point[axis] * this[axis].BendsPerStep);

    /// <summary>The same for the values that are simulated for a node. Whole numbers lie a little beside it.</summary>
    public double[] Scaled(Node node)
    {
        double[] point = node.ToPoint();
        foreach (int axis in Axes.Where(axis => this[axis].IsWhole))
            point[axis] = this[axis].PositionOf(this[axis].PossibleAt(point[axis]));
        return Scaled(point);
    }
}
