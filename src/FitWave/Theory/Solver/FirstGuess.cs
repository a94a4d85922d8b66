using FitWave.Models;

namespace FitWave.Theory;

/// <summary>A rough w(x) for a wave so narrow that P is close to P₀, from which Newton's method can start.</summary>
internal static class FirstGuess
{
    /// <summary>The widest wave for which the guess is made.</summary>
    public static double WidestSigma(Wave wave) => Math.Max(wave.OutcrossingRate / 8, wave.Selection / 6);

    public static WaveSolution For(Wave wave, double left)
    {
        var extent = WaveGrid.Needed(wave, Math.Log(wave.LoneProbability), new Extent(left, 0));
        var rough = On(wave, WaveGrid.Covering(extent, 2));
        return rough.CoarseDensity == 2 ? rough : On(wave, WaveGrid.Covering(extent, rough.CoarseDensity));
    }

    private static WaveSolution On(Wave wave, WaveGrid grid)
    {
        double[] w = March(wave, grid, [.. Enumerable.Repeat(wave.ScaledSelection, grid.Count)]);

        // With rare free recombination, the offspring of a poor background are still poor.
        if (wave.Recombination == Recombination.Free && wave.OutcrossingRate < wave.Selection)
        {
            var kernel = new MatingKernel(wave, grid, []);
            for (int pass = 0; pass < 4; pass++)
            {
                kernel.Apply(w);
                w = March(wave, grid, kernel.Mean);
            }
        }

        // Under weak selection w is a growth rate. Each form of the equation turns that into a probability in its own way.
        for (int i = 0; i < w.Length; i++)
        {
            double growth = w[i] * wave.Sigma;
            w[i] = Math.Log((wave with { Selection = growth }).LoneProbability) + (wave.Dynamics == Dynamics.Discrete ? growth : 0);
        }

        return new WaveSolution(wave, grid, w, Math.Log(wave.LoneProbability), double.NaN);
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
