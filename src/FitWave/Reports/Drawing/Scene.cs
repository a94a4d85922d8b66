namespace FitWave.Reports;

/// <summary>A figure laid out as paths and text, in points (1/72 inch) from its top left corner.</summary>
internal sealed record Scene(double Width, double Height, IReadOnlyList<Shape> Shapes);

internal readonly record struct Spot(double X, double Y)
{
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);
}

internal readonly record struct Box(double Left, double Top, double Right, double Bottom)
{
    public double Width => Right - Left;

    public double Height => Bottom - Top;

    public Spot[] Corners => [new(Left, Top), new(Right, Top), new(Right, Bottom), new(Left, Bottom)];

    public bool Contains(Spot spot) => spot.X >= Left && spot.X <= Right && spot.Y >= Top && spot.Y <= Bottom;

    public bool Overlaps(Box other) => Left < other.Right && other.Left < Right && Top < other.Bottom && other.Top < Bottom;

    public Box Grown(double margin) => new(Left - margin, Top - margin, Right + margin, Bottom + margin);
}

internal abstract record Shape;

/// <summary>Shapes of which only the part inside a box shows.</summary>
internal sealed record Clipped(Box Box, IReadOnlyList<Shape> Shapes) : Shape;

/// <summary>Polylines, or polygons if there is a fill.</summary>
internal sealed record Trace(IReadOnlyList<Spot[]> Parts) : Shape
{
    public Colour? Fill { get; init; }

    public Colour? Stroke { get; init; }

    public double Width { get; init; } = 0.7;

    /// <summary>Lengths of a dash and of the gap after it.</summary>
    public (float On, float Off)? Dash { get; init; }

    /// <summary>Whether edges are left unsmoothed, so that no seam shows between cells that touch.</summary>
    public bool Crisp { get; init; }
}

/// <summary>One line of black text.</summary>
/// <param name="Text">The text, with the marks for subscripts and superscripts.</param>
/// <param name="At">A point on its baseline.</param>
/// <param name="Size">The font's size.</param>
/// <param name="Anchor">The share of the text that comes before that point: 0, 0.5 or 1.</param>
internal sealed record Lettering(string Text, Spot At, double Size, double Anchor = 0) : Shape
{
    /// <summary>Whether it reads from bottom to top.</summary>
    public bool Upright { get; init; }

    public bool Bold { get; init; }

    public Box Bounds
    {
        get
        {
            double width = Typesetter.Width(Text, Size), before = Anchor * width;
            var (above, below) = (0.8 * Size, 0.22 * Size);
            return Upright
                ? new(At.X - above, At.Y + before - width, At.X + below, At.Y + before)
                : new(At.X - before, At.Y - above, At.X - before + width, At.Y + below);
        }
    }
}
