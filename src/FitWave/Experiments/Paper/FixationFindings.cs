using static FitWave.Experiments.FindingText;

namespace FitWave.Experiments;

/// <summary>Judges what the paper reads from its figure 2.</summary>
internal static class FixationFindings
{
    public static IEnumerable<Finding> Of(PaperResults results)
    {
        PaperRow[][] series = Series(results.Of(Study.Fixation), row => row.Model.Loci);
        bool enough = series.Length > 1 && series.All(rows => rows.Length > 2 && rows.Length == series[0].Length);
        string loci = "For L = " + Numbers(series, rows => rows[0].Model.Loci!.Value, 7);

        yield return Judge("rises_to_one", "P/2s rises to 1 with r.", enough, () => (
            series.All(rows => rows[^1].ScaledProbability.IsNear(1, 0.15) != false && rows[0].ScaledProbability.IsBelow(0.85)
                && !Neighbours(rows).Any(pair => pair.After.ScaledProbability.Over(pair.Before.ScaledProbability).IsBelow(0.95))),
            $"{loci}, P/2s goes from {List(series, rows => rows[0].ScaledProbability)} at r = {Show(series[0][0].Outcrossing)} "
            + $"to {List(series, rows => rows[^1].ScaledProbability)} at r = {Show(series[0][^1].Outcrossing)}. "
            + "The test: it starts below 0.85, never falls by a clear 5%, and ends within 0.15, or two standard errors, of 1."));

        double[] crossings = [.. series.Select(rows => Trend.Crossing(rows, row => row.Outcrossing, row => row.ScaledProbability.Value, 2 / 3.0))];
        yield return Judge("later_for_more_loci", "The rise comes at a larger r when there are more loci.", enough, () => (
            crossings.All(double.IsFinite) ? Neighbours(crossings).All(pair => pair.After > pair.Before) : null,
            $"{loci}, P/2s passes 2/3 at r = {Numbers(crossings, rate => rate, 2)}."));

        yield return Judge("theory_low_at_low_r", "At low r the theory falls below the simulation.", enough, () => (
            series.All(rows => rows[0].ScaledProbability.IsAbove(rows[0].Solver)),
            $"{loci}, at r = {Show(series[0][0].Outcrossing)} the theory gives P/2s = {Numbers(series, rows => rows[0].Solver, 2)}, "
            + $"and the simulation {List(series, rows => rows[0].ScaledProbability)}."));

        // Within 2σ of the mean every bin has enough mutations for a logarithm.
        ProfileRow[][] profiles = Series(results.Profiles.Where(row => Math.Abs(row.Bin.ScaledBackground) < 2.25 && row.Bin.Fixations > 0), row => row.Point.Outcrossing);
        Reading[] slopes = [.. profiles.Select(rows => Trend.Slope(rows, row => row.Bin.ScaledBackground, row => row.Simulated.Log()))];
        yield return Judge("steeper_at_low_r", "The lower r is, the more a mutation's fate depends on its background.", profiles.Length > 1, () => (
            slopes[0].Value - slopes[^1].Value > 2 * double.Hypot(slopes[0].Error, slopes[^1].Error),
            $"At r = {Numbers(profiles, rows => rows[0].Point.Outcrossing)}, ln w rises by {List(slopes, slope => slope)} for each σ of background, within 2σ of the mean. "
            + $"The theory gives {Numbers(profiles, rows => Trend.Slope(rows, row => row.Bin.ScaledBackground, row => Math.Log(row.Theory)))}. "
            + $"Over all backgrounds, the simulated w is {Numbers(profiles, rows => rows[0].Point.ScaledProbability.Value / rows[0].Point.Solver, 2)} times the theory's."));
    }
}
