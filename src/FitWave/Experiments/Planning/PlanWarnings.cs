namespace FitWave.Experiments;

/// <summary>What limits the numbers of populations in a plan.</summary>
internal static class PlanWarnings
{
    private const int MostNamed = 3;

    public static IEnumerable<Notice> Of(ExperimentPlan plan)
    {
        string simulations = Term("PlanOptions:--simulations");
        if (Subject(plan, contrast => !contrast.IsResolved) is string unresolved)
        {
            string finding = plan.IsPair ? "cannot tell the two models apart" : $"show no clear difference{unresolved}";
            yield return Notice.Warning("no_difference", $"The simulations {finding}, "
                + $"so the number of populations needed is not determined. Measure at a later generation, or raise {simulations}.");
        }

        if (Subject(plan, contrast => contrast is { IsResolved: true, Replicates: null }) is string tiny)
        {
            yield return Notice.Warning("too_many_populations",
                $"More than a million populations would be needed{tiny}. Measure at a later generation, or with less noise.");
        }

        if (Subject(plan, contrast => contrast.IsRough) is string rough)
        {
            yield return Notice.Warning("few_simulations", $"The number of populations needed{rough} is known only roughly, "
                + $"because the difference is small beside the simulations' own error. Raise {simulations}.");
        }

        if (plan.Options.Noise == 0)
        {
            yield return Notice.Warning("no_noise",
                $"No measurement error is allowed for. Give the standard deviation of one assay with {Term("PlanOptions:--noise")}.");
        }
    }

    /// <summary>Words such as " for b against a", which a single contrast does without; null if no contrast is affected.</summary>
    private static string? Subject(ExperimentPlan plan, Func<Contrast, bool> isAffected)
    {
        Contrast[] pairs = [.. plan.Contrasts.Where(isAffected)];
        int interactions = plan.Interactions.Count(isAffected);
        List<string> parts = pairs.Length > MostNamed
            ? [$"{Format.Exact(pairs.Length)} of the {Format.Exact(plan.Contrasts.Count)} contrasts"]
            : [.. pairs.Select(pair => $"{pair.Treatments[1].Name} against {pair.Treatments[0].Name}")];
        if (interactions > 0)
        {
            parts.Add(plan.Interactions.Count == 1
                ? "the interaction"
                : $"{Format.Exact(interactions)} of the {Format.Exact(plan.Interactions.Count)} interactions");
        }

        return parts.Count == 0 ? null : plan.IsPair ? "" : " for " + string.Join(" and for ", parts);
    }
}
