using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>A solution of the establishment equation on a grid.</summary>
/// <param name="Wave">The equation solved.</param>
/// <param name="Grid">The backgrounds.</param>
/// <param name="Values">ln w, or ln(−ln(1 − w)) in discrete generations.</param>
/// <param name="LogProbability">ln P.</param>
/// <param name="Residual">The relative error that the grid leaves in the solvability condition.</param>
internal sealed record WaveSolution(Wave Wave, WaveGrid Grid, double[] Values, double LogProbability, double Residual)
{
    /// <summary>The relative error of P, from comparing two grids; infinite until that is done.</summary>
    public double Error { get; init; } = double.PositiveInfinity;

    /// <summary>The least density on which the crossover is resolved well enough to be followed.</summary>
    public int CoarseDensity
    {
        get
        {
            double rise = 0;
            for (int i = 8; i < Values.Length; i++)
                rise = Math.Max(rise, Values[i] - Values[i - 1]);
            return Math.Max(2, (int)Math.Ceiling(rise * Grid.Density / 1.2));
        }
    }

    /// <summary>w on the background χ = x/σ, which must lie on the grid.</summary>
    public double At(double chi)
    {
        double value = Math.Exp(Stencils.Interpolate(Values, Grid.IndexOf(chi)));
        return Wave.Dynamics == Dynamics.Discrete ? -Precise.ExpM1(-value) : value;
    }

    /// <summary>The values on another grid, continued as straight lines past the ends.</summary>
    public double[] Resample(WaveGrid grid)
    {
        var values = new double[grid.Count];
        int last = Values.Length - 1;
        for (int i = 0; i < values.Length; i++)
        {
            double index = (double)(grid.First + i) * Grid.Density / grid.Density - Grid.First;
            values[i] =
                index <= 0 ? Values[0] + index * (Values[1] - Values[0])
                : index >= last ? Values[last] + (index - last) * (Values[last] - Values[last - 1])
                : grid.Density == Grid.Density ? Values[(int)index]
                : Stencils.Interpolate(Values, index);
        }

        return values;
    }
}
