namespace FitWave.Theory;

/// <summary>
/// Solves the establishment equation: follows the solution on a coarse grid from a wave where it is
/// known to the one wanted, and then refines the grid until two grids agree.
/// </summary>
internal static class WaveSolver
{
    /// <summary>ln 1e-150. Below this P/σ, the squares of w leave the range of a double.</summary>
    public const double LogFloor = -345.4;

    private const double PathTolerance = 0.3;
    private const double CoarseTolerance = 0.01;
    private const int MostPoints = 30_000;

    /// <summary>A coarse solution, or null if ln P falls below <paramref name="logFloor"/> or the solver's own floor on the way.</summary>
    /// <param name="target">The equation to solve.</param>
    /// <param name="near">A solution to start from, if there is one.</param>
    /// <param name="logFloor">The ln P below which the caller has no use for the answer.</param>
    /// <param name="cover">Backgrounds that the grid must include.</param>
    public static WaveSolution? Reach(Wave target, WaveSolution? near, double logFloor = double.NegativeInfinity, Extent cover = default)
    {
        var current = near is null || IsNarrow(target) || IsSaturated(near.Wave) ? Start(target, cover.Left) : near;
        var origin = current.Wave;
        var covered = new Extent(Math.Max(cover.Left, current.Grid[0]), Math.Min(cover.Right, current.Grid[current.Grid.Count - 1]));
        if (origin == target && covered == cover)
            return current;

        double done = 0, step = 1, pathTolerance = PathTolerance;
        var before = (Solution: current, Done: done);
        for (int attempts = 0, failures = 0; done < 1; attempts++)
        {
            // A loosely converged point can be a dead end, so step back and go on with more care.
            if (failures >= 3 && done > 0 && pathTolerance > CoarseTolerance)
                (current, step, done, pathTolerance) = (before.Solution, (done - before.Done) / 4, before.Done, CoarseTolerance);
            if (step < 1e-6 || attempts > 5000)
                throw NotConverged(target);
            double next = Math.Min(1, done + step);
            var wave = origin.Toward(target, next);
            var extent = WaveGrid.Needed(wave, current.LogProbability - 3, covered.Toward(cover, next));
            var grid = WaveGrid.Covering(extent, current.CoarseDensity);
            var solution = NewtonIteration.Run(wave, grid, current.Resample(grid), next < 1 ? pathTolerance : CoarseTolerance, out double change);

            // The change is nearly proportional to the step.
            double scale = change >= 0 ? 0.7 * NewtonIteration.TrustedChange / change : 0;
            step = (next - done) * (solution is null ? Math.Clamp(scale, 0.1, 0.4) : Math.Clamp(scale, 0.5, 2));
            failures = solution is null ? failures + 1 : 0;
            if (solution is null)
                continue;

            bool falling = solution.LogProbability < current.LogProbability;
            (before, current, done) = ((current, done), solution, next);
            if (current.LogProbability < LogFloor + Math.Log(wave.Sigma) || (falling && current.LogProbability < logFloor))
                return null;
        }

        return current;
    }

    /// <summary>The solution on a grid fine enough for a relative error in P below <paramref name="tolerance"/>.</summary>
    public static WaveSolution Refine(WaveSolution solution, double tolerance)
    {
        while (solution.Error > tolerance)
        {
            var old = solution.Grid;
            int density = old.Density + Math.Max(2, old.Density / 2);
            var grid = new WaveGrid(density, old.First / old.Density * density, (old.Count - 1) / old.Density * density + 1);
            var finer = grid.Count > MostPoints ? null : NewtonIteration.Run(solution.Wave, grid, solution.Resample(grid), Settled(tolerance), out _);
            if (finer is null)
                throw NotConverged(solution.Wave);

            // The scheme is of fourth order at worst, so a grid 1.4 times finer has under half of the difference left.
            solution = finer with { Error = Math.Abs(finer.LogProbability - solution.LogProbability) / 2 };
        }

        return solution;
    }

    /// <summary>A refined solution for a wave, which keeps the grid of <paramref name="near"/> if that is very close.</summary>
    public static WaveSolution? Adjust(Wave target, WaveSolution? near, double tolerance, double logFloor = double.NegativeInfinity)
    {
        if (near is not null && near.Error <= tolerance && Distance(near.Wave, target) < 0.01
            && NewtonIteration.Run(target, near.Grid, [.. near.Values], Settled(tolerance), out double change) is { } moved
            && change < 0.3)
        {
            return moved with { Error = near.Error };
        }

        return Reach(target, near, logFloor) is { } coarse ? Refine(coarse, tolerance) : null;
    }

    /// <summary>The sum of the changes in ln r, ln s and ln σ.</summary>
    public static double Distance(Wave a, Wave b) =>
        Math.Abs(Math.Log(a.OutcrossingRate / b.OutcrossingRate)) + Math.Abs(Math.Log(a.Selection / b.Selection)) + Math.Abs(Math.Log(a.Sigma / b.Sigma));

    public static CannotComputeException NotConverged(Wave wave) => new(
        $"The establishment equation did not converge at r = {Format.Number(wave.OutcrossingRate)}, s = {Format.Number(wave.Selection)} and sigma = {Format.Number(wave.Sigma)}. Try less extreme values, or simulate.");

    /// <summary>Near the solution each iteration gains a factor of 100 or more, so the last change may exceed the tolerance.</summary>
    private static double Settled(double tolerance) => Math.Min(CoarseTolerance, 30 * tolerance);

    private static bool IsNarrow(Wave wave) => wave.Sigma <= FirstGuess.WidestSigma(wave);

    /// <summary>Whether the crossover may lie to the left of the grid, from where it cannot be followed.</summary>
    private static bool IsSaturated(Wave wave) => wave.ScaledSelection - wave.ScaledRate > 10;

    private static WaveSolution Start(Wave target, double left)
    {
        var wave = target with { Sigma = Math.Min(target.Sigma, FirstGuess.WidestSigma(target)) };
        for (int attempt = 0; attempt < 3; attempt++, wave = wave with { Sigma = wave.Sigma * 0.75 })
        {
            var guess = FirstGuess.For(wave, left);
            if (NewtonIteration.Run(wave, guess.Grid, guess.Values, CoarseTolerance, out _) is { } solution)
                return solution;
        }

        throw NotConverged(target);
    }
}
