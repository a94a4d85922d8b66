using FitWave.Numerics;
using static FitWave.Theory.LineageEquation;

namespace FitWave.Theory;

/// <summary>Equation 2: the wave f, as the null vector of the exact adjoint of equation 1. Partners are drawn from the previous wave.</summary>
internal static class WaveProfile
{
    public static WaveState Solve(WaveState wave)
    {
        double[] w = wave.Chance;
        var equation = new LineageEquation(wave);
        double[] inflow = equation.Inflow(w);

        using BorderedBand system = equation.System(adjoint: true);
        double[] removal = new double[w.Length];
        for (int i = 0; i < w.Length; i++)
        {
            // b w takes its toll at both ends of a cell: about half at the lower one, but never more than comes from there.
            double toll = wave.Problem.Drift * w[i];
            double early = toll * equation.Carried[i] / (toll + 2 * equation.Carried[i]);
            system.Band[Below(i), i] += early;
            removal[i] = early + (toll - early) * w[Below(i)] / w[i];

            // This diagonal makes the matrix singular, however roughly w solves equation 1.
            system.Band.Diagonal(i) += (inflow[i] + equation.Outflow[i] * WaveState.Floor - early * w[Below(i)]) / w[i];
        }

        // With one entry raised, the inverse holds the null vector.
        int pinned = wave.AncestralNode;
        system.Side(pinned) = inflow[pinned] / w[pinned];
        system.Band.Diagonal(pinned) += system.Side(pinned);
        double[] cells = WaveState.Normalised(system.Solve().X);
        double[] density = equation.AtNodes(cells);

        // The sum of equation 2 over x says that mean growth makes up for what b w removes.
        double meanGrowth = Vectors.Dot(cells, removal) / (wave.Problem.Size * Vectors.Dot(density, w));
        return wave with { Density = density, MeanGrowth = meanGrowth };
    }
}
