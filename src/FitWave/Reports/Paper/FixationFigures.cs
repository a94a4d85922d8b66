using FitWave.Experiments;
using FitWave.Theory;

namespace FitWave.Reports;

/// <summary>The paper's figures 2 and 3.</summary>
internal static class FixationFigures
{
    private const int FewestFixations = 4;

    public static Figure MeanProbability(PaperResults results)
    {
        IReadOnlyList<PaperRow> rows = results.Of(Study.Fixation);
        static string Loci(PaperRow row) => $"L = {Format.Exact(row.Model.Loci!.Value)}";
        var inset = new Panel(new Axis("r") { Log = true }, new Axis("NU_{b}") { Log = true },
            [.. Plot.Series(rows, Loci, same => [Plot.Points(same, row => row.Outcrossing, row => row.Supply) with { Joined = true, Radius = 1.6 }])]);
        var panel = new Panel(Axes.Outcrossing, new Axis("Scaled fixation probability, P/2s") { Minimum = 0 },
        [
            new Guide(1),
            .. Plot.Series(rows, Loci, same =>
            [
                Plot.Dashed(same, row => row.Outcrossing, row => row.Solver),
                PaperPlot.Measured(same, row => row.Outcrossing, row => row.ScaledProbability) with { Joined = true },
            ]),
            Plot.Key("Theory", LineStyle.Dashed),
        ]);
        return new(
            "figure2a",
            $"The share of new mutations that fix, as P/2s = v/(2·NUb·s²), {PaperPlot.Stated(rows)}. Points are simulations that keep L loci polymorphic. "
            + "Dashed lines solve the weak-selection equation at the measured σ. The small panel shows the supply of mutations NUb that results." + PaperPlot.Bars,
            [panel with { Inset = inset }]);
    }

    public static Figure Profiles(PaperResults results)
    {
        // Choosing bins by their own fixations would keep the lucky ones.
        ProfileRow[] rows = [.. results.Profiles.Where(row => row.Bin.Mutations * row.Theory * 2 * row.Point.Model.Selection >= FewestFixations)];
        Layer[] layers =
        [
            .. Plot.Series(rows, row => $"r = {Format.Exact(row.Point.Outcrossing)}, r/σ = {Format.Number(row.Point.Outcrossing / row.Point.Sigma, 2)}", same =>
            [
                Plot.Dashed(same, row => row.Bin.ScaledBackground, row => row.Theory),
                PaperPlot.Measured(same, row => row.Bin.ScaledBackground, row => row.Simulated),
            ]),
            Plot.Key("Theory", LineStyle.Dashed),
        ];
        return new(
            "figure2b",
            $"The probability w(x) that a mutation on background x fixes, {PaperPlot.Stated([.. results.Profiles.Select(row => row.Point)])}. "
            + "Dashed lines solve the weak-selection equation at the measured σ. Mutations are counted in cohorts by their time of origin, and only cohorts whose every fate is known, "
            + $"so those still segregating cause no bias. Bins in which the theory expects fewer than {FewestFixations} fixations are only in the table." + PaperPlot.Bars,
            [new Panel(Axes.ScaledBackground, new Axis("Scaled fixation probability, w(x)/2s") { Log = true }, layers)]);
    }

    public static Figure Regimes(EstablishmentResult result) => new(
        "figure3",
        $"The three regimes of w(x), from the weak-selection equation with σ = {Format.Exact(result.Problem.Sigma)}, r = {Format.Exact(result.Problem.OutcrossingRate)} "
        + $"and s = {Format.Exact(result.Problem.Selection)}. A: a linear axis. B: a logarithmic one. Above the crossover, Θ = {Format.Number(result.Crossover!.Value)}σ, "
        + "a clone survives without mating, and w nears the saturated limit x − r. The regimes are this distinct only where r is well below σ, which takes a very large NUb.",
        [EstablishmentFigure.RegimesPanel(result), EstablishmentFigure.LogPanel(result)]);
}
