namespace FitWave.Experiments;

/// <summary>Reads intervals off a landscape.</summary>
internal static class ConfidenceRegion
{
    /// <summary>The 95% points of χ² with one and with two degrees of freedom.</summary>
    public const double OneParameter = 3.841, TwoParameters = 5.991;

    private const int MostRefinements = 6;

    /// <summary>An edge is found once χ² is within this of its level.</summary>
    private const double CloseEnough = 0.05;

    /// <summary>The 95% profile interval of a parameter. A side that the data leave open runs to the end of the range searched.</summary>
    public static FittedValue Interval(Landscape landscape, int axis, SearchAxis range)
    {
        double[] first = Extent(landscape, axis, -1, OneParameter).Point, last = Extent(landscape, axis, 1, OneParameter).Point;
        double low = first[axis], high = last[axis];
        bool lowOpen = low <= 0 || landscape.AtFrontier(first), highOpen = high >= range.Steps || landscape.AtFrontier(last);
        return new FittedValue(
            range.PossibleAt(landscape.Best.Point[axis]),
            range.PossibleAt(lowOpen ? 0 : low),
            range.PossibleAt(highOpen ? range.Steps : high),
            // An interval that reaches the last possible value is complete.
            LowerDetermined: !lowOpen || (range.IsClosed.Below && low <= 0),
            UpperDetermined: !highOpen || (range.IsClosed.Above && high >= range.Steps));
    }

    /// <summary>The two ends of the region along each axis, the lower first.</summary>
    public static Minimum[] Extents(Landscape landscape, double level) =>
        [.. landscape.Lattice.Axes.SelectMany(axis => new[] { Extent(landscape, axis, -1, level), Extent(landscape, axis, 1, level) })];

    /// <summary>
    /// The landscape with each axis followed from the ends of the others too. A profile may have two branches, and keep to the nearer.
    /// </summary>
    public static Landscape WithBranches(Landscape landscape)
    {
        int[] axes = [.. landscape.Lattice.Axes.Concat([Lattice.Baseline, Lattice.Passengers]).Where(axis => landscape.High[axis] > 0)];
        (int Axis, int Direction)[] ways = [.. axes.SelectMany(axis => new[] { (axis, -1), (axis, 1) })];
        return landscape.Knowing(
            from level in new[] { OneParameter, TwoParameters }
            from end in ways.Select(way => Extent(landscape, way.Axis, way.Direction, level))
            from way in ways
            select Edge(landscape, end, way.Axis, way.Direction, level, null));
    }

    /// <summary>The farthest point of the region in one direction, counting every dip of every profile.</summary>
    public static Minimum Extent(Landscape landscape, int axis, int direction, double level)
    {
        IEnumerable<Minimum> inside = landscape.Known.Where(point => landscape.Excess(point) <= level);
        return Edge(landscape, inside.MaxBy(point => direction * point.Point[axis]), axis, direction, level, null);
    }

    /// <summary>Where the profile from a point first rises through a level; the end of the range if it never does.</summary>
    public static Minimum Edge(Landscape landscape, Minimum inside, int axis, double step, double level, int? held)
    {
        foreach (Minimum next in landscape.Walk(inside.Point, axis, step, held))
        {
            if (landscape.Excess(next) > level)
                return Between(landscape, inside, next, axis, level, held);
            inside = next;
        }

        return inside;
    }

    /// <summary>Away from its minimum, the root of χ² rises about linearly, so a few secants find the crossing.</summary>
    private static Minimum Between(Landscape landscape, Minimum inside, Minimum outside, int axis, double level, int? held)
    {
        double floor = Math.Min(landscape.Excess(inside), level - CloseEnough);
        double Root(double excess) => Math.Sqrt(Math.Max(0, excess - floor));
        for (int pass = 0; pass < MostRefinements && landscape.Excess(inside) < level - CloseEnough; pass++)
        {
            (double near, double far) = (Root(landscape.Excess(inside)), Root(landscape.Excess(outside)));
            double share = Math.Clamp((Root(level - (CloseEnough / 2)) - near) / (far - near), 0.05, 0.95);
            Minimum middle = landscape.Move(inside.Point, axis, double.Lerp(inside.Point[axis], outside.Point[axis], share), held);
            (inside, outside) = landscape.Excess(middle) <= level ? (middle, outside) : (inside, middle);
        }

        return inside;
    }
}
