using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>
/// Turns a job file of version 1 or 2 into one of today. Those store no plan, so what their program would have chosen becomes the presets
/// from which the plan follows. The file itself is left as it is.
/// </summary>
internal static class EarlierJob
{
    // Version 2 names the edition of the rules that chose for it. Before this one, each population drew its own standing sites.
    private const int FirstRulesWithOneGenome = 3;

    private static readonly Notice OwnGenomes = Notice.Warning("own_genomes",
        $"This job was begun by version 0.1.0, in which each population drew its own effects and positions for {Term("standing_loci")}, "
        + "and it goes on that way. So its populations differ more than those of one experiment would. For one genome, start a new job.");

    private static readonly Notice Uncorrected = Notice.Warning("uncorrected_packets",
        $"This job was begun with {Term("engine")} = packets, whose bias it cannot correct, "
        + $"so the simulated gains may be too low. Run it anew with {Term("engine")} = auto.");

    private static readonly Notice FirstChoices = Notice.Warning("earlier_choices",
        $"This sweep was begun by version 0.1, and keeps that version's choices: {Term("theory")} = gaussian_wave, "
        + "an exact engine and an abrupt start.");

    /// <param name="job">The job as it was read.</param>
    /// <param name="automatic">What version 2 has in place of a plan; null in version 1.</param>
    public static JobFile Migrate(JobFile job, JsonNode? automatic)
    {
        int rules = (int?)automatic?["rules"] ?? 1;
        Presets presets = job.Command switch
        {
            "compare" or "fit" => Presets.FromTheStart with { Notices = AsksForPackets(job) ? [Uncorrected] : [] },
            "paper" => PaperPoint.Presets,
            "sweep" when rules == 1 => Presets.FromTheStart with { Notices = [FirstChoices] },
            _ when rules == 1 => Presets.FromTheStart,
            _ => Resolved(SettingsJson.Read(automatic!["resolved"]!.AsObject())),
        };
        bool predicts = job.Command is not ("compare" or "fit" or "invade");
        presets = presets with
        {
            Theory = rules == 1 && predicts ? TheoryKind.GaussianWave : TheoryKind.Auto,
            OwnGenomes = rules < FirstRulesWithOneGenome ? OwnGenomes : null,
        };
        if (job.Command == "paper" && rules == 1)
            job.Options["leaves_out_sizes"] = true;
        if (job.Command == "compare" && job.Options.Remove("second", out JsonNode? second))
        {
            job.Options["names"] = new JsonArray("first", "second");
            job.Options["others"] = new JsonArray(second);
        }

        // A simulation's file spelt out every default, but its checkpoints name only the other settings.
        SettingValues settings = job.Command == "sweep" ? job.Settings : CanonicalSettings.Shortest(job.Settings, _ => true);
        return job with { Settings = settings, Plan = new JobPlan(presets) };
    }

    private static Presets Resolved(SettingValues chosen) => new()
    {
        Engine = (Engine?)chosen[Settings.Engine] ?? Engine.Auto,
        Start = (StartKind?)chosen[Settings.Start] ?? StartKind.Auto,
    };

    // The second model of a comparison, and the treatments of a fit, have their settings among the options.
    private static bool AsksForPackets(JobFile job)
    {
        IEnumerable<JsonNode?> treatments = job.Options["treatments"]?.AsArray().Select(treatment => treatment!["entry"]!["values"]) ?? [];
        return job.Settings[Settings.Engine] is Engine.Packets
            || treatments.Append(job.Options["second"]).Any(settings => (string?)settings?["engine"] == "packets");
    }
}
