using FitWave.Experiments;

namespace FitWave.Reports;

/// <summary>
/// A sweep as its figures see it. The setting with most values runs across, the next is told apart by colour
/// or runs up a heat map, and each combination of the rest is a slice with a panel of its own.
/// </summary>
internal sealed class PlottedGrid
{
    public const string GainPrefix = "gain_";
    private const int MostSlices = 6;
    private readonly IReadOnlyList<PlottedAxis> axes;
    private readonly Func<int, PointResult?> resultAt;

    /// <param name="axes">The varied settings, the last varying fastest.</param>
    /// <param name="theoryOnly">Whether nothing was simulated.</param>
    /// <param name="resultAt">The result in a row of the table, if there is one.</param>
    public PlottedGrid(IReadOnlyList<PlottedAxis> axes, bool theoryOnly, Func<int, PointResult?> resultAt)
    {
        (this.axes, TheoryOnly, this.resultAt) = (axes, theoryOnly, resultAt);
        PlottedAxis[] ranked = [.. axes.OrderByDescending(axis => (axis.IsNumber && axis.Count > 1, axis.Count))];
        (Across, Second) = (ranked[0], ranked is [_, { Count: > 1 } second, ..] ? second : null);
        PlottedAxis[] rest = [.. axes.Where(axis => axis != Across && axis != Second && axis.Count > 1)];
        SliceCount = rest.Aggregate(1, (count, axis) => count * axis.Count);
        Slices = [.. Plot.Thinned([.. Enumerable.Range(0, SliceCount)], MostSlices).Select(number => SliceOf(rest, number))];
    }

    public bool TheoryOnly { get; }

    /// <summary>Whether it shows the gain of the courses, or v of the other points. The two never share a figure.</summary>
    public bool IsOfCourses { get; init; }

    /// <summary>The quantity's name in a caption, with its unit.</summary>
    public string Quantity =>
        IsOfCourses ? "gain in mean log fitness over the whole course," : "rate of adaptation, in log fitness per generation,";

    /// <summary>Whether some points have the other quantity, and so figures of their own.</summary>
    public bool IsPartial { get; init; }

    public int Count => axes.Aggregate(1, (count, axis) => count * axis.Count);

    public PlottedAxis Across { get; }

    public PlottedAxis? Second { get; }

    /// <summary>The slices that are drawn: each one's title, and its first row.</summary>
    public IReadOnlyList<(string? Title, int Row)> Slices { get; }

    private int SliceCount { get; }

    /// <summary>The name of a figure's files. Where both quantities are drawn, v has the plain one.</summary>
    public string FileName(string figure) => IsPartial && IsOfCourses ? GainPrefix + figure : figure;

    /// <summary>An axis for the quantity, logarithmic if the values are positive and far apart.</summary>
    public Axis AxisFor(IEnumerable<double> values)
    {
        double[] known = [.. values.Where(double.IsFinite)];
        Axis axis = IsOfCourses ? new Axis("Gain in log fitness") : Axes.Rate;
        return axis with { Log = known.Length > 0 && known.Min() > 0 && known.Max() > 20 * known.Min() };
    }

    /// <summary>The result at a place in the grid; null if there is none, or it has the other quantity.</summary>
    public PointResult? At(int slice, int across, int second)
    {
        PointResult? point = resultAt(slice + (across * Stride(Across)) + (Second is null ? 0 : second * Stride(Second)));
        return point?.IsCourse == IsOfCourses ? point : null;
    }

    /// <summary>Sentences on what a figure leaves out, given the numbers of values that it draws.</summary>
    public string Omissions(int across, int second, bool hidesZero = false)
    {
        static string Of(PlottedAxis? axis, int drawn, string why = "") => axis is null || drawn == axis.Count ? ""
            : FormattableString.Invariant($" {drawn} of the {axis.Count} values of {axis.Key} are drawn{why}.");
        string others = !IsPartial ? ""
            : IsOfCourses ? " Only the points that are courses are drawn."
            : " The points that are courses have no steady rate, and are drawn apart.";
        return others + Of(Across, across, hidesZero ? ", and 0 has no place on the log axis" : "") + Of(Second, second)
            + (Slices.Count == SliceCount ? "" : FormattableString.Invariant($" {Slices.Count} of the {SliceCount} combinations of the other settings are drawn."));
    }

    private int Stride(PlottedAxis axis) => axes.SkipWhile(other => other != axis).Skip(1).Aggregate(1, (stride, later) => stride * later.Count);

    private (string? Title, int Row) SliceOf(PlottedAxis[] rest, int number)
    {
        (List<string> labels, int row) = ([], 0);
        foreach (PlottedAxis axis in Enumerable.Reverse(rest))
        {
            (number, int place) = Math.DivRem(number, axis.Count);
            labels.Insert(0, axis.Label(place));
            row += place * Stride(axis);
        }

        return (labels.Count == 0 ? null : string.Join(", ", labels), row);
    }
}
