using FitWave.Models;

namespace FitWave.Theory;

/// <summary>Names the regime, and says which conditions of the theory fail.</summary>
internal static class Verdict
{
    public static string Regime(Scenario scenario, SteadyState state) =>
        scenario.Overlap < 1 && state.Rate is not null ? "one mutation at a time"
        : scenario.OutcrossingRate > 0 && state.Rate >= 0.9 * scenario.LoneRate && scenario.OutcrossingRate >= scenario.Selection ? "independent sweeps"
        : scenario.OutcrossingRate < scenario.Selection ? "nearly asexual"
        : "interference";

    public static IEnumerable<string> Failures(Scenario scenario, SteadyState state)
    {
        double s = state.FixedEffect(scenario)!.Value, size = scenario.Size, r = scenario.OutcrossingRate;
        if (size * s < 10)
            yield return $"The theory needs Ns >= 10; here Ns = {Format.Number(size * s)}.";
        if (scenario.Overlap > 0.2 && r < 3 * s * Math.Sqrt(Math.Log(Math.E + scenario.Supply)))
            yield return $"The theory needs r >> s; here r/s = {Format.Number(r / s)}.";
    }
}
