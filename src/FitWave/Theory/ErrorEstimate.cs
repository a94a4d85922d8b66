using FitWave.Models;
using static FitWave.Format;

namespace FitWave.Theory;

/// <summary>
/// How far a predicted v is likely to be from a simulated one, as a sum of terms in ln v, one for each
/// assumption of the theory.
/// </summary>
/// <remarks>
/// The forms follow the theory's small parameters, and the coefficients were fitted to simulations.
/// They are never used to correct v. After any change, run the calibration in FitWave.Verification with a new seed.
/// </remarks>
internal static class ErrorEstimate
{
    /// <summary>Each term, with the sentence to give if it is too large.</summary>
    public static IEnumerable<(double Error, string Condition)> Terms(Scenario scenario, SteadyState state)
    {
        var model = scenario.Model;
        double s = state.FixedEffect(scenario)!.Value;
        double interference = state.Effects?.Last is var (_, logGain) ? Math.Max(0, Math.Log(scenario.LoneRate / (scenario.Supply * scenario.Factor)) - logGain) : 0;
        if (state.Method == "asexual")
        {
            double lead = Math.Log(scenario.Size * s), rarity = Math.Log(s / scenario.BeneficialRate);
            double bias = (3.23 + 0.25 * Math.Log(2 * lead / rarity)) / Math.Pow(rarity, 1.65) - 3.66 / lead;
            yield return (Math.Abs(bias), bias < 0
                ? $"The asexual formula needs ln(Ns) >> 1, and here underestimates v: ln(Ns) = {Number(lead)} and ln(s/Ub) = {Number(rarity)}."
                : $"The asexual formula needs Ub << s, and here overestimates v: Ub/s = {Number(scenario.BeneficialRate / s)} and ln(Ns) = {Number(lead)}.");
        }
        else
        {
            // Without recombination, about this many established mutations are lost for each that fixes.
            double r = scenario.OutcrossingRate, duration = Math.Max(0, Math.Log(scenario.Size * s));
            double establishing = scenario.LoneRate / (s * s), clonalLoss = 0.9 * establishing * duration;
            if (r < s)
            {
                double loss = r == 0 ? clonalLoss : Math.Min(clonalLoss, 0.35 * establishing * Math.Log(1 + s * s / (r * r)));
                yield return (Math.Max(0, Math.Log(1 + loss) - interference),
                    $"With little or no sex, the theory needs sweeps that hardly ever overlap, NUb ln(Ns) << 1; here NUb ln(Ns) = {Number(scenario.Overlap)}.");
            }

            foreach (var term in r > 0 ? OfTheWave(scenario, state, interference, clonalLoss) : [])
                yield return term;
            if (scenario.Wave.Dynamics == Dynamics.Weak)
            {
                double sigma = Math.Sqrt(state.Rate!.Value);
                yield return (s + 0.7 * sigma * Math.Min(1, interference), $"Weak selection needs s << 1 and sigma << 1; here s = {Number(s)} and sigma = {Number(sigma)}.");
            }
        }

        if (model.Dilution is double dilution)
        {
            double perCycle = s * Math.Log2(dilution);
            yield return ((state.Method == "asexual" ? 0.2 : 0.9) * perCycle,
                $"The effective size for dilution needs little selection within a cycle, s log2 D << 1; here s log2 D = {Number(perCycle)}.");
        }
    }

    private static IEnumerable<(double, string)> OfTheWave(Scenario scenario, SteadyState state, double interference, double clonalLoss)
    {
        double s = state.FixedEffect(scenario)!.Value, r = scenario.OutcrossingRate, v = state.Rate!.Value;
        yield return (0.012 * interference * Math.Log(1 + Math.Pow(20 * s / r, 2)),
            $"With interference, the wave is Gaussian only if r >> s sqrt(ln NUb); here r/s = {Number(r / s)} and NUb = {Number(scenario.Supply)}, so the theory underestimates v.");

        double gain = v / (scenario.BeneficialRate * s);
        yield return (0.29 * interference / Math.Sqrt(gain),
            $"With interference, the theory needs a genome to gain far more by selection than by its own mutations, v/(Ub s) >> 1; here v/(Ub s) = {Number(gain)}, so it underestimates v.");

        // I grows as 1/r², so this is the change in ln v for a change in ln r.
        double sensitivity = 2 * interference / (1 + interference);
        var (probability, period) = scenario.Pulses();
        if (period > 1)
        {
            // A pulse breaks up a genome more surely than the same number of matings spread over time.
            double effective = probability / period / (1 - probability * (1 - 1 / period) / 4);
            yield return (sensitivity * Math.Abs(Math.Log(effective / r)) * r / (r + s),
                $"The theory needs sex at a steady rate; here it comes every {Number(period)} generations, with probability {Number(probability)}.");
        }

        if (scenario.Model is { Recombination: Recombination.Communal, Time: TimeModel.Discrete })
        {
            double pool = probability * scenario.Model.PopulationSize / (scenario.Model.Dilution ?? 1);
            yield return (sensitivity / (1 + pool), $"The communal model needs a large pool of sexual gametes, N r >> 1; here N r = {Number(pool)}.");
        }

        if (scenario.Morgans is not double morgans)
            yield break;
        if (scenario.UsesMapFormula)
        {
            double density = scenario.LoneRate / (s * morgans);
            yield return (0.1 * density + Math.Min(1, s / morgans) * Math.Log(1 + 2 * density),
                $"The formula for a linear map needs NUb P0/R below about 1, and R >> s; here NUb P0/R = {Number(density)} and R/s = {Number(morgans / s)}.");
        }
        else
        {
            yield return (Math.Min(clonalLoss, 1.5 * v / (s * r * morgans)),
                $"Free recombination describes a linear map only if fixations are much rarer than crossovers, v/s << r R; here v/s = {Number(v / s)} and r R = {Number(r * morgans)}.");
        }
    }
}
