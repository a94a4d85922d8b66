namespace FitWave.Theory;

/// <summary>The theory's v for one scenario, and the conditions that it breaks.</summary>
/// <param name="Rate">v; null if no formula applies.</param>
/// <param name="Probability">The mean of P over new mutations.</param>
/// <param name="Method">What gave v.</param>
internal sealed record SteadyState(double? Rate, double? Probability, string Method)
{
    /// <summary>One sentence for each condition that fails.</summary>
    public IReadOnlyList<string> Failures { get; private init; } = [];

    /// <summary>The solutions behind a numerical v.</summary>
    public EffectAverage? Effects { get; private init; }

    public bool Valid => Failures.Count == 0;

    /// <summary>The mean effect of the mutations that fix.</summary>
    public double? FixedEffect(Scenario scenario) =>
        scenario.Shape is null ? scenario.Selection : scenario.Supply > 0 ? Rate / (scenario.Supply * Probability) : null;

    public static SteadyState Of(Scenario scenario)
    {
        if (scenario.Supply == 0)
            return new SteadyState(0, scenario.LoneProbability, "one_at_a_time");
        if (scenario.OutcrossingRate == 0)
            return WithoutSex(scenario);
        var effects = new EffectAverage(scenario.Shape);
        return WithSex(scenario, SelfConsistency.Rate(scenario.Wave, scenario.Supply * scenario.Factor, effects), effects);
    }

    /// <summary>The state for a rate that solves the scenario's equation, with <paramref name="effects"/> holding the solutions.</summary>
    public static SteadyState WithSex(Scenario scenario, double rate, EffectAverage effects)
    {
        if (scenario.UsesMapFormula)
            rate = RateFormulas.OnMap(rate, scenario.Selection, scenario.Morgans!.Value);
        double probability = scenario.Shape is null ? rate / (scenario.Supply * scenario.Selection) : scenario.Factor * Math.Exp(effects.LogProbability);
        return new SteadyState(rate, probability, scenario.UsesMapFormula ? "linear_map" : "numerical") { Effects = effects }.Judged(scenario);
    }

    private static SteadyState WithoutSex(Scenario scenario)
    {
        double s = scenario.Selection;
        if (!scenario.MutationsAreRare)
            return Missing($"Without sex there is no formula for v when Ub > s/10; here Ub/s = {Format.Number(scenario.BeneficialRate / s)}.");
        if (scenario.Overlap < 1)
            return new SteadyState(scenario.LoneRate, scenario.LoneProbability, "one_at_a_time").Judged(scenario);
        if (scenario.Shape is not null)
            return Missing($"Without sex there is no formula for v when effects vary and sweeps overlap; here NUb ln(Ns) = {Format.Number(scenario.Overlap)} is not below 1.");
        double rate = RateFormulas.Asexual(scenario);
        return new SteadyState(rate, rate / (scenario.Supply * s), "asexual").Judged(scenario);
    }

    private static SteadyState Missing(string reason) => new(null, null, "none") { Failures = [reason] };

    private SteadyState Judged(Scenario scenario) => this with { Failures = [.. Verdict.Failures(scenario, this)] };
}
