using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>Says in words when a fit's numbers cannot be taken at face value.</summary>
internal static class FitWarnings
{
    public static IEnumerable<string> AboutInput(SettingValues given, FitOptions options, Search search)
    {
        Setting[] fitted = [Settings.BeneficialRate, Settings.Selection, .. options.FitDiminishingReturns ? [Settings.DiminishingReturns] : Array.Empty<Setting>()];
        foreach (Setting setting in fitted.Where(setting => given[setting] is not null))
            yield return $"{setting.Key} is fitted, so the value given for it is not used. To confine it, give {setting.Flag}-range.";

        MeasurementGrid grid = search.Summaries.Grid;
        if (grid.GenerationsLeftOut > 0)
        {
            yield return $"The fit uses {Format.Exact(MeasurementGrid.MaxGenerations)} of the generations measured, spread evenly among them, " +
                $"and leaves out the other {Format.Exact(grid.GenerationsLeftOut)}.";
        }

        if (!options.SubtractStart && StartsAwayFromZero(grid.StartValues, search))
        {
            yield return $"Mean log fitness at generation 0 is {Format.Number(grid.StartValues.Average())}, but the fit takes the ancestor's to be 0. " +
                "If fitness was measured against another strain, give --subtract-start; otherwise check --fitness-scale.";
        }

        if (!search.Noise.IsIdentified)
        {
            yield return "These data cannot tell measurement noise from real differences between populations. The best fit assumes no noise, " +
                "and the intervals allow any amount. Give --noise, or include repeated assays.";
        }

        if (!search.Summaries.Spreads.Any(spread => spread.BetweenPopulations))
            yield return "No two populations were measured at the same generation, so the fit cannot use the spread between populations, which says much about s.";
    }

    public static IEnumerable<string> AboutResult(FitResult result, Landscape landscape, bool reachedLimit)
    {
        if (result.ModelRejected)
            yield return Rejection(result, landscape.Dispersion);
        if (result.ShowsNoAdaptation)
            yield return "These data show no adaptation beyond their noise. They rule out only mutations that are both large and frequent, and the edge of the region is rough.";

        (Setting, FittedValue?)[] values =
            [(Settings.BeneficialRate, result.BeneficialRate), (Settings.Selection, result.Selection), (Settings.DiminishingReturns, result.DiminishingReturns)];
        foreach ((Setting setting, FittedValue? value) in values)
        {
            if (value is { LowerDetermined: false })
                yield return Open("lower", setting, value.Lower);
            if (value is { UpperDetermined: false })
                yield return Open("upper", setting, value.Upper);
        }

        if (result.RegionIsCut)
        {
            yield return "The search ended before it reached the end of the 95% region, which goes on beyond the part shown. " +
                (reachedLimit ? "Raise --simulations." : "Search that part with --beneficial-rate-range and --selection-range.");
        }

        double share = landscape.Discrepancy.MonteCarloShare(landscape.Best.Point) / landscape.Dispersion;
        if (share > 0.5)
        {
            yield return $"The simulations' own error makes the intervals about {Format.Number(Math.Sqrt(1 + share), 2)} times as wide as the data alone would. " +
                "Raise --simulations to narrow them.";
        }
    }

    private static bool StartsAwayFromZero(double[] values, Search search)
    {
        if (values.Length == 0)
            return false;

        // A few values may agree by chance, so their scatter is taken to be at least the rough noise. Identical ones are exact.
        (double mean, double variance) = Statistics.Of(values);
        double scatter = values.Length > 1 && values.All(value => value == values[0]) ? 0 : Math.Max(Math.Sqrt(variance), 1.5 * search.Noise.Rough);
        return Math.Abs(mean) > Math.Max(0.01 * search.Summaries.Scale, 3.5 * scatter / Math.Sqrt(values.Length));
    }

    private static string Open(string side, Setting setting, double limit) =>
        $"The {side} bound of {setting.Key} is not determined: {Format.Number(limit)} is only the end of the range searched ({setting.Flag}-range).";

    private static string Rejection(FitResult result, double dispersion)
    {
        IEnumerable<string> worst = result.Checks.OrderByDescending(check => Math.Abs(check.Score)).Where((check, rank) => rank == 0 || (rank < 3 && Math.Abs(check.Score) > 2))
            .Select(check => $"the {check.Statistic} is {Format.Number(check.Observed, 2)} where the model expects {Format.Number(check.Expected, 2)}");
        return $"The model does not explain these data (chi-square {Format.Number(result.ChiSquare)}, degrees of freedom {Format.Exact(result.DegreesOfFreedom)}): " +
            $"{string.Join("; ", worst)}. The intervals are widened about {Format.Number(Math.Sqrt(dispersion), 2)} times for that, and are only a guide. " +
            (result.DiminishingReturns is null ? "If adaptation slows, try --fit-diminishing-returns. " : "") +
            "Check the fitness scale, the noise and the rest of the model.";
    }
}
