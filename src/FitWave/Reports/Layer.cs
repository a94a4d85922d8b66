namespace FitWave.Reports;

/// <summary>Something drawn in a panel. A value that is NaN or infinite leaves a gap.</summary>
internal abstract record Layer
{
    /// <summary>Its entry in the legend, if any. Layers with one label share an entry.</summary>
    public string? Label { get; init; }

    /// <summary>Picks the colour and the marker, so that series differ without colour too.</summary>
    public int Series { get; init; }

    /// <summary>Replaces the colour of <see cref="Series"/>.</summary>
    public Colour? Colour { get; init; }

    public Colour Ink => Colour ?? Reports.Colour.OfSeries(Series);
}

internal enum LineStyle
{
    Solid,
    Dashed,
    Dotted,

    /// <summary>Thin and pale, for one of many replicates.</summary>
    Faint,

    /// <summary>Thin, for a drawing with many strokes.</summary>
    Thin,
}

internal sealed record Line(IReadOnlyList<double> X, IReadOnlyList<double> Y) : Layer
{
    public LineStyle Style { get; init; }
}

internal sealed record Points(IReadOnlyList<double> X, IReadOnlyList<double> Y) : Layer
{
    /// <summary>How far each bar reaches above and below its point.</summary>
    public IReadOnlyList<double>? Errors { get; init; }

    /// <summary>Whether a thin line runs through the points.</summary>
    public bool Joined { get; init; }

    public bool Hollow { get; init; }

    /// <summary>The marker's radius, in points.</summary>
    public double Radius { get; init; } = 2.5;
}

/// <summary>The area between two curves.</summary>
internal sealed record Band(IReadOnlyList<double> X, IReadOnlyList<double> Low, IReadOnlyList<double> High) : Layer
{
    /// <summary>Whether it hides what lies under it.</summary>
    public bool Solid { get; init; }
}

/// <summary>A histogram: bars of one width, centred on X.</summary>
internal sealed record Bars(IReadOnlyList<double> X, IReadOnlyList<double> Y, double Width) : Layer
{
    /// <summary>Where each bar starts, to stack it on another; null for 0.</summary>
    public IReadOnlyList<double>? Bottoms { get; init; }
}

/// <summary>A pale strip over a range of x, the height of the panel. Either end may be infinite.</summary>
internal sealed record Shade(double From, double To) : Layer;

/// <summary>A dotted line right across the panel, at a value of y (or of x, if vertical).</summary>
internal sealed record Guide(double Value) : Layer
{
    public bool Vertical { get; init; }
}

/// <summary>Coloured cells with a colour bar; <c>Values[i, j]</c> lies at <c>X[i]</c>, <c>Y[j]</c>, both rising.</summary>
/// <param name="X">The centres of the columns.</param>
/// <param name="Y">The centres of the rows.</param>
/// <param name="Values">NaN leaves a cell blank.</param>
/// <param name="Scale">The colour bar's axis.</param>
internal sealed record HeatMap(IReadOnlyList<double> X, IReadOnlyList<double> Y, double[,] Values, Axis Scale) : Layer;

/// <summary>The border of a set of cells, laid out as in <see cref="HeatMap"/>.</summary>
internal sealed record Outline(IReadOnlyList<double> X, IReadOnlyList<double> Y, bool[,] Inside) : Layer;
