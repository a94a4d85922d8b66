using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>The command <c>compare</c> as a library call: it plans an experiment with two treatments, and writes the results.</summary>
public sealed class CompareJob
{
    /// <summary>Told the number of populations simulated so far, and the total.</summary>
    public Action<int, int>? Progress { get; init; }

    /// <summary>Told, before the long work, which seed was drawn.</summary>
    public Action<string>? Message { get; init; }

    /// <summary>A name for each of a plan's two models, and its outcome in sentences.</summary>
    public static (IReadOnlyList<string> Names, IReadOnlyList<string> Verdict) Describe(ExperimentPlan plan) => (PlanReport.Names(plan), PlanReport.Verdict(plan));

    /// <summary>Compares two models. With a target, it writes tables, both models, a figure and a report.</summary>
    /// <returns>The plan, and the document of <c>result.json</c>.</returns>
    /// <exception cref="InvalidInputException">An option is out of range, or the folder cannot be used.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public (ExperimentPlan Plan, JsonObject Document) Run(Model first, Model second, PlanOptions options, OutputTarget? target = null, CancellationToken cancellation = default)
    {
        options.Validate();
        using OutputFolder? folder = target is null ? null : OutputFolder.Create(target, [.. ExperimentFiles.Names("compare", "expected_trajectory", "power"), "first.toml", "second.toml"]);
        Model seeded = first.Seeded();
        if (first.Seed is null)
            Message?.Invoke(FormattableString.Invariant($"Drew the seed {seeded.Seed}; give --seed {seeded.Seed} to repeat this comparison."));

        ExperimentPlan plan = Planner.Compare(seeded, second, options, Progress, cancellation);
        JsonObject provenance = Provenance.Of(plan.First.Model);
        provenance["second_settings"] = Provenance.Of(plan.Second.Model)["settings"]!.DeepClone();
        provenance["options"] = ResultJson.From(options);
        JsonObject document = ResultJson.Document("compare", Body(plan), plan.Warnings, provenance);
        if (folder is not null)
        {
            ExperimentFiles.WriteModel(folder, "first.toml", ExperimentFiles.Used(plan.First.Model.Values));
            ExperimentFiles.WriteModel(folder, "second.toml", ExperimentFiles.Used(plan.Second.Model.Values));
            string[] command =
            [
                "compare", "first.toml", "second.toml", "--at-generation", Format.Exact(options.Generation), "--noise", Format.Exact(options.Noise),
                "--assays", Format.Exact(options.Assays), "--power", Format.Exact(options.Power), "--significance", Format.Exact(options.Significance),
                "--simulations", Format.Exact(options.Simulations),
            ];
            ExperimentFiles.Write(folder, plan.ToTables(), PlanReport.Of(plan, command) with { Warnings = plan.Warnings }, document);
        }

        return (plan, document);
    }

    private static JsonObject Body(ExperimentPlan plan)
    {
        static object Outcome(Treatment treatment) => new
        {
            MeanLogFitness = treatment.Trajectory[^1].Mean,
            MeanLogFitnessSe = treatment.StandardError,
            SdLogFitness = treatment.Trajectory[^1].StandardDeviation,
        };
        return ResultJson.From(new
        {
            plan.Options.Generation,
            First = Outcome(plan.First),
            Second = Outcome(plan.Second),
            plan.Difference,
            DifferenceSe = plan.DifferenceError,
            ReplicatesNeeded = plan.Replicates,
            ReplicatesNeededInterval = new[] { plan.FewestReplicates, plan.MostReplicates },
            Power = plan.PowerCurve.Select(point => new { point.Replicates, point.Power }),
        });
    }
}
