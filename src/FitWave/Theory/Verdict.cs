using FitWave.Models;
using static FitWave.Format;

namespace FitWave.Theory;

/// <summary>Names the regime, and says which conditions of the theory fail.</summary>
internal static class Verdict
{
    /// <summary>The largest estimated error in ln v of a valid prediction. It leaves room for the estimate's own error within 15%.</summary>
    public const double ErrorLimit = 0.125;

    public static string Regime(Scenario scenario, SteadyState state) =>
        scenario.Overlap < 1 && state.Rate is not null ? "one mutation at a time"
        : scenario.OutcrossingRate < scenario.Selection ? "nearly asexual"
        : state.Rate >= 0.9 * scenario.LoneRate ? "independent sweeps"
        : "interference";

    /// <summary>The state with its estimated error, and the conditions that it breaks.</summary>
    public static SteadyState Judged(Scenario scenario, SteadyState state, IEnumerable<ErrorTerm> terms)
    {
        ErrorTerm[] all = [.. terms];
        return state with { Error = all.Sum(term => term.Size), Failures = [.. Limits(scenario, state), .. Failures(all, "v")] };
    }

    /// <summary>Nothing if the terms together are within the limit. Otherwise those that matter, the largest first.</summary>
    public static IEnumerable<string> Failures(IReadOnlyList<ErrorTerm> terms, string quantity)
    {
        double total = terms.Sum(term => term.Size);
        ErrorTerm[] ranked = [.. terms.OrderByDescending(term => term.Size)];
        if (total <= ErrorLimit)
            return [];
        if (ranked[0].Size > ErrorLimit)
            return ranked.Where(term => term.Size > ErrorLimit / 3).Select(term => term.Sentence(quantity));
        IEnumerable<string> causes = ranked.Where(term => term.Size >= ranked[0].Size / 3).Select(term => term.Cause + ".");
        return [$"Several approximations together may put {quantity} about {Number(100 * total, 2)}% off. {string.Join(' ', causes)}"];
    }

    private static IEnumerable<string> Limits(Scenario scenario, SteadyState state)
    {
        double strength = scenario.Size * state.FixedEffect!.Value;
        if (strength < 4)
            yield return $"The theory needs selection much stronger than drift, Ns >= 4; here Ns = {Number(strength)}.";
        if (scenario.BeneficialRate > 0.1)
            yield return $"The theory needs mutations to arise singly, Ub <= 0.1; here Ub = {Number(scenario.BeneficialRate)}.";
        if (scenario.Model.Time == TimeModel.Continuous && state.Rate > 0.1)
            yield return $"In continuous time the theory needs birth rates that stay above 0, v <= 0.1; here v = {Number(state.Rate.Value)}.";
        if (scenario.Model.StandingLoci > 0)
            yield return "There is no theory for standing_loci: v is the steady rate that follows once the standing variation is used up.";
    }
}
