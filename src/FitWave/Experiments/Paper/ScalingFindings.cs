using static FitWave.Experiments.FindingText;

namespace FitWave.Experiments;

/// <summary>Judges the paper's main claim, v ∝ r² ln NUb, and the Gaussian wave on which it rests.</summary>
internal static class ScalingFindings
{
    /// <summary>The main claim is about large populations, so a smaller supply can neither confirm nor refute it.</summary>
    private const double LargeSupply = 1e4;

    public static IEnumerable<Finding> Of(PaperResults results) => [.. Growth(results), SquareLaw(results), Solver(results), Supply(results), Nose(results)];

    private static IEnumerable<Finding> Growth(PaperResults results)
    {
        IReadOnlyList<SupplyGrowth> fits = results.Growth;
        bool large = fits.All(fit => fit.To >= LargeSupply);
        string where = $"At r = {Numbers(fits, fit => fit.Outcrossing)}, for NUb from {Shared(fits, fit => $"{Show(fit.From)} to {Show(fit.To)}")}";
        yield return Judge("slower_than_linear", "In large populations v grows far more slowly than NUb.", fits.Count > 0, () => (
            large ? fits.All(fit => fit.Power.IsBelow(0.5)) : null,
            $"{where}, v grows as NUb to the power {List(fits, fit => fit.Power)}. The solver gives {Numbers(fits, fit => fit.SolverPower)}. "
            + $"The test: all clearly below 1/2, up to an NUb of at least {Show(LargeSupply)}."));
        yield return Judge("logarithmic", "In large populations v is proportional to ln NUb.", fits.Count > 0, () => (
            large ? fits.All(fit => fit.LogPower.IsNear(1, 0.25)) : null,
            $"{where}, v grows as ln NUb to the power {List(fits, fit => fit.LogPower)}. The solver gives {Numbers(fits, fit => fit.SolverLogPower)}. "
            + $"The test: all within 0.25 of 1, up to an NUb of at least {Show(LargeSupply)}. The slope of v against ln NUb is {Numbers(fits, fit => fit.Slope.Value / fit.SolverSlope, 2)} times the solver's, "
            + $"and {Numbers(fits, fit => fit.Slope.Value / fit.FormulaSlope, 2)} times the formula's."
            + (fits.Any(fit => double.IsNaN(fit.Steepening.Value)) ? ""
                : $" From the bottom of the range to the top, that slope is multiplied by {List(fits, fit => fit.Steepening)}, and the solver's by {Numbers(fits, fit => fit.SolverSteepening)}.")));
    }

    private static Finding SquareLaw(PaperResults results) => Judge("r_squared", "In large populations v is proportional to r².", results.Exponents.Count > 0, () =>
    {
        RateExponent last = results.Exponents[^1];
        PaperRow[][] steps = [.. Neighbours([.. results.Of(Study.Scaling).Where(row => row.Supply == last.Supply)]).Select(pair => new[] { pair.Before, pair.After })];
        static double X(PaperRow row) => Math.Log(row.Outcrossing);
        return (last.Supply >= LargeSupply ? last.Simulated.IsNear(2, 0.25) : null,
            $"At NUb = {Show(last.Supply)}, for r from {Show(steps[0][0].Outcrossing)} to {Show(steps[^1][1].Outcrossing)}, v grows as r to the power {last.Simulated}. "
            + $"The solver gives {Show(last.Solver)}, and the paper's formula, with its factor 1/ln²(r/s), gives {Show(last.Formula)}. "
            + $"The test: within 0.25 of 2, at an NUb of at least {Show(LargeSupply)}. "
            + $"From each r to the next the power is {List(steps, step => Trend.Slope(step, X, row => row.Rate.Log()))}, "
            + $"and the solver's {Numbers(steps, step => Trend.Slope(step, X, row => Math.Log(row.Solver)))}.");
    });

    private static Finding Solver(PaperResults results)
    {
        PaperRow[] last = [.. Series(results.Of(Study.Scaling), row => row.Outcrossing).Select(rows => rows[^1])];
        PaperRow[] within = [.. last.Where(row => row.Outcrossing >= 10 * row.Model.Selection)];
        return Judge("solver_agrees", "For r ≫ s the paper's equation gives the v of large populations.", within.Length > 0, () => (
            within.All(row => row.Supply >= LargeSupply) ? within.All(row => row.Rate.Times(1 / row.Solver).IsNear(1, 0.15)) : null,
            $"At r/s = {Numbers(last, row => row.Outcrossing / row.Model.Selection)}, with NUb = {Shared(last, row => Show(row.Supply))}, "
            + $"the simulated v is {List(last, row => row.Rate.Times(1 / row.Solver))} times the solver's, and {Numbers(last, row => row.Rate.Value / row.Formula, 2)} times the formula's. "
            + $"The test: within 15% of the solver wherever r/s is at least 10, at an NUb of at least {Show(LargeSupply)}."));
    }

    private static Finding Supply(PaperResults results)
    {
        (PaperRow Usual, PaperRow Larger)[] pairs =
            [.. results.Of(Study.Scaling).Join(results.Of(Study.Control), row => (row.Supply, row.Outcrossing), row => (row.Supply, row.Outcrossing), (a, b) => (a, b))];
        return Judge("only_supply_matters", "v depends on N and Ub only through their product.", pairs.Length > 0, () => (
            pairs.All(pair => pair.Larger.Rate.Over(pair.Usual.Rate).IsNear(1, 0.05)),
            $"At NUb = {Show(pairs[0].Usual.Supply)} and r = {Numbers(pairs, pair => pair.Usual.Outcrossing)}, lowering Ub from {Show(pairs[0].Usual.Model.BeneficialRate!.Value)} "
            + $"to {Show(pairs[0].Larger.Model.BeneficialRate!.Value)} multiplies v by {List(pairs, pair => pair.Larger.Rate.Over(pair.Usual.Rate))}. The test: within 5% of 1."));
    }

    private static Finding Nose(PaperResults results)
    {
        WaveShape[] waves = [.. results.Waves];
        static bool IsFat(WaveShape wave) => wave.Departure.TailRatio > 1;
        return Judge("fat_nose", "At low r the wave's nose falls off more slowly than a Gaussian.", waves.Any(wave => wave.Ratio is > 0 and <= 1), () => (
            waves.Where(wave => wave.Ratio is > 0 and <= 1).All(IsFat),
            $"At r/s = {Numbers(waves, wave => wave.Ratio)}, the time-averaged share of individuals fitter than x first leaves a factor of two around the Gaussian's at x/σ = "
            + $"{List(waves, wave => $"{Show(wave.Departure.Edge, 2)} ({(IsFat(wave) ? "above" : "below")})")}. "
            + "The test: above it wherever r/s is from just above 0 to 1. Every nose ends somewhere, since the population is finite."));
    }
}
