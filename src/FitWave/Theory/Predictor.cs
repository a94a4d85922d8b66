using FitWave.Models;

namespace FitWave.Theory;

/// <summary>
/// Predicts the steady rate of adaptation. Every call stands alone, so results depend on neither
/// the order of calls nor the thread.
/// </summary>
public static class Predictor
{
    /// <summary>The prediction for a model, with the follow-up questions answered.</summary>
    /// <exception cref="CannotComputeException">The model has <c>loci</c> or no theory, or the solver did not converge.</exception>
    public static Prediction Predict(Model model) => Make(model, SupplyOf(model), followUp: true);

    /// <summary>The prediction for a given supply, such as the one measured in a simulation with <c>loci</c>.</summary>
    /// <param name="model">The population.</param>
    /// <param name="mutationSupply">Beneficial mutations per generation in the whole population (NUb), in place of the model's own.</param>
    /// <exception cref="CannotComputeException">The model has no theory, or the solver did not converge.</exception>
    public static Prediction Predict(Model model, double mutationSupply) => Make(model, mutationSupply, followUp: true);

    /// <summary>The same as <see cref="Predict(Model)"/> without the follow-up questions, which take most of its time.</summary>
    public static Prediction PredictRate(Model model) => Make(model, SupplyOf(model), followUp: false);

    /// <summary>The same as <see cref="Predict(Model, double)"/> without the follow-up questions.</summary>
    public static Prediction PredictRate(Model model, double mutationSupply) => Make(model, mutationSupply, followUp: false);

    /// <summary>Why there is no theory for a model, whatever its supply of mutations; null if there is one.</summary>
    public static string? WhyNoTheory(Model model)
    {
        string? cause =
            model.DeleteriousRate > 0 ? "deleterious_rate: the establishment equation has no deleterious mutations"
            : model.DiminishingReturns > 0 ? "diminishing_returns: adaptation slows for ever, so there is no steady rate"
            : model.EpistaticVariance > 0 && model.OutcrossingRate > 0 ? "epistatic_variance: the establishment equation needs effects that add up"
            : model.StandingLoci > 0 && model.BeneficialRate == 0 ? "standing_loci alone: standing variation runs out, so there is no steady rate"
            : TheorySupport.Declared.FirstUnsupported(model);
        return cause is null ? null : $"There is no theory for {cause}. Simulate this model, or leave the setting out for a baseline.";
    }

    private static double SupplyOf(Model model) => model.EffectiveSize * model.BeneficialRate ?? throw new CannotComputeException(
        WhyNoTheory(model) ?? "With loci, the supply of mutations NUb is known only from a simulation. Use 'fitwave run', which measures it, or give beneficial_rate in place of loci.");

    private static Prediction Make(Model model, double supply, bool followUp)
    {
        if (supply is not (>= 0 and <= 1e18))
            throw new InvalidInputException($"The mutation supply is {Format.Exact(supply)}, but must be from 0 to 1e18.");
        if (WhyNoTheory(model) is string reason)
            throw new CannotComputeException(reason);

        var scenario = new Scenario(model, supply, model.OutcrossingRate);
        var state = SteadyState.Of(scenario);
        return new Prediction
        {
            RateOfAdaptation = state.Rate,
            FixationProbability = state.Probability,
            LoneFixationProbability = scenario.LoneProbability,
            MutationSupply = supply,
            MeanFixedEffect = state.FixedEffect(scenario),
            Regime = Verdict.Regime(scenario, state),
            Valid = state.Valid,
            Method = state.Method,
            Approximations = RateFormulas.For(scenario, state),
            Effects = EffectSpectrum.For(scenario, state),
            Questions = followUp ? FollowUp.For(scenario, state) : null,
            Warnings = [.. state.Failures.Select((failure, i) => i == state.Failures.Count - 1 ? failure + " Rely on a simulation instead." : failure), .. scenario.Notes()],
        };
    }
}
