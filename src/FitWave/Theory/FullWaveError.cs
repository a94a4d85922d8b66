using static FitWave.Format;

namespace FitWave.Theory;

/// <summary>How far the full-wave theory is likely to be from a simulation: a term for each assumption.</summary>
/// <remarks>
/// The coefficients were set on all-rates.csv, worth.csv and maps-fitted.csv in tests/reference, and on thirty further
/// measurements of the worth of sex. They are never used to correct a prediction.
/// After any change, judge them on new points, as FullWaveCalibration does on those of fresh-rates.csv and maps-fresh.csv.
/// </remarks>
internal static class FullWaveError
{
    public static IEnumerable<ErrorTerm> Terms(Scenario scenario, SteadyState state)
    {
        FullWaveSolution solution = state.FullWave!;
        double s = state.FixedEffect!.Value;
        double r = scenario.MatingRate;
        double v = solution.Rate;
        double interference = Math.Max(0, Math.Log(scenario.LoneRate / Math.Abs(v)));
        double hindered = Math.Min(1, interference);

        if (r < s && scenario.Overlap < 1)
        {
            ErrorTerm overlap = ErrorTerm.Overlap(scenario, s, r, interference);
            yield return overlap with { Size = overlap.Size * Math.Min(1, 1 - scenario.Overlap) };
        }

        if (scenario.Model.Dilution is not null)
            yield return ErrorTerm.Dilution(scenario, s, 0.05);
        if (scenario.Model.WeakSelection)
            yield return new ErrorTerm(s, Bias.High, $"Selection is taken to be weak, but s = {Number(s)}");
        if (solution.Unhindered)
            yield break;

        yield return new ErrorTerm(0.04 * Math.Min(1, interference / 2) + RareSex(scenario, solution, s), Bias.Low,
            $"The theory smooths over lucky mutants and recombinants, which count for most when they are rare; here r/s = {Number(r / s)} "
            + $"and Ub/s = {Number(scenario.BeneficialRate / s)}");
        yield return new ErrorTerm(0.3 * solution.Sigma * hindered, Bias.Either,
            $"Differences in fitness are taken to be small, but sigma = {Number(solution.Sigma)}");
        yield return new ErrorTerm(solution.Problem.Drift / (scenario.Size * s), Bias.High,
            $"The theory is rough where drift rivals selection, with Ns = {Number(scenario.Size * s)}");

        var (probability, period) = scenario.Pulses();
        if (period > 1)
            yield return ErrorTerm.Pulses(scenario, 0.035 * probability * period * solution.Sigma * hindered);
        if (r > 0 && scenario.Morgans is double morgans)
            yield return new ErrorTerm(0.03 * hindered, Bias.Either, $"The rule for a linear map, here of {Number(morgans)} Morgans, is a fitted one");
        foreach (ErrorTerm term in solution.Problem.Harmful.Rate > 0 ? OfHarmful(solution, s) : [])
            yield return term;
    }

    /// <summary>The terms for the worth of sex, beyond those for v.</summary>
    public static IEnumerable<ErrorTerm> OfWorth(Scenario scenario, SteadyState state)
    {
        double s = state.FixedEffect!.Value;
        double r = scenario.MatingRate;
        double worth = state.FullWave!.Worth!.Value;
        double matings = scenario.Size * r / s;
        yield return new ErrorTerm(1.15 / Math.Sqrt(matings) * Math.Min(1, 1.5 * Math.Abs(Math.Log(worth))) + 0.004 * worth, Bias.High,
            $"Sex is so rare that its worth rests on a few lucky offspring, with N r/s = {Number(matings)} and r/s = {Number(r / s)}");
        yield return new ErrorTerm(0.6 * Math.Max(0, 1 - scenario.Overlap / 2) * s / (s + 10 * r), Bias.Either,
            $"Sweeps come one at a time and outrun sex, with NUb ln(Ns) = {Number(scenario.Overlap)} and r/s = {Number(r / s)}");
        var (probability, period) = scenario.Pulses();
        if (period > 1)
            yield return ErrorTerm.Pulses(scenario, probability * Math.Abs(Math.Log(worth)));
    }

    /// <summary>Largest where sex is far rarer than s, yet common along the line of descent, and mutations are rare too.</summary>
    private static double RareSex(Scenario scenario, FullWaveSolution solution, double s)
    {
        double r = scenario.MatingRate / s;
        double alongDescent = r * (solution.Worth ?? 1);
        double rarity = Math.Max(0, Math.Log(s / scenario.BeneficialRate));
        return (0.035 + 0.009 * rarity) * alongDescent / (alongDescent + 0.03) / (1 + 10 * r);
    }

    private static IEnumerable<ErrorTerm> OfHarmful(FullWaveSolution solution, double s)
    {
        FullWaveProblem problem = solution.Problem;
        double r = problem.OutcrossingRate;

        // Background selection, from the mutations that outweigh a beneficial one.
        double background = problem.Harmful.Atoms.Where(atom => -atom.Effect > s)
            .Sum(atom => atom.Rate * (-atom.Effect - s) / Math.Pow(r / 2 - atom.Effect, 2));
        yield return new ErrorTerm(0.6 * background * r / (r + 0.1 * s), Bias.Low,
            $"Harmful mutations are common and larger than the beneficial ones, with a mean cost of {Number(-problem.Harmful.Moment(1) / problem.Harmful.Rate)}");

        double loss = -problem.Size * problem.Harmful.Gain(solution.Harmful);
        yield return new ErrorTerm(0.05 * loss / Math.Abs(solution.Rate), Bias.Either,
            $"Harmful mutations that fix undo {Number(100 * loss / (loss + solution.Rate), 2)}% of the gain");
    }
}
