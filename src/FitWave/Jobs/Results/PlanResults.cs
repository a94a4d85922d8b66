using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Reports;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>The result of <c>compare</c>.</summary>
internal static class PlanResults
{
    public static Result Of(string command, ExperimentPlan plan)
    {
        JsonObject values = ResultJson.From(new
        {
            plan.Options.Generation,
            Treatments = plan.Treatments.Select(Describe),
            Contrasts = plan.Contrasts.Select(Describe),
            Interactions = plan.Interactions.Select(Describe),
            Factors = (plan.Crossing is (Factor effect, Factor background) ? new[] { effect, background } : [])
                .Select(factor => factor.Settings.Select(setting => setting.Key)),
            SignificanceOfEach = plan.Level,
        });
        JsonObject provenance = ResultJson.From(Provenance.Of(plan.First.Model), new { plan.Options });
        provenance["treatments"] = new JsonObject(plan.Treatments.Select(one => KeyValuePair.Create(one.Name, SettingsOf(one))));
        if (plan.IsPair)
        {
            values = ResultJson.From(values, new { Power = PowerOf(plan.Contrasts[0]) });
            provenance["second_settings"] = SettingsOf(plan.Second);
        }

        return new Result(command, provenance)
        {
            Estimates = plan.IsPair ? OfPair(plan) : [],
            Values = values,
            Tables = plan.ToTables(),
            Notices = plan.Notices,
            Passages = [.. PlanText.Summary(plan), .. Passage.Lines(plan.Notices.Notes())],
        };
    }

    private static NamedEstimate[] OfPair(ExperimentPlan plan)
    {
        var needed = new Interval(
            plan.FewestReplicates, plan.MostReplicates, plan.FewestReplicates is not null, plan.MostReplicates is not null);
        return
        [
            .. Outcome(plan.First).Select(estimate => estimate.In("first")),
            .. Outcome(plan.Second).Select(estimate => estimate.In("second")),
            new("difference", "Second less first, in log fitness", new Estimate(plan.Difference, plan.DifferenceError)),
            NamedEstimate.Plain("replicates_needed", "Populations in each treatment", plan.Replicates) with { Interval = needed },
        ];
    }

    private static NamedEstimate[] Outcome(Treatment treatment) =>
    [
        new("mean_log_fitness", PlanText.GainLabel, new Estimate(treatment.Gain, treatment.StandardError)),
        NamedEstimate.Plain("sd_log_fitness", PlanText.SpreadLabel, treatment.Trajectory[^1].StandardDeviation),
    ];

    private static JsonObject Describe(Treatment treatment) => ResultJson.From(new
    {
        treatment.Name,
        MeanLogFitness = treatment.Gain,
        MeanLogFitnessSe = treatment.StandardError,
        SdLogFitness = treatment.Trajectory[^1].StandardDeviation,
    });

    private static JsonObject Describe(Contrast contrast) => ResultJson.From(
        PlanTables.Placed(contrast).ToDictionary(),
        new
        {
            contrast.Difference,
            DifferenceSe = contrast.DifferenceError,
            ReplicatesNeeded = contrast.Replicates,
            ReplicatesNeededInterval = new[] { contrast.FewestReplicates, contrast.MostReplicates },
            Power = PowerOf(contrast),
        });

    private static IEnumerable<object> PowerOf(Contrast contrast) =>
        contrast.PowerCurve.Select(point => new { point.Replicates, point.Power });

    private static JsonNode? SettingsOf(Treatment treatment) => Provenance.Of(treatment.Model)["settings"]!.DeepClone();
}
