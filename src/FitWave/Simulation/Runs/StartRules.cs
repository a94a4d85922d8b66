using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>When a run has a <see cref="GradualStart"/>.</summary>
internal static class StartRules
{
    // Above this effective size, a run whose burn-in is left to the program grows.
    private const double LargestAbruptSize = 1e6;

    /// <summary>
    /// Whether a run of this model grows where <c>start</c> is left to the program. Diploids do not if sex might become futile while
    /// they are few, since they would not recover.
    /// </summary>
    public static bool Suits(Model model) =>
        model is { BurnIn: null, StandingLoci: 0, DiminishingReturns: 0, EffectiveSize: > LargestAbruptSize }
        && model.EffectiveSize * model.Conditions.Rates.Beneficial > 1
        && !Planning.IsAlwaysCourse(model)
        && !HasSeasonalSize(model)
        && !HeterozygousSites.CanBecomePermanent(model)
        && new GradualStart(model).End < Plan.MostGenerations / 2;

    /// <summary>Why a model that asks for a gradual start cannot have one, as a sentence; null if it can.</summary>
    public static string? Objection(Model model)
    {
        if (model.StandingLoci > 0)
            return "start = gradual cannot keep the frequencies of standing_loci. Use start = abrupt.";
        if (FiniteSites.SourceOf(model.Values) is { } sites)
            return $"start = gradual leads to a steady wave, which a model with {sites.Key} does not have. Use start = abrupt.";
        if (HasSeasonalSize(model))
            return "start = gradual cannot follow changes of population_size or dilution that repeat. Use start = abrupt.";
        long end = new GradualStart(model).End;
        return end > (model.BurnIn ?? (Planning.IsEverSteady(model) ? Plan.MostGenerations : 0))
            ? $"start = gradual takes {Format.Exact(end)} generations to reach population_size, so it needs a burn_in of at least that. "
                + "Raise burn_in, or use start = abrupt."
            : null;
    }

    private static bool HasSeasonalSize(Model model) =>
        model.ChangesRepeat is not null && model.Phases.All.DistinctBy(phase => (phase.Size, phase.Dilution)).Count() > 1;
}
