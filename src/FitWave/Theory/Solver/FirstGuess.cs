using FitWave.Models;

namespace FitWave.Theory;

/// <summary>A rough w(x) for a wave so narrow that P is close to P₀, from which Newton's method can start.</summary>
internal static class FirstGuess
{
    /// <summary>The widest wave for which the guess is made.</summary>
    public static double WidestSigma(Wave wave) => Math.Max(wave.OutcrossingRate / 8, Math.Min(wave.Selection, 1) / 6);

    public static WaveSolution For(Wave wave)
    {
        var extent = WaveGrid.Needed(wave, Math.Log(wave.LoneProbability));
        var rough = On(wave, WaveGrid.Covering(extent, 2));
        return rough.CoarseDensity == 2 ? rough : On(wave, WaveGrid.Covering(extent, rough.CoarseDensity));
    }

    private static WaveSolution On(Wave wave, WaveGrid grid)
    {
        // w is measured in the unit that makes it s/σ without a background, as under weak selection.
        double lone = wave.LoneProbability, s = wave.ScaledSelection;
        double logUnit = Math.Log(lone / s) + (wave.Dynamics == Dynamics.Discrete ? wave.Selection : 0);
        double[] w = March(wave, grid, [.. Enumerable.Repeat(s, grid.Count)]);

        // With rare free recombination, the offspring of a poor background are still poor.
        if (wave.Recombination == Recombination.Free && wave.OutcrossingRate < wave.Selection)
        {
            var kernel = new MatingKernel(wave, grid, []);
            kernel.Apply(w);
            w = March(wave, grid, kernel.Mean);
        }

        return new WaveSolution(wave, grid, [.. w.Select(value => Math.Log(value) + logUnit)], Math.Log(lone), double.NaN);
    }

    /// <summary>
    /// Integrates w′ = r · offspring + (χ + s − r) w − w² from the left, by the exact solution for
    /// constant coefficients. That stays positive for any step.
    /// </summary>
    private static double[] March(Wave wave, WaveGrid grid, double[] offspring)
    {
        var w = new double[grid.Count];
        for (int i = 0; i < w.Length; i++)
        {
            double source = wave.ScaledRate * offspring[i], growth = grid[i] - grid.Step / 2 + wave.ScaledSelection - wave.ScaledRate;
            double gap = Math.Sqrt(growth * growth + 4 * source);
            double stable = growth > 0 ? (growth + gap) / 2 : 2 * source / (gap - growth), unstable = -source / stable;
            double last = i == 0 ? stable : w[i - 1], memory = (stable - last) * Math.Exp(-gap * grid.Step);
            w[i] = (stable * (last - unstable) + unstable * memory) / (last - unstable + memory);
        }

        return w;
    }
}
