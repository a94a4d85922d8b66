using FitWave.Experiments;

namespace FitWave.Reports;

/// <summary>The joint region of each pair of a fit's unknowns.</summary>
internal static class PairFigure
{
    public const string Name = "pairs";

    /// <summary>An axis is logarithmic if its values span more than this factor. It then draws 0 this far below the smallest.</summary>
    private const double WideSpan = 4, ZeroBelow = 3;

    /// <summary>None if there is only one pair, which the main figure shows.</summary>
    public static Figure[] Of(FitResult result) => result.Pairs.Count < 2 ? [] :
    [
        new(Name,
            "The values of each pair that the data allow, with the other settings free. "
                + "A narrow ridge means that the data cannot separate the two.",
            [.. result.Pairs.Select(pair => Panel(result, pair))]),
    ];

    public static Panel Panel(FitResult result, PairRegion pair)
    {
        (FittedValue first, FittedValue second) = (result.Estimates[pair.First], result.Estimates[pair.Second]);
        (Axis x, Func<double, double> across) = AxisOf(pair.First, [.. pair.Slices.Select(slice => slice.Value), first.Estimate]);
        (Axis y, Func<double, double> up) =
            AxisOf(pair.Second, [.. pair.Slices.SelectMany(slice => new[] { slice.Lower, slice.Upper }), second.Estimate]);
        double[] values = [.. pair.Slices.Select(slice => across(slice.Value))];
        double[] lower = [.. pair.Slices.Select(slice => up(slice.Lower))], upper = [.. pair.Slices.Select(slice => up(slice.Upper))];
        IEnumerable<Layer> OpenEnds(FittedValue value, bool vertical) =>
            new[] { (Known: value.LowerDetermined, At: value.Lower), (Known: value.UpperDetermined, At: value.Upper) }
                .Where(end => !end.Known)
                .Select(end => new Guide((vertical ? across : up)(end.At))
                { Vertical = vertical, Label = "End of the range searched", Colour = Colour.Grey });
        string label = result.RegionIsCut ? "95% region, and what was not searched"
            : result.ModelRejected ? "95% region, widened for misfit" : "Joint 95% region";
        return new Panel(x, y,
        [
            new Band(values, lower, upper) { Label = label },
            new Line([.. values, .. values.Reverse(), values[0]], [.. lower, .. upper.Reverse(), lower[0]])
            {
                Style = result.RegionIsCut ? LineStyle.Dashed : LineStyle.Solid,
            },
            .. OpenEnds(first, vertical: true),
            .. OpenEnds(second, vertical: false),
            new Points([across(first.Estimate)], [up(second.Estimate)]) { Label = "Best fit", Colour = Colour.Black },
        ]);
    }

    /// <summary>The axis of a setting, and where on it a value is drawn.</summary>
    private static (Axis Axis, Func<double, double> Place) AxisOf(string key, double[] values)
    {
        string label = key switch
        {
            "beneficial_rate" => "Beneficial mutations per generation, U_{b}",
            "selection" => "Effect of a mutation, s",
            "outcrossing_rate" => "Outcrossing rate, r",
            "deleterious_rate" => "Harmful mutations per generation",
            "deleterious_selection" => "Cost of a harmful mutation",
            "diminishing_returns" => "Diminishing returns, g",
            _ => char.ToUpperInvariant(key[0]) + key[1..].Replace('_', ' '),
        };
        double least = values.Where(value => value > 0).DefaultIfEmpty(1).Min();
        bool hasZero = values.Contains(0);
        bool isLog = hasZero ? key.EndsWith("_rate", StringComparison.Ordinal) && key != "selfing_rate" : values.Max() > WideSpan * least;
        return isLog && hasZero
            ? (new Axis($"{label} (0 at the edge)") { Log = true }, value => Math.Max(value, least / ZeroBelow))
            : (new Axis(label) { Log = isLog }, value => value);
    }
}
