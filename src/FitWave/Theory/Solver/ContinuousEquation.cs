using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>
/// σ²w′ = r Kw + M + (x + s − r)w − b w² for u = ln w (Neher, Shraiman and Fisher 2010, equations 2 and 3).
/// The birth rate b is max(0, 1 + x + s), or 1 under weak selection. M = r(σ²w″ − xw′) in the minimal model.
/// </summary>
internal sealed class ContinuousEquation : WaveEquation
{
    // Indexed by the number of points to the right, because stencils shorten towards the right end.
    private static readonly double[][] FirstDerivative =
        [.. Enumerable.Range(0, Reach).Select(k => Stencils.Weights(-k - 1, k, 0, 1))];

    private static readonly double[][] SecondDerivative =
        [.. Enumerable.Range(0, Reach + 1).Select(k => Stencils.Weights(-k, k, 0, 2))];

    // Far enough to the left, swaps raise a background faster than the wave leaves it, and upwind is to the right.
    private static readonly double[] Mirrored = Stencils.Weights(1 - Reach, Reach, 0, 1);

    private readonly double[] births;
    private readonly bool diffuses;

    public ContinuousEquation(Wave wave, WaveGrid grid)
        : base(wave, grid)
    {
        diffuses = wave.Recombination == Recombination.Minimal;
        births = new double[grid.Count];
        for (int i = 0; i < births.Length; i++)
            births[i] = wave.Dynamics == Dynamics.Weak ? 1 : Math.Max(0, 1 + wave.Sigma * grid[i] + wave.Selection);
        if (wave.Dynamics == Dynamics.Continuous)
            CorrectKink();
    }

    public override (int Lower, int Upper) Band => (Reach, diffuses ? Reach : Reach - 1);

    public override void Load(double[] u)
    {
        for (int i = 0; i < u.Length; i++)
        {
            double w = W[i] = Slopes[i] = Math.Exp(u[i]);
            Losses[i] = births[i] * w * (w / Wave.Selection);
            LossSlopes[i] = 2 * Losses[i];
        }
    }

    public override void Linearise(double[] u, BandMatrix band)
    {
        double r = Wave.ScaledRate, s = Wave.ScaledSelection, h = Grid.Step;
        double diffusion = diffuses ? r : 0;
        for (int i = 0; i < u.Length; i++)
        {
            double chi = Grid[i], saturation = births[i] * W[i] / Wave.Sigma, gain = Kernel.Mean[i] / W[i];
            Residuals[i] = saturation - chi - s + r * (1 - gain);
            Couplings[i] = r * gain;
            band.Diagonal(i) = saturation + r * gain;

            // At the left end w follows its source, and the derivatives are dropped.
            if (i < Reach)
                continue;

            int ahead = Math.Min(Reach - 1, u.Length - 1 - i);
            var (first, start) = 1 + diffusion * chi < 0 ? (Mirrored, i - Reach + 1) : (FirstDerivative[ahead], i - ahead - 1);
            double slope = Stencils.ApplyToDifferences(first, u.AsSpan(start), u[i]) / h;
            Residuals[i] += slope * (1 + diffusion * (chi - slope));
            Vectors.AddScaled(band.Row(i, start, first.Length), (1 + diffusion * (chi - 2 * slope)) / h, first);
            if (!diffuses)
                continue;

            ahead = Math.Min(Reach, u.Length - 1 - i);
            var second = SecondDerivative[ahead];
            Residuals[i] -= diffusion * Stencils.ApplyToDifferences(second, u.AsSpan(i - ahead), u[i]) / (h * h);
            Vectors.AddScaled(band.Row(i, i - ahead, second.Length), -diffusion / (h * h), second);
        }
    }

    /// <summary>
    /// The corner where the birth rate reaches 0 would make the whole scheme second order. Adjusting
    /// the two points beside it cancels the two leading terms of the Euler–Maclaurin error.
    /// </summary>
    private void CorrectKink()
    {
        double kink = Grid.IndexOf(-(1 + Wave.Selection) / Wave.Sigma);
        if (kink <= 0)
            return;
        int after = (int)Math.Ceiling(kink);
        double a = after - kink, scale = Wave.Sigma * Grid.Step;
        double total = scale * (a * a - a + 1 / 6.0) / 2;
        double before = a * total - scale * a * (a - 0.5) * (a - 1) / 3;
        births[after - 1] += before;
        births[after] += total - before;
    }
}
