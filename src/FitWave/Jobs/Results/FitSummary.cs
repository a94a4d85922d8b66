using FitWave.Experiments;
using FitWave.IO;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>A fit's result in words.</summary>
internal static class FitSummary
{
    public static IEnumerable<Passage> Of(FitResult result, IEnumerable<NamedEstimate> estimates)
    {
        yield return Passage.Table(
            ["Parameter", "Best fit", "95% from", "to"], estimates.Select(estimate => Row(estimate, estimate.Interval!)));
        yield return result.Verdict;

        bool several = result.Treatments.Count > 1;
        foreach (TreatmentFit treatment in result.Treatments)
        {
            yield return (several ? $"Treatment {treatment.Name}: " : "") + Summary(treatment);

            // The assays' scatter belongs to no treatment, and is listed with the last.
            IEnumerable<FitCheck> checks = result.Checks.Where(check => (check.Treatment ?? result.Treatments[^1].Name) == treatment.Name);
            yield return Passage.Table(["Statistic", "Data", "Model", "Score"], checks.Select(check => new[]
            {
                check.Statistic + (several && check.Treatment is null ? " (all treatments)" : ""),
                Format.Number(check.Observed),
                Format.Number(check.Expected),
                Format.Exact(Math.Round(check.Score, 1) + 0.0),
            }));
        }

        string source = result.NoiseEstimated ? "estimated" : "given";
        string noise = result.Noise is double value ? $"{Format.Number(value, 2)} ({source})" : "not determined";
        yield return "A score is the difference between data and model, in standard deviations.\n"
            + $"Measurement noise: {noise}\n"
            + $"Distance between the mean trajectories: {Format.Number(result.RmsDifference, 2)} (root mean square; "
            + $"the fitted one has a standard error of {Format.Number(result.TrajectoryError, 2)})";
    }

    private static string[] Row(NamedEstimate estimate, Interval interval) =>
    [
        estimate.Label,
        Format.Number(estimate.Estimate!.Value.Value),
        Format.Number(interval.Lower!.Value) + (interval.LowerDetermined ? "" : " or less (not determined)"),
        Format.Number(interval.Upper!.Value) + (interval.UpperDetermined ? "" : " or more (not determined)"),
    ];

    private static string Summary(TreatmentFit treatment)
    {
        ObservedFitness last = treatment.Observed[^1];
        string gain = Format.WithError(last.Mean, last.StandardError);
        string text = $"By generation {Format.Number(last.Generation, 6)}, log fitness had gained {gain}; " +
            $"populations simulated at the best fit gain {Format.Number(treatment.Trajectory[^1].Mean)}.";
        return treatment.MutationCounts is not { } counts ? text :
            $"{text} A clone carries {Format.WithError(counts.Mean, counts.StandardError)} mutations; the fit expects " +
            $"{Format.Number(counts.Beneficial, 2)} beneficial ones" +
            (counts.Harmful > 0 ? $", {Format.Number(counts.Harmful, 2)} harmful ones" : "") +
            $" and {Format.Number(counts.Passengers, 2)} neutral passengers.";
    }
}
