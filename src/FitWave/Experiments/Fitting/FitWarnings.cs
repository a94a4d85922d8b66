using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>Says in words when a fit's numbers cannot be taken at face value.</summary>
internal static class FitWarnings
{
    public static IEnumerable<Notice> AboutInput(Experiment experiment, double? noise)
    {
        foreach (Setting setting in experiment.Fitted)
        {
            if (experiment.Shared[setting] is not null)
            {
                yield return Notice.Warning("fitted_setting", $"{Term(setting.Key)} is fitted, so the value given for it is not used. "
                    + $"To confine it, give {Range(setting)}.");
            }

            Arm[] sharing = [.. experiment.Arms.Where(arm => arm.Data.Settings[setting] is null)];
            if (sharing.Length < experiment.Arms.Count)
            {
                yield return Notice.Note("shared_setting",
                    $"{Term(setting.Key)} is fitted for {string.Join(" and ", sharing.Select(arm => arm.Name))}. "
                    + "The other treatments keep their own.");
            }

            if (experiment.Arms.Any(arm => arm.Model.GivenChanges.Any(change => change.Values[setting] is not null)))
            {
                yield return Notice.Warning("fitted_first_rate", $"Only the first {Term(setting.Key)} is fitted. "
                    + $"Those in {Term("changes")} keep the values that they are given.");
            }
        }

        if (experiment.Baseline.Warning is Notice baseline)
            yield return baseline;
        if (!experiment.Noise.IsIdentified)
        {
            yield return Notice.Warning("unknown_noise", "These data cannot tell measurement noise from real differences between " +
                $"populations. The best fit assumes no noise, and the intervals allow any amount. Give {Term("--noise")}, "
                + "or include repeated assays.");
        }

        if (experiment.Arms.Where(arm => arm.Grid.HasCounts).ToArray() is [{ FitsPassengerRate: true }])
        {
            yield return Notice.Warning("unknown_passengers", "Any number of the mutations counted may be passengers, " +
                "so the counts only set a ceiling on the beneficial ones. Give the passengers' rate per genome per generation with "
                + $"{Term("--passenger-rate")}, or 0 if only beneficial mutations were counted.");
        }

        foreach (Arm arm in experiment.Arms)
        {
            foreach (Notice warning in AboutTreatment(arm, noise))
                yield return TreatmentData.About(arm.Name, warning);
        }
    }

    public static IEnumerable<Notice> AboutResult(FitResult result, Experiment experiment, Landscape landscape)
    {
        if (result.ModelRejected)
            yield return Rejection(result, experiment, landscape);
        if (result.Agreement is { IsRejected: true } agreement && !result.ModelRejected)
        {
            yield return Notice.Warning("treatments_disagree", "The treatments call for different mutations (p = " +
                $"{Format.Number(agreement.PValue, 2)}), so the shared values are a compromise. "
                + $"Check the settings in which they differ, and fit each alone with {Term("--treatment")}.");
        }

        if (result.ShowsNoAdaptation)
            yield return Notice.Warning("no_adaptation", "These data show no adaptation beyond their noise. "
                + "They rule out only mutations that are both large and frequent, and the edge of the region is rough.");

        // With a rejected model these would only bury the warning that matters.
        foreach (Setting setting in experiment.Fitted.Where(_ => !result.ModelRejected))
        {
            FittedValue value = result.Estimates[setting.Key];
            if (!value.LowerDetermined)
                yield return Open("lower", setting, value.Lower);
            if (!value.UpperDetermined)
                yield return Open("upper", setting, value.Upper);
        }

        foreach (PairRegion pair in result.Pairs.Where(pair => pair.TradeOff != 0 && !result.ModelRejected))
        {
            yield return Notice.Note("inseparable", $"The data cannot separate {Term(pair.First)} from {Term(pair.Second)}: "
                + $"a higher value of one fits with a {(pair.TradeOff > 0 ? "higher" : "lower")} value of the other.");
        }

        if (!result.RegionIsCut && result.Baseline is { LowerDetermined: false } or { UpperDetermined: false })
            yield return Notice.Warning("open_baseline", "These data do not settle the ancestor's fitness, "
                + $"so neither do they settle the gain. Measure the ancestor, and give {Term("--ancestor")}.");

        if (result is { RegionIsCut: true, ModelRejected: false })
        {
            yield return Notice.Warning("search_cut_short",
                "The search ended before it reached the end of the 95% region, so it is extended to the ends of the ranges. " +
                $"Raise {Term("--simulations")}, or leave out values that you can rule out with {Term("--range")}.");
        }

        double share = landscape.Discrepancy.MonteCarloShare(landscape.Best.Point) / landscape.Dispersion;
        if (share > 0.5)
        {
            yield return Notice.Warning("few_simulations", "The simulations' own error makes the intervals about " +
                $"{Format.Number(Math.Sqrt(1 + share), 2)} times as wide as the data alone would. "
                + $"Raise {Term("--simulations")} to narrow them.");
        }
    }

    public static string Founders(FounderEffect founders, MeasurementGrid grid) =>
        $"Starting fitness explains about {Format.Number(100 * founders.Share, 2)}% of the variance in gain: a population that starts " +
        $"0.1 higher gains {Format.Number(0.1 * Math.Abs(founders.Slope), 2)} {(founders.Slope < 0 ? "less" : "more")}. " +
        "The model starts all populations alike and puts their differences down to chance, which inflates s. " +
        "Fit populations of similar starting fitness, chosen with "
        + $"{Term("--where")}{(grid.SubtractsStart ? "" : $", and give {Term("--subtract-start")}")}.";

