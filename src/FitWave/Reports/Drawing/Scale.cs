namespace FitWave.Reports;

/// <summary>An axis with both its ends settled.</summary>
internal sealed record Scale(Axis Axis, double Low, double High)
{
    /// <summary>Fits an axis to values, leaving a share of their range free at each end that the axis does not fix.</summary>
    public static Scale Covering(Axis axis, IEnumerable<double> values, double margin)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double position in values.Select(value => Straighten(axis, value)).Where(double.IsFinite))
            (low, high) = (Math.Min(low, position), Math.Max(high, position));
        if (axis.Categories is { } names)
            (low, high, margin) = (-0.5, names.Count - 0.5, 0);
        if (low > high)
            (low, high) = (0, 1);

        double? fixedLow = End(axis.Minimum), fixedHigh = End(axis.Maximum);
        (low, high) = (fixedLow ?? Math.Min(low, fixedHigh ?? low), fixedHigh ?? Math.Max(high, fixedLow ?? high));
        if (high - low <= 1e-9 * Math.Max(Math.Abs(low), Math.Abs(high)))
        {
            double room = axis.Log || low == 0 ? 0.5 : 0.1 * Math.Abs(low);
            return new(axis, fixedLow ?? low - room, low + room);
        }
        double pad = margin * (high - low);
        return new(axis, fixedLow ?? low - pad, fixedHigh ?? high + pad);

        double? End(double? value) => value is { } end && Straighten(axis, end) is var at && double.IsFinite(at) ? at : null;
    }

    /// <summary>A value as the axis spaces it: itself, or its decimal logarithm. <c>Low</c> and <c>High</c> are such.</summary>
    public static double Straighten(Axis axis, double value) =>
        !axis.Log ? value : value > 0 ? Math.Log10(value) : double.IsNaN(value) ? value : double.NegativeInfinity;

    /// <summary>0 at the lower end and 1 at the upper; minus infinity for a value that has no logarithm.</summary>
    public double Fraction(double value) => (Straighten(Axis, value) - Low) / (High - Low);
}

/// <summary>Two scales and the box that they fill.</summary>
internal sealed record Frame(Box Box, Scale X, Scale Y)
{
    /// <summary>Where a pair of values lies; not finite if either cannot be shown.</summary>
    public Spot At(double x, double y) =>
        new(Box.Left + Box.Width * Near(X.Fraction(x)), Box.Bottom - Box.Height * Near(Y.Fraction(y)));

    /// <summary>As <see cref="At"/>, but what lies outside is moved to just past the edge, as the end of a bar needs.</summary>
    public Spot Within(double x, double y)
    {
        var (spot, room) = (At(x, y), Box.Grown(5));
        return new(Math.Clamp(spot.X, room.Left, room.Right), Math.Clamp(spot.Y, room.Top, room.Bottom));
    }

    // Renderers work in single precision, and dash a line over its whole length.
    private static double Near(double fraction) => double.IsFinite(fraction) ? Math.Clamp(fraction, -50, 50) : fraction;
}
