using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Reports;

/// <summary>A planned experiment in words.</summary>
internal static class PlanText
{
    public const string GainLabel = "Gain in log fitness", SpreadLabel = "Spread between populations";

    private const string NeededLabel = "Populations in each treatment";
    private const int LongestDifference = 60;

    public static IEnumerable<Passage> Summary(ExperimentPlan plan)
    {
        Passage gains = Passage.Table(
            [plan.HasNames ? "Treatment" : "Model", GainLabel, SpreadLabel], plan.Treatments.Zip(Names(plan), Row));
        if (plan.IsPair)
            return [gains, .. Verdict(plan)];
        Passage contrasts = Passage.Table(
            ["Treatment", "Against", "Difference", NeededLabel],
            plan.Contrasts.Select(pair => new[] { pair.Treatments[1].Name, pair.Treatments[0].Name, Size(pair), Needed(pair) }));
        return [Overview(plan), gains, contrasts, .. Interactions(plan), Tests(plan)];
    }

    /// <summary>The answer for two treatments.</summary>
    public static string[] Verdict(ExperimentPlan plan)
    {
        Contrast only = plan.Contrasts[0];
        (string first, string second) = plan.HasNames ? (plan.First.Name, plan.Second.Name) : ("the first", "the second model");
        string link = only.Replicates is null ? " for" : ". That gives at least";
        return
        [
            $"{When(plan)}{(plan.HasNames ? "," : "")} {second} is expected to differ from {first} by {Size(only)} in log fitness.",
            $"Populations needed in each treatment: {Needed(only)}{link} {Test(plan)}.",
        ];
    }

    /// <summary>Each treatment's name. Two models without names get the settings in which they differ, if that is short.</summary>
    public static string[] Names(ExperimentPlan plan)
    {
        if (plan.HasNames)
            return [.. plan.Treatments.Select(treatment => treatment.Name)];
        Dictionary<string, string> first = Listed(plan.First.Model), second = Listed(plan.Second.Model);
        string[] keys = [.. first.Keys.Union(second.Keys).Where(key => first.GetValueOrDefault(key) != second.GetValueOrDefault(key))];
        string Own(Dictionary<string, string> model) =>
            string.Join(", ", keys.Select(key => $"{key} = {model.GetValueOrDefault(key, "none")}"));
        bool brief = new[] { Own(first), Own(second) }.All(text => text.Length is > 0 and <= LongestDifference && text.All(char.IsAscii));
        return brief ? [$"First ({Own(first)})", $"Second ({Own(second)})"] : ["First", "Second"];
    }

    /// <summary>The settings that decide a treatment's outcome.</summary>
    public static Dictionary<string, string> Listed(Model model) => SettingsText.Listed(model)
        .Where(row => Settings.Find(row.Key) is { } setting
            && (setting.Scope == SettingScope.Population || setting == Settings.Seed || setting == Settings.Engine))
        .ToDictionary();

    public static string Keys(Factor factor) => string.Join(" / ", factor.Settings.Select(setting => setting.Key));

    /// <summary>A treatment's values of a factor's <see cref="Keys"/>.</summary>
    public static string Values(Factor factor, Treatment treatment) =>
        string.Join(" / ", factor.Settings.Select(setting => Value(setting, treatment)));

    /// <summary>The same as "key = value".</summary>
    public static string Level(Factor factor, Treatment treatment) =>
        string.Join(", ", factor.Settings.Select(setting => $"{setting.Key} = {Value(setting, treatment)}"));

    private static string Value(Setting setting, Treatment treatment) => treatment.Model.Resolved(setting) switch
    {
        null or IReadOnlyList<Change> { Count: 0 } => "none",
        FileValue { Source: string file } => Path.GetFileName(file),
        var value => string.Join(' ', setting.Write(value)),
    };

    private static string[] Row(Treatment treatment, string name) =>
        [name, Format.WithError(treatment.Gain, treatment.StandardError), Format.Number(treatment.Trajectory[^1].StandardDeviation, 2)];

