namespace FitWave.Experiments;

/// <summary>
/// The range searched for one parameter, on the scale ln(value + offset), cut into equal steps.
/// Positions are counted in steps from the low end.
/// </summary>
internal sealed class SearchAxis
{
    private readonly double low, high, offset, stride;

    /// <param name="low">The smallest value.</param>
    /// <param name="high">The largest value; equal to <paramref name="low"/> for a parameter that is held.</param>
    /// <param name="step">The longest step allowed, on the logarithmic scale.</param>
    /// <param name="bend">The distance on that scale over which a trajectory's summaries depart from a straight line.</param>
    /// <param name="offset">Large enough that every value of the range plus it is positive.</param>
    public SearchAxis(double low, double high, double step, double bend, double offset = 0)
    {
        (this.low, this.high, this.offset) = (low, high, offset);
        double length = low == high ? 0 : Math.Log((high + offset) / (low + offset));
        Steps = low == high ? 0 : Math.Max(2, (int)Math.Ceiling(length / step - 1e-9));
        stride = Steps == 0 ? step : length / Steps;
        BendsPerStep = stride / bend;
    }

    public int Steps { get; }

    public double BendsPerStep { get; }

    public static SearchAxis Held(double value) => new(value, value, 1, 1);

    /// <summary>A range of any sign, in steps that are equal to within a factor of two.</summary>
    public static SearchAxis Even(double low, double high, int steps) => new(low, high, Math.Log(2) / steps, 1, offset: high - (2 * low));

    public double ValueAt(double position) =>
        position <= 0 ? low : position >= Steps ? high : Math.Clamp((low + offset) * Math.Exp(position * stride) - offset, low, high);

    public int Nearest(double value) =>
        Steps == 0 ? 0 : (int)Math.Clamp(Math.Round(Math.Log((value + offset) / (low + offset)) / stride), 0, Steps);
}

/// <summary>A point of the lattice: positions on the axes of Ub, s and g.</summary>
internal readonly record struct Node(int Rate, int Selection, int Returns)
{
    public int this[int axis] => axis switch { Lattice.Rate => Rate, Lattice.Selection => Selection, _ => Returns };

    public double[] Position => [Rate, Selection, Returns];
}

/// <summary>The values of the parameters at a point.</summary>
internal readonly record struct FitParameters(double BeneficialRate, double Selection, double DiminishingReturns);

/// <summary>The parameter values at which a fit may simulate.</summary>
internal sealed class Lattice(SearchAxis rate, SearchAxis selection, SearchAxis returns)
{
    /// <summary>Indices into a point. The last three are those of the <see cref="Nuisance"/>, and need no simulation.</summary>
    public const int Rate = 0, Selection = 1, Returns = 2, Noise = 3, Baseline = 4, Passengers = 5;

    public IReadOnlyList<SearchAxis> Axes { get; } = [rate, selection, returns];

    public FitParameters At(double[] point) =>
        new(rate.ValueAt(point[Rate]), selection.ValueAt(point[Selection]), returns.ValueAt(point[Returns]));

    public Node Clamp(int ratePosition, int selectionPosition, int returnsPosition) => new(
        Math.Clamp(ratePosition, 0, rate.Steps), Math.Clamp(selectionPosition, 0, selection.Steps), Math.Clamp(returnsPosition, 0, returns.Steps));

    /// <summary>The way from <paramref name="origin"/> to a point, in the units of <see cref="Kernel"/>.</summary>
    public double[] Offset(double[] point, double[] origin) => [.. Axes.Select((axis, i) => (point[i] - origin[i]) * axis.BendsPerStep)];
}
