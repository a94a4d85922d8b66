namespace FitWave.Experiments;

/// <summary>
/// The range searched for one parameter, on the scale ln(value + offset), cut into equal steps.
/// Positions are counted in steps from the low end.
/// </summary>
internal sealed record SearchAxis
{
    private const int LeastSteps = 4;

    private readonly double low, high, stride;

    /// <param name="range">The values; one alone for a parameter that is held.</param>
    /// <param name="step">The longest step allowed, on the logarithmic scale.</param>
    /// <param name="bend">The distance on that scale over which a trajectory's summaries depart from a straight line.</param>
    /// <param name="offset">Large enough that every value of the range plus it is positive.</param>
    public SearchAxis(SearchRange range, double step, double bend, double offset = 0)
    {
        (low, high, Offset) = (range.Low, range.High, offset);
        double length = low == high ? 0 : Math.Log((high + offset) / (low + offset));
        Steps = low == high ? 0 : Math.Max(LeastSteps, (int)Math.Ceiling((length / step) - 1e-9));
        stride = Steps == 0 ? 0 : length / Steps;
        BendsPerStep = stride / bend;
        IsClosed = (low == 0, false);
    }

    public static SearchAxis Held { get; } = new(default, 1, 1);

    public int Steps { get; }

    public double BendsPerStep { get; }

    /// <summary>Whether no value is possible beyond each end, as below a rate of 0 or above a share of 1.</summary>
    public (bool Below, bool Above) IsClosed { get; init; }

    /// <summary>Whether only whole numbers are possible.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The value below which the scale is no longer logarithmic.</summary>
    public double Offset { get; }

    /// <summary>A range of any sign, in steps that are equal to within a factor of two.</summary>
    public static SearchAxis Even(double low, double high, int steps) =>
        new(new(low, high), Math.Log(2) / steps, 1, offset: high - (2 * low));

    public double ValueAt(double position) => position <= 0 ? low
        : position >= Steps ? high
        : Math.Clamp(((low + Offset) * Math.Exp(position * stride)) - Offset, low, high);

    /// <summary>The possible value that is nearest to a position.</summary>
    public double PossibleAt(double position) => IsWhole ? Math.Round(ValueAt(position)) : ValueAt(position);

    public double PositionOf(double value) =>
        Steps == 0 ? 0 : Math.Log((Math.Clamp(value, low, high) + Offset) / (low + Offset)) / stride;

    public int Nearest(double value) => (int)Math.Round(PositionOf(value));
}
