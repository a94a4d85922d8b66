using static FitWave.Experiments.FindingText;

namespace FitWave.Experiments;

/// <summary>Judges the paper's main claim, v ∝ r² ln NUb, and the Gaussian wave on which it rests.</summary>
internal static class ScalingFindings
{
    /// <summary>The main claim is about large populations, so a smaller supply can neither confirm nor refute it.</summary>
    private const double LargeSupply = 1e4;

    /// <summary>How far an exponent may be from the one claimed.</summary>
    private const double Margin = 0.25;

    public static IEnumerable<Finding> Of(PaperResults results) => [.. Growth(results), SquareLaw(results), RatePower(results), Solver(results), Supply(results), Nose(results)];

    private static IEnumerable<Finding> Growth(PaperResults results)
    {
        IReadOnlyList<SupplyGrowth> fits = results.Growth;
        bool large = fits.All(fit => fit.To >= LargeSupply);
        string where = $"At r = {Numbers(fits, fit => fit.Outcrossing)}, for NUb from {Shared(fits, fit => $"{Show(fit.From)} to {Show(fit.To)}")}";
        yield return Judge("slower_than_linear", "In large populations v grows far more slowly than NUb.", fits.Count > 0, () => (
            large ? fits.All(fit => fit.Power.IsBelow(0.5)) : null,
            $"{where}, v grows as NUb to the power {List(fits, fit => fit.Power)}. The solver gives {Numbers(fits, fit => fit.SolverPower)}. "
            + $"The test: all clearly below 1/2, up to an NUb of at least {Show(LargeSupply)}."));
        yield return Judge("logarithmic", "At the largest NUb simulated, v is proportional to ln NUb.", fits.Count > 0, () => (
            large ? Every(fits, fit => fit.LogPower.IsNear(1, Margin)) : null,
            $"{where}, v grows as ln NUb to the power {List(fits, fit => fit.LogPower)}. The test: all within {Show(Margin)} of 1, up to an NUb of at least {Show(LargeSupply)}. "
            + "A logarithm with an offset, ln(NUb/c), reaches this power only far above c, but has a constant slope against ln NUb."
            + (fits.Any(fit => double.IsNaN(fit.Steepening.Value)) ? ""
                : $" From the bottom of the range to the top, that slope is multiplied by {List(fits, fit => fit.Steepening)}, and the solver's by {Numbers(fits, fit => fit.SolverSteepening)}.")));
        yield return Judge("supply_power_as_solver", "v grows with NUb as the paper's equation says.", fits.Count > 0, () => (
            large ? Every(fits, fit => fit.LogPower.IsNear(fit.SolverLogPower, Margin)) : null,
            $"The solver's powers of ln NUb are {Numbers(fits, fit => fit.SolverLogPower)}. The test: all the simulated ones within {Show(Margin)} of these. "
            + $"The slope of v against ln NUb is {Numbers(fits, fit => fit.Slope.Value / fit.SolverSlope, 2)} times the solver's, "
            + $"and {Numbers(fits, fit => fit.Slope.Value / fit.FormulaSlope, 2)} times the formula's."));
    }

    private static Finding SquareLaw(PaperResults results) => Judge("r_squared", "At the largest NUb simulated, v is proportional to r².", results.Exponents.Count > 0, () =>
    {
        RateExponent last = results.Exponents[^1];
        PaperRow[][] steps = [.. Neighbours([.. results.Of(Study.Scaling).Where(row => row.Supply == last.Supply)]).Select(pair => new[] { pair.Before, pair.After })];
        static double X(PaperRow row) => Math.Log(row.Outcrossing);
        return (last.Supply >= LargeSupply ? last.Simulated.IsNear(2, Margin) : null,
            $"At NUb = {Show(last.Supply)}, for r from {Show(steps[0][0].Outcrossing)} to {Show(steps[^1][1].Outcrossing)}, v grows as r to the power {last.Simulated}. "
            + $"The solver gives {Show(last.Solver)}, and the paper's formula, with its factor 1/ln²(r/s), gives {Show(last.Formula)}. "
            + $"The test: within {Show(Margin)} of 2, at an NUb of at least {Show(LargeSupply)}. "
            + $"From each r to the next the power is {List(steps, step => Trend.Slope(step, X, row => row.Rate.Log()))}, "
            + $"and the solver's {Numbers(steps, step => Trend.Slope(step, X, row => Math.Log(row.Solver)))}.");
    });

