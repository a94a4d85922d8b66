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
            return (rare.All(row => row.Rate.Times(1 / row.Solver).IsNear(1, 0.5)),
                $"At r/s = {Numbers(rare, row => row.Outcrossing / row.Model.Selection)}, the simulated v is {List(rare, row => row.Rate.Times(1 / row.Solver))} times the solver's. "
                + $"The test: within 50%. Sex raises v by a quarter at r/s = {Show(Speedup(1.25), 2)}, doubles it at {Show(Speedup(2), 2)}, "
                + $"and multiplies it by {rows[^1].Rate.Over(rows[0].Rate)} at r = {Show(rows[^1].Outcrossing)}.");
        });
    }

    private static Finding Models(PaperResults results)
    {
        PaperRow[][] others = Series(
            results.Of(Study.Recombination).Where(row => row.Model.Recombination != Recombination.Free && results.OverFree(row).Value > 0), row => row.Model.Recombination);
        return Judge("models_alike", "The three models of recombination behave alike.", others.Length == 2, () => (
            others.SelectMany(rows => rows).All(row => results.OverFree(row).Log().IsNear(0, Math.Log(2))),
            string.Concat(others.Select(rows => $"At r = {Numbers(rows, row => row.Outcrossing)}, the {Settings.Recombination.Write(rows[0].Model.Recombination)[0]} "
                + $"model's v is {Numbers(rows, row => results.OverFree(row).Value)} times the free model's. ")) + "The test: all within a factor of two."));
    }

    private static Finding Maps(PaperResults results)
    {
        PaperRow[][] series = Series(results.Of(Study.Maps).Where(row => row.Model.Map is not null && results.OverFree(row).Value > 0), row => row.Outcrossing);
        return Judge("long_maps_are_free", "Free recombination is a fair stand-in for a long map.", series.Length > 0 && series.All(rows => rows.Length > 1), () => (
            series.All(rows => results.OverFree(rows[^1]).IsNear(1, 0.1)),
            $"At r = {Numbers(series, rows => rows[0].Outcrossing)}, one chromosome of {Show(series[0][^1].Model.Map!.Morgans)} Morgans gives "
            + $"{List(series, rows => results.OverFree(rows[^1]))} of the free model's v, and one of {Show(series[0][0].Model.Map!.Morgans)} Morgans "
            + $"{Numbers(series, rows => results.OverFree(rows[0]).Value, 2)}. The test: within 10% on the longest map. Nine tenths is passed at "
            + $"{Numbers(series, rows => Trend.Crossing(rows, row => row.Model.Map!.Morgans, row => results.OverFree(row).Value, 0.9), 2)} Morgans."));
    }

    // Both are judged over the last decade of NUb, where the map limits v most.
    private static IEnumerable<Finding> Conjectures(PaperResults results)
    {
        PaperRow[][] series = [.. Series(results.Of(Study.MapScaling), row => row.Outcrossing).Select(rows => rows.Where(row => row.Supply >= rows[^1].Supply / 10).ToArray())];
        bool enough = series.Length > 1 && series.All(rows => rows.Length > 1 && rows[^1].Supply == series[0][^1].Supply);
        string Where() => $"On {Show(series[0][0].Model.Map!.Morgans)} Morgan at r = {Numbers(series, rows => rows[0].Outcrossing)}, "
            + $"for NUb from {Show(series[0][0].Supply)} to {Show(series[0][^1].Supply)}";

        yield return Judge("map_ceiling", "On a linear map v reaches a ceiling near C·r·s, whatever NUb is.", enough, () => (
            series.All(rows => rows[^1].Rate.Over(rows[0].Rate).IsNear(1, 0.1)),
            $"{Where()}, v is multiplied by {List(series, rows => rows[^1].Rate.Over(rows[0].Rate))}, and v/(r·s) ends at {List(series, rows => rows[^1].PerCrossover)}. "
            + "The test: a change of less than 10%."));
        yield return Judge("map_logarithm", "On a linear map v grows as r·s·ln NUb.", enough, () =>
        {
            Reading[] powers = [.. series.Select(rows => Trend.Slope(rows, row => Math.Log(Math.Log(row.Supply)), row => row.Rate.Log()))];
            Reading ofRate = Trend.Slope([.. series.Select(rows => rows[^1])], row => Math.Log(row.Outcrossing), row => row.Rate.Log());
            return (powers.All(power => power.IsNear(1, 0.25)) && ofRate.IsNear(1, 0.25),
                $"{Where()}, v grows as ln NUb to the power {List(powers, power => power)}, and at the largest NUb as r to the power {ofRate}. "
                + "The test: all within 0.25 of 1.");
        });
    }
}