    public static string Verdict(FitResult result)
    {
        static string Test(string name, double p, double? error, double chiSquare, int degrees) =>
            $" {name}: p {(p < 1e-6 ? "< 1e-6" : "= " + Format.Number(p, 2))}"
            + $"{(p >= 1e-6 && error is double e ? $" ± {Format.Number(e, 1)}" : "")} "
            + $"(chi-square {Format.Number(chiSquare)}, degrees of freedom {Format.Exact(degrees)}).";

        bool several = result.Treatments.Count > 1;
        string answer = result.OneModelExplainsAll switch
        {
            null => "These data hold too few statistics to test the model.",
            _ when result.IsDoubtful => several
                ? "It is doubtful whether one model explains all the treatments."
                : "It is doubtful whether the model explains these data.",
            true => several ? "One model explains all the treatments, within their errors." : "The model explains these data, within their errors.",
            false => several ? "One model does not explain all the treatments." : "The model does not explain these data.",
        };
        if (result.PValue is double overall)
            answer += Test("Goodness of fit", overall, result.PValueError, result.ChiSquare, result.DegreesOfFreedom);
        if (result.Agreement is { } agreement)
            answer += Test("Agreement between treatments", agreement.PValue, null, agreement.ChiSquare, agreement.DegreesOfFreedom);
        return answer;
    }

    private static IEnumerable<Notice> AboutTreatment(Arm arm, double? noise)
    {
        MeasurementGrid grid = arm.Grid;
        if (grid.GenerationsLeftOut > 0)
        {
            yield return Notice.Warning("thinned_generations", $"The fit uses {Format.Exact(MeasurementGrid.MaxGenerations)} of the " +
                $"generations measured, spread evenly among them, and leaves out the other {Format.Exact(grid.GenerationsLeftOut)}.");
        }

        if (!arm.Summaries.Spreads.Any(spread => spread.BetweenPopulations))
            yield return Notice.Warning("no_spread", "No two populations were measured at the same generation, "
                + "so the fit cannot use the spread between populations, which says much about s.");

        // Only the fitted noise can show an effect that was too faint to be refused at the start.
        if (FitnessTrends.OfFounders(arm.Data.Measurements, noise) is { IsLarge: true } founders)
            yield return Notice.Warning("founder_effect", Founders(founders, grid));

        if (arm.HiddenOverlap > 1)
        {
            yield return Notice.Warning("unlabelled_clones", "No clone has the label of a population whose fitness was measured. "
                + $"They may still be from those, so the intervals are widened {Format.Number(Math.Sqrt(arm.HiddenOverlap), 2)} times. "
                + $"To narrow them, label the clones as in the fitness table, and give {Term("--counts-population-column")}.");
        }
    }

    private static Notice Open(string side, Setting setting, double limit) =>
        Notice.Warning("open_bound", $"The {side} bound of {Term(setting.Key)} is not determined: "
            + $"{Format.Number(limit)} is only the end of the range searched ({Range(setting)}).");

    private static string Range(Setting setting) => Term($"--range {setting.Key}=LOW..HIGH");

    private static Notice Rejection(FitResult result, Experiment experiment, Landscape landscape)
    {
        bool several = result.Treatments.Count > 1;
        string Describe(FitCheck check) => $"the {check.Statistic}{(several && check.Treatment is not null ? $" of {check.Treatment}" : "")} " +
            $"is {Format.Number(check.Observed, 2)} where the model expects {Format.Number(check.Expected, 2)}";
        IEnumerable<string> worst = result.Checks.OrderByDescending(check => Math.Abs(check.Score))
            .Where((check, rank) => rank == 0 || (rank < 3 && Math.Abs(check.Score) > 2)).Select(Describe);

        FitOptions options = experiment.Options;
        string symptom = several ? "adaptation slows, or treatments differ less than expected" : "adaptation slows";
        bool startIsAssumed = !experiment.Baseline.IsFitted && options.FitBaseline is null && experiment.Arms.All(arm => arm.Grid.Start is null);
        Minimum[] nearBest = ConfidenceRegion.Extents(landscape.Unwidened(), ConfidenceRegion.TwoParameters);
        bool mayImprove = nearBest.Any(edge => landscape.AtFrontier(edge.Point));
        string verdict = result.IsDoubtful ? "The model may not explain these data" : "The model does not explain these data";
        return Notice.Warning("model_rejected", $"{verdict} (chi-square {Format.Number(result.ChiSquare)}, " +
            $"degrees of freedom {Format.Exact(result.DegreesOfFreedom)}): {string.Join("; ", worst)}. " +
            $"The intervals are widened about {Format.Number(Math.Sqrt(landscape.Dispersion), 2)} times for that, and are only a guide. " +
            (mayImprove ? $"The search ended before it had ruled out a better fit, so try more {Term("--simulations")}. " : "") +
            (experiment.Fitted.Contains(Settings.DiminishingReturns) ? "" : $"If {symptom}, try {Term("--fit-diminishing-returns")}. ") +
            (startIsAssumed ? $"If fitness was measured against a strain other than the ancestor, try {Term("--fit-baseline")}. " : "") +
            (several ? $"To see whether each treatment can be explained alone, fit it with {Term("--treatment")}. " : "") +
            "Check the fitness scale, the noise and the rest of the model.");
    }
}
