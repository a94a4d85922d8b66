using FitWave.Models;
using static FitWave.Experiments.FindingText;

namespace FitWave.Experiments;

/// <summary>Judges what the paper expects of rare sex, of its three models, and of chromosomes.</summary>
internal static class LinkageFindings
{
    public static IEnumerable<Finding> Of(PaperResults results) => [RareSex(results), Models(results), Maps(results), .. Conjectures(results)];

    private static Finding RareSex(PaperResults results)
    {
        IReadOnlyList<PaperRow> rows = results.Of(Study.Outcrossing);
        PaperRow[] rare = [.. rows.Where(row => row.Outcrossing > row.Model.BeneficialRate && row.Outcrossing < row.Model.Selection)];
        return Judge("rare_sex", "The equation still gives a fair v for Ub < r < s.", rare.Length > 0 && rows[0].Outcrossing == 0, () =>
        {
            double Speedup(double factor) => Trend.Crossing(rows, row => row.Outcrossing / row.Model.Selection, row => row.Rate.Value / rows[0].Rate.Value, factor);
            return (Every(rare, row => row.Rate.Times(1 / row.Solver).IsNear(1, 0.5)),
                $"At r/s = {Numbers(rare, row => row.Outcrossing / row.Model.Selection)}, the simulated v is {List(rare, row => row.Rate.Times(1 / row.Solver))} times the solver's. "
                + $"The test: within 50%. There r is only {Numbers(rare, row => row.Outcrossing / row.Model.BeneficialRate!.Value)} times Ub. Sex raises v by a quarter at r/s = {Show(Speedup(1.25), 2)}, doubles it at {Show(Speedup(2), 2)}, "
                + $"and multiplies it by {rows[^1].Rate.Over(rows[0].Rate)} at r = {Show(rows[^1].Outcrossing)}.");
        });
    }

    private static Finding Models(PaperResults results)
    {
        PaperRow[][] others = Series(
            results.Of(Study.Recombination).Where(row => row.Model.Recombination != Recombination.Free && results.OverFree(row).Value > 0), row => row.Model.Recombination);
        return Judge("models_alike", "The three models of recombination give the same v within a factor of two.", others.Length == 2, () => (
            Every(others.SelectMany(rows => rows), row => results.OverFree(row).Log().IsNear(0, Math.Log(2))),
            string.Concat(others.Select(rows => $"At r = {Numbers(rows, row => row.Outcrossing)}, the {Settings.Recombination.Write(rows[0].Model.Recombination)[0]} "
                + $"model's v is {Numbers(rows, row => results.OverFree(row).Value)} times the free model's, "
                + $"where the solver gives {Numbers(rows, row => row.Solver / results.Free(row)!.Solver)}. "))
            + $"The supply is NUb = {Show(others[0][0].Supply)}. The paper claims only that v has the same form in the three."));
    }

    private static Finding Maps(PaperResults results)
    {
        PaperRow[][] series = Series(results.Of(Study.Maps).Where(row => row.Model.Map is not null && results.OverFree(row).Value > 0), row => row.Outcrossing);
        return Judge("long_maps_are_free", "Free recombination is a fair stand-in for a long map.", series.Length > 0 && series.All(rows => rows.Length > 1), () => (
            Every(series, rows => results.OverFree(rows[^1]).IsNear(1, 0.1)),
            $"At r = {Numbers(series, rows => rows[0].Outcrossing)}, one chromosome of {Show(series[0][^1].Model.Map!.Morgans)} Morgans gives "
            + $"{List(series, rows => results.OverFree(rows[^1]))} of the free model's v, and one of {Show(series[0][0].Model.Map!.Morgans)} Morgans "
            + $"{Numbers(series, rows => results.OverFree(rows[0]).Value, 2)}. The test: within 10% on the longest map. Nine tenths is passed at about "
            + $"{Numbers(series, rows => Trend.Crossing(rows, row => row.Model.Map!.Morgans, row => results.OverFree(row).Value, 0.9), 1)} Morgans. "
            + $"That is at NUb = {Show(series[0][0].Supply)}; more sweeps at once need a longer map."));
    }

    // These are judged over the last decade of NUb, where the map limits v most.
    private static IEnumerable<Finding> Conjectures(PaperResults results)
    {
        PaperRow[][] series = [.. Series(results.Of(Study.MapScaling), row => row.Outcrossing).Select(rows => rows.Where(row => row.Supply >= rows[^1].Supply / 10).ToArray())];
        bool enough = series.Length > 1 && series.All(rows => rows.Length > 1 && rows[^1].Supply == series[0][^1].Supply);
        string Where() => $"On {Show(series[0][0].Model.Map!.Morgans)} Morgan at r = {Numbers(series, rows => rows[0].Outcrossing)}, "
            + $"for NUb from {Show(series[0][0].Supply)} to {Show(series[0][^1].Supply)}";

        yield return Judge("map_ceiling", "On a linear map v reaches a ceiling near C·r·s, whatever NUb is.", enough, () => (
            Every(series, rows => rows[^1].Rate.Over(rows[0].Rate).IsNear(1, 0.1)),
            $"{Where()}, v is multiplied by {List(series, rows => rows[^1].Rate.Over(rows[0].Rate))}, and v/(r·s) ends at {List(series, rows => rows[^1].PerCrossover)}. "
            + "The test: a change of less than 10%."));

        // An offset in the logarithm changes neither slope, where it would change a power.
        static Reading Gain(IReadOnlyList<PaperRow> rows) => Trend.Slope(rows, row => Math.Log(row.Supply), row => row.PerCrossover);
        yield return Judge("map_logarithm", "On a linear map each tenfold rise in NUb adds the same to v, as ln NUb does.", enough, () =>
        {
            Reading[] before = [.. series.Select(rows => Gain([.. results.Of(Study.MapScaling).Where(row =>
                row.Outcrossing == rows[0].Outcrossing && row.Supply <= rows[0].Supply && row.Supply >= rows[0].Supply / 10)]))];
            return (Every(series.Zip(before), pair => pair.Second.IsAbove(0) ? Gain(pair.First).Over(pair.Second).IsNear(1, 0.25) : false),
                $"{Where()}, the slope of v/(r·s) against ln NUb is {List(series, rows => Gain(rows))}. In the decade before it is {List(before, slope => slope)}. "
                + "The test: a change of less than 25%.");
        });
        yield return Judge("map_proportional", "On a linear map the factor before ln NUb is proportional to r·s.", enough, () =>
        {
            Reading ratio = Gain(series[^1]).Over(Gain(series[0]));
            return (Gain(series[0]).IsAbove(0) ? ratio.IsNear(1, 0.25) : null,
                $"The slope of v/(r·s) against ln NUb at r = {Show(series[^1][0].Outcrossing)} is {ratio} times that at r = {Show(series[0][0].Outcrossing)}. The test: within 25% of 1. "
                + $"At the largest NUb, v itself grows as r to the power {Trend.Slope([.. series.Select(rows => rows[^1])], row => Math.Log(row.Outcrossing), row => row.Rate.Log())}. "
                + "Only one s is simulated.");
        });
    }
}