    private static Finding RatePower(PaperResults results) => Judge("rate_power_as_solver", "v grows with r as the paper's equation says.", results.Exponents.Count > 0, () =>
    {
        RateExponent last = results.Exponents[^1];
        string control = results.ControlExponent is { } fit && results.Exponents.FirstOrDefault(one => one.Supply == fit.Supply) is { } usual
            ? $" The equation leaves out further mutations on the same genome, which matter where Ub nears r. At NUb = {Show(fit.Supply)}, lowering Ub tenfold "
                + $"takes the power from {usual.Simulated} to {fit.Simulated}, where the solver gives {Show(fit.Solver)}."
            : "";
        return (last.Supply >= LargeSupply ? last.Simulated.IsNear(last.Solver, Margin) : null,
            $"At NUb = {Show(last.Supply)} the power of r is {last.Simulated}, and the solver's {Show(last.Solver)}. The test: within {Show(Margin)} of it.{control}");
    });

    private static Finding Solver(PaperResults results)
    {
        PaperRow[] last = [.. Series(results.Of(Study.Scaling), row => row.Outcrossing).Select(rows => rows[^1])];
        PaperRow[] within = [.. last.Where(row => row.Outcrossing >= 10 * row.Model.Selection)];
        return Judge("solver_agrees", "For r ≫ s the paper's equation gives the v of large populations.", within.Length > 0, () => (
            within.All(row => row.Supply >= LargeSupply) ? Every(within, row => row.Rate.Times(1 / row.Solver).IsNear(1, 0.15)) : null,
            $"At r/s = {Numbers(last, row => row.Outcrossing / row.Model.Selection)}, with NUb = {Shared(last, row => Show(row.Supply))}, "
            + $"the simulated v is {List(last, row => row.Rate.Times(1 / row.Solver))} times the solver's, and {Numbers(last, row => row.Rate.Value / row.Formula, 2)} times the formula's. "
            + $"The test: within 15% of the solver wherever r/s is at least 10, at an NUb of at least {Show(LargeSupply)}. "
            + $"FitWave itself marks the theory as valid at {Format.Exact(last.Count(row => row.SolverValid))} of these {Format.Exact(last.Length)} points."));
    }

    private static Finding Supply(PaperResults results)
    {
        (PaperRow Usual, PaperRow Larger)[] pairs =
            [.. results.Of(Study.Scaling).Join(results.Of(Study.Control), row => (row.Supply, row.Outcrossing), row => (row.Supply, row.Outcrossing), (a, b) => (a, b))];
        return Judge("only_supply_matters", "v depends on N and Ub only through their product.", pairs.Length > 0, () => (
            Every(pairs, pair => pair.Larger.Rate.Over(pair.Usual.Rate).IsNear(1, 0.05)),
            $"At NUb = {Show(pairs[0].Usual.Supply)} and r = {Numbers(pairs, pair => pair.Usual.Outcrossing)}, lowering Ub from {Show(pairs[0].Usual.Model.BeneficialRate!.Value)} "
            + $"to {Show(pairs[0].Larger.Model.BeneficialRate!.Value)} multiplies v by {List(pairs, pair => pair.Larger.Rate.Over(pair.Usual.Rate))}. The test: within 5% of 1."));
    }

    private static Finding Nose(PaperResults results)
    {
        WaveShape[] waves = [.. results.Waves];
        static string Where(ScaledBin? departure) => departure is { } bin ? $"{Show(bin.Edge, 2)} ({(bin.TailRatio.Value > 1 ? "above" : "below")})" : "nowhere";
        return Judge("fat_nose", "At low r the time-averaged wave falls off more slowly than a Gaussian in its nose.", waves.Any(wave => wave.Ratio is > 0 and <= 1), () => (
            waves.Where(wave => wave.Ratio is > 0 and <= 1).All(wave => wave.Nose?.TailRatio.Value > 1),
            $"At r/s = {Numbers(waves, wave => wave.Ratio)}, the share of individuals fitter than x first leaves a factor of two around the Gaussian's, within {Show(WaveShape.Reach)}σ, "
            + $"at x/σ = {List(waves, wave => Where(wave.Nose))}. The test: above it wherever r/s is from just above 0 to 1. "
            + $"In the rear the same happens at {List(waves, wave => Where(wave.Rear))}. A wave whose width fluctuates has two fat tails on average, even if each snapshot has none."));
    }
}
