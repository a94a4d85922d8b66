namespace FitWave.Experiments;

/// <summary>The values of a pair's second setting inside their joint 95% region, at one value of the first.</summary>
/// <param name="Value">The value of the first setting.</param>
/// <param name="Lower">The smallest value of the second.</param>
/// <param name="Upper">Its largest.</param>
public readonly record struct PairSlice(double Value, double Lower, double Upper);

/// <summary>The joint 95% region of two fitted settings, in which the others may take any value.</summary>
/// <param name="First">The key of one.</param>
/// <param name="Second">The key of the other.</param>
/// <param name="Slices">By rising value of the first. Where the search stopped short, they run to the ends of the ranges.</param>
/// <param name="TradeOff">
/// 0 if the data can separate the two. Otherwise the region is a ridge: 1 if they rise together along it, and -1 if one falls.
/// </param>
public sealed record PairRegion(string First, string Second, IReadOnlyList<PairSlice> Slices, int TradeOff)
{
    /// <summary>A region is a ridge if a slice through it has less than a share of its height, and it is longer than a bend.</summary>
    private const double RidgeShare = 0.4, RidgeLength = 1;

    /// <summary>The end slices lie this share of the way inside, where the region has a width.</summary>
    private const double Inset = 0.003;

    private const double Level = ConfidenceRegion.TwoParameters;

    /// <summary>Whether a pair of values lies inside.</summary>
    public bool Contains(double first, double second) => Slices.Zip(Slices.Skip(1)).Any(pair =>
    {
        (PairSlice a, PairSlice b) = pair;
        double along = a.Value == b.Value ? 0 : a.Value > 0 ? Math.Log(first / a.Value, b.Value / a.Value) : first / b.Value;
        double Between(double from, double to) => from > 0 && to > 0 ? from * Math.Pow(to / from, along) : double.Lerp(from, to, along);
        return first >= a.Value && first <= b.Value && second >= Between(a.Lower, b.Lower) && second <= Between(a.Upper, b.Upper);
    });

    /// <param name="landscape">The fit.</param>
    /// <param name="extents">Its <see cref="ConfidenceRegion.Extents"/> for two parameters.</param>
    /// <param name="first">The place of one setting among the unknowns.</param>
    /// <param name="second">That of the other.</param>
    /// <param name="count">The number of slices.</param>
    internal static PairRegion Of(Landscape landscape, Minimum[] extents, int first, int second, int count)
    {
        Lattice lattice = landscape.Lattice;
        (int x, int y) = (lattice.Axes[first], lattice.Axes[second]);
        (Minimum left, Minimum right) = (extents[2 * first], extents[(2 * first) + 1]);
        bool IsCut(Minimum edge) => landscape.AtFrontier(edge.Point);
        List<(double At, double Low, double High)> slices =
            Trace(landscape, (left, right), (extents[2 * second], extents[(2 * second) + 1]), x, y, count);

        double height = slices.Max(slice => slice.High) - slices.Min(slice => slice.Low);
        double typical = slices.Select(slice => slice.High - slice.Low).Order().ElementAt(3 * slices.Count / 4);
        double length = double.Hypot(height * lattice[y].BendsPerStep, (slices[^1].At - slices[0].At) * lattice[x].BendsPerStep);
        double rise = slices[^1].Low + slices[^1].High - slices[0].Low - slices[0].High;
        int tradeOff = length > RidgeLength && typical < RidgeShare * height ? Math.Sign(rise) : 0;
        if (IsCut(left) && slices[0].At > 0)
            slices.InsertRange(0, [(0, 0, lattice[y].Steps), (slices[0].At, 0, lattice[y].Steps)]);
        if (IsCut(right) && slices[^1].At < lattice[x].Steps)
            slices.AddRange((slices[^1].At, 0, lattice[y].Steps), (lattice[x].Steps, 0, lattice[y].Steps));
        return new PairRegion(
            lattice.Unknowns[first].Setting.Key,
            lattice.Unknowns[second].Setting.Key,
            slices.ConvertAll(slice =>
                new PairSlice(lattice[x].ValueAt(slice.At), lattice[y].ValueAt(slice.Low), lattice[y].ValueAt(slice.High))),
            tradeOff);
    }

    private static List<(double At, double Low, double High)> Trace(
        Landscape landscape, (Minimum, Minimum) endsOfX, (Minimum, Minimum) endsOfY, int x, int y, int count)
    {
        (Minimum left, Minimum right) = endsOfX;
        (Minimum bottom, Minimum top) = endsOfY;
        (bool openBelow, bool openAbove) = (landscape.AtFrontier(bottom.Point), landscape.AtFrontier(top.Point));
        List<Minimum> inside = [left, right, .. landscape.Known.Where(point => landscape.Excess(point) <= Level)];
        double inset = Inset * (right.Point[x] - left.Point[x]);
        double from = left.Point[x] <= 0 ? 0 : left.Point[x] + inset;
        double to = right.Point[x] >= landscape.High[x] ? right.Point[x] : right.Point[x] - inset;
        List<(double At, double Low, double High)> slices = [];
        Minimum crest = left;
        for (int i = 0; i <= count; i++)
        {
            // Slices crowd towards the ends, where the outline turns.
            double at = i == count ? to : double.Lerp(from, to, (1 - Math.Cos(Math.PI * i / count)) / 2);
            Minimum nearest = inside.MinBy(point => Math.Abs(point.Point[x] - at));
            crest = new[] { crest, nearest }.Select(near => landscape.Move(near.Point, x, at)).MinBy(point => point.Value);

            // Between two dips of a ridge χ² may pass the level, by the simulations' error. The outline bridges that, as an interval does.
            bool isGap = landscape.Excess(crest) >= Level;
            if (isGap && i > 0 && i < count)
                continue;
            double level = Math.Max(Level, landscape.Excess(crest) + 0.1);
            Minimum lower = Edge(landscape, crest, bottom, (x, y), -1, level);
            Minimum upper = Edge(landscape, crest, top, (x, y), 1, level);
            slices.Add((
                at,
                openBelow && landscape.AtFrontier(lower.Point) ? 0 : lower.Point[y],
                openAbove && landscape.AtFrontier(upper.Point) ? landscape.High[y] : upper.Point[y]));
        }

        return slices;
    }

    /// <summary>One end of a slice. The other settings may reach further by the branch on which the whole region's end lies.</summary>
    private static Minimum Edge(Landscape landscape, Minimum crest, Minimum end, (int X, int Y) axes, int direction, double level)
    {
        Minimum edge = ConfidenceRegion.Edge(landscape, crest, axes.Y, direction, level, axes.X);
        double[] beyond = [.. end.Point];
        beyond[axes.Y] = (edge.Point[axes.Y] + end.Point[axes.Y]) / 2;
        if (direction * (beyond[axes.Y] - edge.Point[axes.Y]) <= 0)
            return edge;
        Minimum other = landscape.Move(beyond, axes.X, crest.Point[axes.X], axes.Y);
        return landscape.Excess(other) < level ? ConfidenceRegion.Edge(landscape, other, axes.Y, direction, level, axes.X) : edge;
    }
}