    private static string Overview(ExperimentPlan plan)
    {
        int[] known = [.. plan.Contrasts.Select(contrast => contrast.Replicates).OfType<int>()];
        string all = Format.Exact(plan.Contrasts.Count);
        if (known.Length == 0)
            return $"{When(plan)}, none of the {all} contrasts between treatments has a difference for which an experiment can be planned.";
        string which = known.Length == plan.Contrasts.Count ? "each" : Format.Exact(known.Length);
        string fewer = known.Min() < known.Max() ? $" The easiest needs {Format.Exact(known.Min())}." : "";
        return $"{When(plan)}, {Format.Exact(known.Max())} populations in each treatment are enough for {which} of the {all} contrasts "
            + $"between treatments.{fewer}";
    }

    private static IEnumerable<Passage> Interactions(ExperimentPlan plan)
    {
        if (plan.Crossing is not (Factor effect, Factor background))
        {
            if (plan.Treatments.Count > 3)
                yield return "No interaction is given, since the treatments are not a full crossing of two factors.";
            yield break;
        }

        if (plan.Interactions.Count > 1)
        {
            static string Step(Factor factor, Treatment from, Treatment to) => $"{Values(factor, from)} to {Values(factor, to)}";
            yield return $"The design crosses {Keys(effect)} with {Keys(background)}. "
                + "Each interaction is how much a step in the second changes the effect of a step in the first.";
            yield return Passage.Table(
                [Keys(effect), Keys(background), "Interaction", NeededLabel],
                plan.Interactions.Select(one => new[]
                {
                    Step(effect, one.Treatments[0], one.Treatments[1]), Step(background, one.Treatments[0], one.Treatments[2]),
                    Size(one), Needed(one),
                }));
        }

        Contrast largest = plan.Interactions.MaxBy(one => Math.Abs(one.Difference))!;
        IReadOnlyList<Treatment> four = largest.Treatments;
        string EffectFrom(int i) =>
            $"{Signed(Format.Number(four[i + 1].Gain - four[i].Gain), four[i + 1].Gain - four[i].Gain)} with {Level(background, four[i])}";
        string meaning = !largest.IsResolved ? "The simulations cannot tell that from 0, at which the two effects simply add."
            : $"So the two changes together give {(largest.Difference > 0 ? "more" : "less")} than the sum of their separate effects.";
        yield return $"{(plan.Interactions.Count > 1 ? "The largest interaction" : "The interaction")} is {Size(largest)} in log fitness: "
            + $"going from {Level(effect, four[0])} to {Level(effect, four[1])} changes the gain by {EffectFrom(0)}, "
            + $"and by {EffectFrom(2)}. {meaning} Populations needed in each treatment to detect it: {Needed(largest)}.";
    }

    private static string Tests(ExperimentPlan plan)
    {
        string tests = Format.Exact(plan.Contrasts.Count + plan.Interactions.Count);
        string level = plan.Options.Bonferroni
            ? $"That level is {Percent(plan.Options.Significance)} divided among the {tests} tests (Bonferroni's correction)."
            : $"That level is not corrected for making {tests} tests. To correct it, use {Term("PlanOptions:--bonferroni")}.";
        return $"Each number of populations gives its own test at least {Test(plan)}. {level}";
    }

    private static string Test(ExperimentPlan plan)
    {
        PlanOptions design = plan.Options;
        string assays = design.Assays == 1 ? "one assay" : $"{Format.Exact(design.Assays)} assays";
        return $"{Percent(design.Power)} power in a two-sided Welch test at the {Percent(plan.Level)} level, "
            + $"with {assays} of each population and a noise of {Format.Number(design.Noise)}";
    }

    private static string Needed(Contrast contrast)
    {
        string range = contrast.FewestReplicates is not int fewest ? "more than a million"
            : contrast.MostReplicates is not int most ? $"at least {Format.Exact(fewest)}"
            : $"{Format.Exact(fewest)} to {Format.Exact(most)}";
        return contrast.Replicates is not int n ? $"not determined, but {range}"
            : contrast.FewestReplicates == contrast.MostReplicates ? Format.Exact(n)
            : $"{Format.Exact(n)} (95% interval: {range})";
    }

    private static string When(ExperimentPlan plan) => $"At generation {Format.Number(plan.Options.Generation, 8)}";

    private static string Size(Contrast contrast) =>
        Signed(Format.WithError(contrast.Difference, contrast.DifferenceError), contrast.Difference);

    private static string Signed(string text, double value) => value > 0 ? "+" + text : text;

    private static string Percent(double share) => Format.Number(100 * share, 4) + "%";
}
