using FitWave.Experiments;

namespace FitWave.Reports;

/// <summary>The rate of adaptation, or the gain, against one varied setting, with a curve for each value of a second.</summary>
internal static class SweepCurves
{
    public const string Name = "curves";
    private const int MostCurves = 7, MostTreatments = 12, MostPoints = 200, MostMarked = 25;

    public static Figure Of(PlottedGrid grid)
    {
        int[] across = grid.Across.Choose(MostPoints, onAxis: true);

        // A treatment cannot be guessed from its neighbours. Once the colours are used up, only markers tell curves apart.
        int most = grid.Second is { Setting: null } && across.Length <= MostMarked ? MostTreatments : MostCurves;
        int[] curves = grid.Second?.Choose(most, onAxis: false) ?? [0];
        double[] x = grid.Across.Positions(across);
        PointResult?[][][] results = [.. grid.Slices.Select(slice => curves.Select(curve => across.Select(place => grid.At(slice.Row, place, curve)).ToArray()).ToArray())];
        PointResult[] all = [.. results.SelectMany(slice => slice).SelectMany(curve => curve).OfType<PointResult>()];
        double[] rates = [.. all.SelectMany(point => new[] { point.TheoryV, point.Simulated }).OfType<double>()];
        Axis rate = grid.AxisFor(rates);
        if (grid.Slices.Count > 1 && rate.Log)
            rate = rate with { Minimum = rates.Min() / 1.5, Maximum = rates.Max() * 1.5 };

        // Lines without data, for the legend: the curves' own entries name only their colours.
        Layer[] key =
        [
            .. all.Select(point => point.TheoryValid).OfType<bool>().Distinct().OrderDescending().Where(_ => grid.Second is not null).Select(valid =>
                new Line([], []) { Style = valid ? LineStyle.Solid : LineStyle.Dotted, Colour = Colour.Grey, Label = valid ? "Theory" : "Theory, not valid" }),
        ];

        Panel PanelOf(int slice) => new(grid.Across.Along(across), rate,
        [
            .. curves.SelectMany((place, series) => Layers(grid, x, results[slice][series], grid.Second?.Label(place)).Select(layer => layer with { Series = series })),
            .. key,
        ])
        { Title = grid.Slices[slice].Title };

        string theory = all.Any(point => point.TheoryV is not null) ? " Lines are the theory: solid where it is valid, dotted where it cannot be trusted." : "";
        string markers = !grid.TheoryOnly ? " Filled markers are simulations, with bars of one standard error."
            : x.Length <= MostMarked ? " Markers are filled where it is valid." : "";
        return new Figure(
            grid.FileName(Name),
            $"The {grid.Quantity} against {grid.Across.Key}.{theory}{markers}"
                + grid.Omissions(across.Length, curves.Length, grid.Across.HidesZero),
            [.. Enumerable.Range(0, grid.Slices.Count).Select(PanelOf)]);
    }

    private static IEnumerable<Layer> Layers(PlottedGrid grid, double[] x, PointResult?[] points, string? label)
    {
        double[] Values(Func<PointResult, double?> read) => [.. points.Select(point => (point is null ? null : read(point)) ?? double.NaN)];

        // One theory serves a whole curve, so that it has no step.
        double[] theory = Values(point => point.FullWaveV ?? point.TheoryV);
        double[] valid = Values(point => point.TheoryValid == true ? point.FullWaveV ?? point.TheoryV : null);
        double[] invalid = Values(point => point.TheoryValid == false ? point.FullWaveV ?? point.TheoryV : null);
        double[] paper = Values(point => point.FullWaveV is null ? null : point.GaussianWaveV);
        bool both = label is null && paper.Count(double.IsFinite) > 1;

        if (both)
            yield return new Line(x, paper) { Style = LineStyle.Dashed, Colour = Colour.OfSeries(1), Label = "The paper's equation" };
        if (invalid.Any(double.IsFinite))
            yield return new Line(x, theory) { Style = LineStyle.Dotted, Label = label is null ? "Theory, not valid" : null };
        if (theory.Any(double.IsFinite) && (label is not null || valid.Any(double.IsFinite)))
            yield return new Line(x, valid) { Label = label ?? (both ? "Full-wave theory" : "Theory") };
        if (!grid.TheoryOnly)
        {
            // A curve whose points all have the other quantity gets no entry in the legend.
            if (points.All(point => point is null))
                yield break;

            // A lone value makes no line.
            if (theory.Count(double.IsFinite) == 1)
                yield return new Points(x, theory) { Hollow = true };
            yield return new Points(x, Values(point => point.Simulated))
            {
                Errors = Values(point => point.SimulatedSe ?? 0),
                Joined = !theory.Any(double.IsFinite) && grid.Across.IsNumber,
                Colour = both ? Colour.Black : null,
                Label = label ?? "Simulation",
            };
        }
        else if (x.Length <= MostMarked)
        {
            yield return new Points(x, invalid) { Hollow = true };
            yield return new Points(x, valid) { Label = label };
        }
    }
}
