using FitWave.Models;
using FitWave.Numerics;
using MathNet.Numerics;

namespace FitWave.Simulation;

/// <summary>What one class of new mutations adds to the log fitness of a cell.</summary>
/// <param name="Mean">The mean, which is negative for a cost.</param>
/// <param name="Shape">The shape of a gamma distribution with the same variance; null if all add the same.</param>
internal readonly record struct NewEffects(double Mean, double? Shape)
{
    private const int Nodes = 48;

    /// <summary>Diminishing returns shrink a large effect most, so their slope alone would overstate the mean.</summary>
    public static NewEffects Of(Biology biology, MutationType type, double logFitness)
    {
        double effect = (type.Kind == MutationKind.Deleterious ? -1 : 1) * type.Dominance * type.Mean;
        double g = biology.DiminishingReturns;
        if (g == 0 || effect == 0)
            return new(effect, type.Shape);

        double sum = logFitness > 0 ? Precise.ExpM1(g * logFitness) / g : logFitness;
        double Added(double size) => biology.LogFitness(sum + (size * effect)) - biology.LogFitness(sum);
        if (type.Shape is not double k)
            return new(Added(1), null);

        // Even steps in the logarithm of the size, over all that adds to the two moments.
        double first = -10 / Math.Sqrt(Math.Max(1, k));
        double step = (Math.Log(1 + (30 / k) + (8 / Math.Sqrt(k))) - first) / Nodes;
        double logScale = (k * Math.Log(k)) - SpecialFunctions.GammaLn(k);
        double mean = 0, square = 0;
        for (int node = 0; node <= Nodes; node++)
        {
            double logSize = first + (node * step);
            double size = Math.Exp(logSize);
            double weight = step * Math.Exp(logScale + (k * (logSize - size)));
            double added = Added(size);
            mean += weight * added;
            square += weight * added * added;
        }

        double variance = square - (mean * mean);
        return new(mean, variance > 0 ? mean * mean / variance : null);
    }
}
