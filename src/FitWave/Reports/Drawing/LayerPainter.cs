namespace FitWave.Reports;

/// <summary>Turns a layer into shapes, and says which values its axes must cover.</summary>
internal static class LayerPainter
{
    // Corners, the turn to the first one, and the radius that makes them look of one size.
    private static readonly (int Corners, double Turn, double Radius)[] Markers =
        [(16, 0, 1), (4, 0.125, 1.25), (3, 0, 1.35), (4, 0, 1.3), (3, 0.5, 1.35), (5, 0, 1.15)];

    public static IEnumerable<double> Extent(Layer layer, Axis axis, bool horizontal) => layer switch
    {
        Line line => horizontal ? line.X : line.Y,
        Points points when horizontal => points.X,
        // On a logarithmic axis a bar that nearly reaches zero would squeeze everything else.
        Points { Errors: { } errors } points => points.Y.SelectMany(
            (y, i) => new[] { y, y + errors[i], axis.Log ? Math.Max(y - errors[i], y / 3) : y - errors[i] }),
        Points points => points.Y,
        Band band => horizontal ? band.X : band.Low.Concat(band.High),
        Bars bars => horizontal ? bars.X.SelectMany(x => new[] { x - bars.Width / 2, x + bars.Width / 2 }) : bars.Y.Append(0),
        Guide guide when guide.Vertical == horizontal => [guide.Value],
        HeatMap map => GridPainter.Edges(horizontal ? map.X : map.Y, axis),
        Outline outline => GridPainter.Edges(horizontal ? outline.X : outline.Y, axis),
        _ => [],
    };

    public static IEnumerable<Trace> Paint(Layer layer, Frame frame) => layer switch
    {
        Line line => Curve(line, frame),
        Points points => Scatter(points, frame),
        Band band => [Area(band, frame)],
        Bars bars => [Histogram(bars, frame)],
        Shade shade => [Filled(shade, [Rectangle(frame, shade.From, shade.To, double.NegativeInfinity, double.PositiveInfinity)])],
        Guide guide => [Stroked(guide, [Across(guide, frame)])],
        HeatMap map => GridPainter.Cells(map, frame),
        Outline outline => GridPainter.Border(outline, frame),
        _ => throw new ArgumentException($"No way to draw a {layer.GetType().Name}.", nameof(layer)),
    };

    /// <summary>The sample of a layer that stands beside its label in the legend.</summary>
    public static IEnumerable<Trace> Key(Layer layer, Box box)
    {
        var middle = new Spot((box.Left + box.Right) / 2, (box.Top + box.Bottom) / 2);
        if (layer is Band or Bars or Shade or HeatMap)
            yield return Filled(layer, [box.Corners]);
        if (layer is Line or Guide or Outline or Points { Joined: true })
            yield return Stroked(layer, [[middle with { X = box.Left }, middle with { X = box.Right }]]);
        if (layer is Points points)
            yield return Marks(points with { Radius = Math.Max(points.Radius, 2) }, [middle]);
    }

    public static Trace Stroked(Layer layer, IReadOnlyList<Spot[]> parts) => layer switch
    {
        Line { Style: LineStyle.Faint } => new(parts) { Stroke = layer.Ink.Faded(0.45), Width = 0.5 },
        Line { Style: LineStyle.Thin } => new(parts) { Stroke = layer.Ink, Width = 0.5 },
        Line { Style: LineStyle.Dashed } => new(parts) { Stroke = layer.Ink, Width = 1.2, Dash = (4.5f, 2.2f) },
        Line { Style: LineStyle.Dotted } => new(parts) { Stroke = layer.Ink, Width = 1.2, Dash = (1.2f, 2) },
        Guide => new(parts) { Stroke = layer.Colour ?? Colour.Grey, Width = 0.8, Dash = (1, 2) },
        Points => new(parts) { Stroke = layer.Ink, Width = 0.8 },
        _ => new(parts) { Stroke = layer.Ink, Width = 1.3 },
    };

    private static Trace Filled(Layer layer, IReadOnlyList<Spot[]> parts) =>
        new(parts) { Fill = layer.Ink.Faded(layer switch { Bars => 0.55, Shade => 0.13, Band { Solid: true } => 1, _ => 0.25 }) };

    public static Spot[] Rectangle(Frame frame, double left, double right, double bottom, double top) =>
        [frame.Within(left, bottom), frame.Within(right, bottom), frame.Within(right, top), frame.Within(left, top)];

