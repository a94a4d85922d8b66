using FitWave.Experiments;
using FitWave.Models;

namespace FitWave.Reports;

/// <summary>The paper's figure 1: two mutations in a travelling wave.</summary>
internal static class LineageFigure
{
    private static readonly Axis Fitness = new("Log fitness above the mean at time 0");

    public static Figure Of(IReadOnlyList<LineageHistory> histories)
    {
        Model model = histories[0].Model;
        return new(
            "figure1",
            $"Two mutations from one run (N = {Format.Exact(model.PopulationSize)}, Ub = {Format.Exact(model.BeneficialRate!.Value)}, s = {Format.Exact(model.Selection)}, "
            + $"r = {Format.Exact(model.OutcrossingRate)}): the first after the burn-in to fix, and the first to be lost after a long struggle. "
            + "A, B: the wave (lines) and the mutation's carriers (bars) at three times. C, D: every fitness at which there are carriers. "
            + "A clone keeps its fitness, so the wave overtakes it; a lineage lasts only if mating keeps moving it to fitter backgrounds, and even there it may die by chance.",
            [.. histories.Select(Snapshots), .. histories.Select(Backgrounds)]);
    }

    private static Panel Snapshots(LineageHistory history)
    {
        LineageMoment[] moments = Plot.Thinned(history.Moments, 3);
        double width = history.Model.Selection * 0.8;
        return new(Fitness, new Axis("Individuals") { Log = true, Minimum = 0.5 },
        [
            .. Plot.Series(moments, moment => $"Generation {Format.Exact(moment.Age)}", same =>
            [
                new Bars([.. same[0].Carriers.Select(group => group.LogFitness)], [.. same[0].Carriers.Select(group => group.Count)], width),
                Plot.Line(same[0].Everyone, group => group.LogFitness, group => group.Count),
            ]),
            new Bars([], [], width) { Label = "Carriers", Colour = Colour.Grey },
        ])
        { Title = Title(history) };
    }

    private static Panel Backgrounds(LineageHistory history)
    {
        var carriers = (from moment in history.Moments from same in moment.Carriers select (moment.Age, same.LogFitness, same.Count)).ToList();
        Points Dots(double least, double below, string label, double shade, double radius)
        {
            Points dots = Plot.Points(carriers.FindAll(dot => dot.Count >= least && dot.Count < below), dot => dot.Age, dot => dot.LogFitness);
            return dots with { Label = label, Colour = Colour.OnRamp(shade), Radius = radius };
        }

        return new(new Axis("Time since the mutation arose (generations)"), Fitness,
        [
            Plot.Band(history.Moments, moment => moment.Age, moment => moment.Mean, moment => 2 * moment.Sigma) with { Label = "Mean ± 2σ", Colour = Colour.Grey.Faded(0.7) },
            Plot.Line(history.Moments, moment => moment.Age, moment => moment.Mean) with { Label = "Mean ± 2σ", Colour = Colour.Grey },
            Dots(1, 5, "1 to 4 carriers", 0.68, 0.8),
            Dots(5, 25, "5 to 24", 0.36, 1.1),
            Dots(25, double.PositiveInfinity, "25 or more", 0, 1.45),
        ])
        { Title = Title(history) };
    }

    private static string Title(LineageHistory history) =>
        $"{(history.Fate.Fixed ? "Fixes" : "Lost")} after {Format.Exact(history.Fate.Generation - history.Fate.Mutation.Origin)} generations";
}
