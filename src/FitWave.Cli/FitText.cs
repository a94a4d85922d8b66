using FitWave.Experiments;

namespace FitWave.Cli;

/// <summary>A fit's result, as it is printed.</summary>
internal static class FitText
{
    public static void Print(Terminal terminal, FitResult result)
    {
        terminal.Table(["Parameter", "Best fit", "95% from", "to"],
        [
            .. Row("beneficial_rate (Ub)", result.BeneficialRate),
            .. Row("selection (s)", result.Selection),
            .. Row("diminishing_returns (g)", result.DiminishingReturns),
            .. Row("baseline (the ancestor's log fitness)", result.Baseline),
            .. Row("passenger_rate (per generation)", result.PassengerRate),
        ]);
        terminal.Line();
        terminal.Paragraph(result.Verdict);

        bool several = result.Treatments.Count > 1;
        foreach (TreatmentFit treatment in result.Treatments)
        {
            terminal.Line();
            terminal.Paragraph((several ? $"Treatment {treatment.Name}: " : "") + Summary(treatment));
            // The assays' scatter belongs to no treatment, and is listed with the last.
            IEnumerable<FitCheck> checks = result.Checks.Where(check => (check.Treatment ?? result.Treatments[^1].Name) == treatment.Name);
            terminal.Line();
            terminal.Table(["Statistic", "Data", "Model", "Score"], checks.Select(check => new[]
            {
                check.Statistic + (several && check.Treatment is null ? " (all treatments)" : ""),
                Format.Number(check.Observed),
                Format.Number(check.Expected),
                Format.Exact(Math.Round(check.Score, 1) + 0.0),
            }));
        }

        terminal.Line();
        string noise = result.Noise is double value ? $"{Format.Number(value, 2)} ({(result.NoiseEstimated ? "estimated" : "given")})" : "not determined";
        terminal.Line("A score is the difference between data and model, in standard deviations.");
        terminal.Line($"Measurement noise: {noise}");
        terminal.Line($"Distance between the mean trajectories: {Format.Number(result.RmsDifference, 2)} (root mean square; " +
            $"the fitted one has a standard error of {Format.Number(result.TrajectoryError, 2)})");
    }

    private static string[][] Row(string name, FittedValue? value) => value is null ? [] :
    [[
        name,
        Format.Number(value.Estimate),
        Format.Number(value.Lower) + (value.LowerDetermined ? "" : " or less (not determined)"),
        Format.Number(value.Upper) + (value.UpperDetermined ? "" : " or more (not determined)"),
    ]];

    private static string Summary(TreatmentFit treatment)
    {
        ObservedFitness last = treatment.Observed[^1];
        string error = last.StandardError is double standardError ? $" ± {Format.Number(standardError, 2)}" : "";
        string text = $"By generation {Format.Number(last.Generation, 6)}, log fitness had gained {Format.Number(last.Mean)}{error}; " +
            $"populations simulated at the best fit gain {Format.Number(treatment.Trajectory[^1].Mean)}.";
        return treatment.MutationCounts is not { } counts ? text :
            $"{text} A clone carries {Format.Number(counts.Mean)} ± {Format.Number(counts.StandardError, 2)} mutations; the fit expects " +
            $"{Format.Number(counts.Beneficial, 2)} beneficial ones and {Format.Number(counts.Passengers, 2)} passengers.";
    }
}
