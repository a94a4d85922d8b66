using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>
/// The establishment equation on a grid, as F(u) = 0 for a logarithmic unknown u, which excludes the
/// solution w = 0. F is a growth rate in units of σ. An instance holds the state of one solve.
/// </summary>
internal abstract class WaveEquation
{
    /// <summary>Stencils reach this far upwind, and one point less downwind: ninth order.</summary>
    protected const int Reach = 5;

    protected WaveEquation(Wave wave, WaveGrid grid)
    {
        (Wave, Grid) = (wave, grid);
        int n = grid.Count;
        (Weights, W, Slopes, Residuals) = (new double[n], new double[n], new double[n], new double[n]);
        (Couplings, Losses, LossSlopes) = (new double[n], new double[n], new double[n]);
        for (int i = 0; i < n; i++)
            Weights[i] = grid.Step * Elementary.NormalDensity(grid[i]);
        Kernel = new MatingKernel(wave, grid, Weights);
    }

    public Wave Wave { get; }

    public WaveGrid Grid { get; }

    public MatingKernel Kernel { get; }

    /// <summary>The share of the population at each grid point.</summary>
    public double[] Weights { get; }

    /// <summary>The establishment probability w.</summary>
    public double[] W { get; }

    /// <summary>dw/du.</summary>
    public double[] Slopes { get; }

    /// <summary>F.</summary>
    public double[] Residuals { get; }

    /// <summary>−∂F/∂ln Kw.</summary>
    public double[] Couplings { get; }

    /// <summary>The nonlinear term, scaled so that the solvability condition is ⟨loss⟩ = ⟨w⟩.</summary>
    public double[] Losses { get; }

    /// <summary>d(loss)/du.</summary>
    public double[] LossSlopes { get; }

    /// <summary>How many diagonals of ∂F/∂u, leaving out Kw, lie below and above the main one.</summary>
    public abstract (int Lower, int Upper) Band { get; }

    public static WaveEquation For(Wave wave, WaveGrid grid) =>
        wave.Dynamics == Dynamics.Discrete ? new DiscreteEquation(wave, grid) : new ContinuousEquation(wave, grid);

    /// <summary>Fills <see cref="W"/>, <see cref="Losses"/> and their slopes.</summary>
    public abstract void Load(double[] u);

    /// <summary>Fills <see cref="Residuals"/>, <see cref="Couplings"/> and the band, after <see cref="Load"/> and the kernel.</summary>
    public abstract void Linearise(double[] u, BandMatrix band);
}