    private static Spot[] Across(Guide guide, Frame frame) => guide.Vertical
        ? [frame.Within(guide.Value, double.NegativeInfinity), frame.Within(guide.Value, double.PositiveInfinity)]
        : [frame.Within(double.NegativeInfinity, guide.Value), frame.Within(double.PositiveInfinity, guide.Value)];

    private static IEnumerable<Trace> Curve(Line line, Frame frame)
    {
        var runs = Runs(line.X.Zip(line.Y, frame.At));
        var stroke = Stroked(line, runs);
        yield return stroke;
        // A value between two gaps would not show as a line.
        yield return new([.. runs.Where(run => run.Length == 1).Select(run => Marker(0, run[0], stroke.Width))]) { Fill = stroke.Stroke };
    }

    private static IEnumerable<Trace> Scatter(Points points, Frame frame)
    {
        var spots = points.X.Zip(points.Y, frame.At).ToList();
        if (points.Joined)
            yield return Stroked(points, Runs(spots));
        if (points.Errors is { } errors)
        {
            var bars = new List<Spot[]>();
            for (int i = 0; i < spots.Count; i++)
            {
                if (!spots[i].IsFinite || errors[i] is not > 0)
                    continue;
                Spot[] bar = [frame.Within(points.X[i], points.Y[i] - errors[i]), frame.Within(points.X[i], points.Y[i] + errors[i])];
                bars.Add(bar);
                bars.AddRange(bar.Select(end => new[] { end with { X = end.X - 1.8 }, end with { X = end.X + 1.8 } }));
            }
            yield return Stroked(points, bars);
        }
        // A marker that another hides would only make the file larger.
        double grain = points.Radius / 2;
        yield return Marks(points, spots.Where(frame.Box.Grown(1).Contains).DistinctBy(spot => ((int)(spot.X / grain), (int)(spot.Y / grain))));
    }

    private static Trace Marks(Points points, IEnumerable<Spot> spots) =>
        new([.. spots.Select(spot => Marker(points.Series, spot, points.Radius))])
        {
            Fill = points.Hollow ? Colour.White : points.Ink,
            Stroke = points.Hollow ? points.Ink : null,
        };

    private static Spot[] Marker(int series, Spot centre, double size)
    {
        var (corners, turn, radius) = Markers[series % Markers.Length];
        corners = size < 1.5 ? Math.Min(corners, 8) : corners;
        return [.. Enumerable.Range(0, corners).Select(i => Math.SinCos(Math.Tau * (turn + (double)i / corners)))
            .Select(angle => new Spot(centre.X + size * radius * angle.Sin, centre.Y - size * radius * angle.Cos))];
    }

    private static Trace Area(Band band, Frame frame)
    {
        var upper = Runs(band.X.Select((x, i) => frame.Within(x, double.IsNaN(band.Low[i]) ? double.NaN : band.High[i])));
        var lower = Runs(band.X.Select((x, i) => frame.Within(x, double.IsNaN(band.High[i]) ? double.NaN : band.Low[i])));
        return Filled(band, [.. upper.Zip(lower, (above, below) => above.Concat(Enumerable.Reverse(below)).ToArray())]);
    }

    private static Trace Histogram(Bars bars, Frame frame) =>
        Filled(bars, [.. bars.X.Select((x, i) =>
            Rectangle(frame, x - bars.Width / 2, x + bars.Width / 2, bars.Bottoms?[i] ?? 0, bars.Y[i]))]);

    /// <summary>Splits a curve at its gaps. Of many points within a hair's width, the ends and extremes draw the same picture.</summary>
    private static List<Spot[]> Runs(IEnumerable<Spot> spots)
    {
        const double Hair = 0.3;
        List<Spot[]> runs = [];
        List<Spot> run = [], column = [];
        foreach (var spot in spots.Append(new(double.NaN, double.NaN)))
        {
            if (column.Count > 0 && !(spot.IsFinite && Math.Abs(spot.X - column[0].X) < Hair))
            {
                run.AddRange(column.Count <= 4 ? column : [column[0], column.MinBy(s => s.Y), column.MaxBy(s => s.Y), column[^1]]);
                column.Clear();
            }
            if (spot.IsFinite)
            {
                column.Add(spot);
            }
            else if (run.Count > 0)
            {
                runs.Add([.. run]);
                run.Clear();
            }
        }
        return runs;
    }
}
