namespace FitWave.Reports;

/// <summary>Draws a panel's axes and layers. Everything but its title and legend lies inside the box that it is given.</summary>
internal sealed class PanelLayout
{
    private const double TickLength = 3, BarWidth = 8, BarGap = 7;

    private readonly double textSize;
    private readonly List<Tick> xTicks, yTicks;
    private readonly List<string> xLabel, yLabel;
    private readonly (List<Tick> Ticks, List<string> Label)? colourBar;
    private readonly Frame frame;

    /// <param name="panel">What to draw.</param>
    /// <param name="left">Where its labels may start.</param>
    /// <param name="top">The top of its axes.</param>
    /// <param name="width">The width of axes and labels together.</param>
    /// <param name="height">The height of the axes alone.</param>
    /// <param name="textSize">The size of the axes' labels.</param>
    public PanelLayout(Panel panel, double left, double top, double width, double height, double textSize)
    {
        this.textSize = textSize;
        var map = panel.Layers.OfType<HeatMap>().FirstOrDefault();
        var (x, y) = (Cover(panel.X, horizontal: true), Cover(panel.Y, horizontal: false));

        yTicks = Ticks.Choose(y, height, _ => 1.7 * TickSize);
        yLabel = Typesetter.Wrap(panel.Y.Label, textSize, height);
        double right = left + width - 2 * textSize;
        if (map is not null)
        {
            var ticks = Ticks.Choose(GridPainter.ColourScale(map), height, _ => 1.7 * TickSize);
            var label = Typesetter.Wrap(map.Scale.Label, textSize, height);
            colourBar = (ticks, label);
            right = left + width - BarGap - BarWidth - Margin(ticks, label);
        }
        frame = new(new(left + Margin(yTicks, yLabel), top, right, top + height), x, y);
        xLabel = Typesetter.Wrap(panel.X.Label, textSize, Box.Width);
        xTicks = [.. Ticks.Choose(x, Box.Width, label => Typesetter.Width(label, TickSize) + TickSize).Select(
            tick => tick.Label is null || XTickLabel(tick).Bounds.Right <= left + width ? tick : tick with { Label = null })];
        Data = [.. panel.Layers.SelectMany(layer => LayerPainter.Paint(layer, frame)).Select(Drawable).Where(trace => trace.Parts.Count > 0)];

        Scale Cover(Axis axis, bool horizontal) =>
            Scale.Covering(axis, panel.Layers.SelectMany(layer => LayerPainter.Extent(layer, axis, horizontal)), map is null ? 0.045 : 0);
    }

    /// <summary>The area inside the axes.</summary>
    public Box Box => frame.Box;

    /// <summary>Where the label of the x axis ends.</summary>
    public double Bottom => XLabelTop + xLabel.Count * LineHeight;

    public IReadOnlyList<Trace> Data { get; }

    /// <summary>Whether each tick of the x axis has room for its label.</summary>
    public bool LabelsEveryTick => xTicks.TrueForAll(tick => tick.Label is not null);

    private double TickSize => 0.9 * textSize;

    private double LineHeight => Typesetter.Leading * textSize;

    private double XLabelTop => Box.Bottom + TickLength + 1.7 * TickSize;

    public IEnumerable<Shape> Shapes()
    {
        List<Shape> shapes = [new Clipped(Box, Data), new Trace([[.. Box.Corners, Box.Corners[0]]]) { Stroke = Colour.Black }];
        shapes.Add(Marks(xTicks, (fraction, length) => new(Box.Left + fraction * Box.Width, Box.Bottom + length)));
        shapes.AddRange(xTicks.Where(tick => tick.Label is not null).Select(XTickLabel));
        shapes.AddRange(xLabel.Select((line, i) =>
            new Lettering(line, new(Box.Left + Box.Width / 2, XLabelTop + textSize + i * LineHeight), textSize, 0.5)));
        shapes.AddRange(VerticalAxis(yTicks, yLabel, Box.Left, outward: -1));
        if (colourBar is var (ticks, label))
        {
            var bar = Box with { Left = Box.Right + BarGap, Right = Box.Right + BarGap + BarWidth };
            shapes.AddRange(GridPainter.ColourBar(bar));
            shapes.AddRange(VerticalAxis(ticks, label, bar.Right, outward: 1));
        }
        return shapes;
    }

    private IEnumerable<Shape> VerticalAxis(List<Tick> ticks, List<string> label, double x, int outward)
    {
        yield return Marks(ticks, (fraction, length) => new(x + outward * length, Box.Bottom - fraction * Box.Height));
        foreach (var tick in ticks.Where(tick => tick.Label is not null))
        {
            var at = new Spot(x + outward * (TickLength + 2), Box.Bottom - tick.Fraction * Box.Height + 0.35 * TickSize);
            yield return new Lettering(tick.Label!, at, TickSize, outward < 0 ? 1 : 0);
        }
        double start = outward < 0 ? x - Margin(ticks, label) : x + Margin(ticks, []);
        for (int i = 0; i < label.Count; i++)
            yield return new Lettering(label[i], new(start + textSize + i * LineHeight, Box.Top + Box.Height / 2), textSize, 0.5) { Upright = true };
    }

    private Lettering XTickLabel(Tick tick) =>
        new(tick.Label!, new(Box.Left + tick.Fraction * Box.Width, Box.Bottom + TickLength + 1.25 * TickSize), TickSize, 0.5);

    private double Margin(List<Tick> ticks, List<string> label) =>
        TickLength + 7 + ticks.Select(tick => Typesetter.Width(tick.Label ?? "", TickSize)).DefaultIfEmpty().Max() + label.Count * LineHeight;

    private static Trace Marks(List<Tick> ticks, Func<double, double, Spot> at) =>
        new([.. ticks.Select(tick => new[] { at(tick.Fraction, 0), at(tick.Fraction, tick.Label is null ? TickLength / 2 : TickLength) })])
        {
            Stroke = Colour.Black,
            Width = 0.6,
        };

    private static Trace Drawable(Trace trace) =>
        trace with { Parts = [.. trace.Parts.Where(part => part.Length > 1 && part.All(spot => spot.IsFinite))] };
}
