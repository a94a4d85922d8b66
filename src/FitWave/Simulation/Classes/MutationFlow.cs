using System.Numerics;
using System.Runtime.InteropServices;
using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>
/// Mutation in discrete generations. A class leaves a Poisson number of gametes and each mutates independently, so the numbers
/// that end up in each class are independent and Poisson too. It is therefore exact to move the expected numbers, and draw once a class afterwards.
/// </summary>
internal sealed class MutationFlow
{
    // By the steps that a genome moves in one generation, through any number of beneficial mutations:
    // the probability, and that times the mean number of those mutations.
    private readonly double[] steps, stepMutations;
    private readonly double[] deleteriousHits;

    public MutationFlow(Model model, double[] effects)
    {
        double rate = model.BeneficialRate ?? 0;
        steps = Compound(effects, rate, EffectLattice.Tolerance(rate, model.PopulationSize));
        stepMutations = new double[steps.Length];
        for (int n = 0; n < steps.Length; n++)
        {
            for (int j = 0; j <= n && j < effects.Length; j++)
                stepMutations[n] += rate * effects[j] * steps[n - j];
        }

        deleteriousHits = EffectLattice.Hits(model.DeleteriousRate, model.PopulationSize);
    }

    public void Apply(ClassGrid grid)
    {
        grid.MakeRoom(deleteriousHits.Length - 1, steps.Length - 1);
        for (int row = grid.Top; row < grid.Bottom; row++)
        {
            Span<double> weight = grid.Row(grid.Weight, row), carried = grid.Row(grid.Carried, row);
            for (int i = 0, cell = (row * grid.Stride) + grid.Left; i < weight.Length; i++, cell++)
            {
                if (weight[i] > 0)
                    Spread(weight[i], carried[i], grid.NextWeight.AsSpan(cell, steps.Length), grid.NextCarried.AsSpan(cell, steps.Length));
                weight[i] = carried[i] = 0;
            }
        }

        grid.Right += steps.Length - 1;
        grid.Swap();
        if (deleteriousHits.Length == 1)
            return;
        for (int row = grid.Top; row < grid.Bottom; row++)
        {
            Span<double> weight = grid.Row(grid.Weight, row), carried = grid.Row(grid.Carried, row);
            for (int hits = 0; hits < deleteriousHits.Length; hits++)
            {
                AddMultiple(weight, deleteriousHits[hits], grid.Row(grid.NextWeight, row + hits));
                AddMultiple(carried, deleteriousHits[hits], grid.Row(grid.NextCarried, row + hits));
            }

            weight.Clear();
            carried.Clear();
        }

        grid.Bottom += deleteriousHits.Length - 1;
        grid.Swap();
    }

    /// <summary>The distribution of the sum of a Poisson number of effects, by the recursion of Panjer (1981).</summary>
    private static double[] Compound(double[] effects, double rate, double tolerance)
    {
        List<double> sums = [Math.Exp(-rate * effects.Skip(1).Sum())];
        int last = 0;
        // Each term is a blend of those within one mutation before it, so after that many negligible terms all are.
        for (int n = 1; n < last + effects.Length; n++)
        {
            double sum = 0;
            for (int j = 1; j <= n && j < effects.Length; j++)
                sum += j * effects[j] * sums[n - j];
            sums.Add(rate * sum / n);
            last = sums[n] > tolerance ? n : last;
        }

        return [.. sums.Take(last + 1)];
    }

    // The vector loops work lane by lane, so their results do not depend on the width of a vector.
    private static void AddMultiple(ReadOnlySpan<double> source, double factor, Span<double> target)
    {
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(source);
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(target);
        for (int i = 0; i < from.Length; i++)
            to[i] += from[i] * factor;
        for (int i = from.Length * Vector<double>.Count; i < source.Length; i++)
            target[i] += source[i] * factor;
    }

    private void Spread(double weight, double carried, Span<double> toWeight, Span<double> toCarried)
    {
        // Overlapping vector stores would stall on a short kernel.
        int done = 0;
        if (steps.Length >= 32)
        {
            Span<Vector<double>> p = MemoryMarshal.Cast<double, Vector<double>>(steps.AsSpan()), m = MemoryMarshal.Cast<double, Vector<double>>(stepMutations.AsSpan());
            Span<Vector<double>> w = MemoryMarshal.Cast<double, Vector<double>>(toWeight), c = MemoryMarshal.Cast<double, Vector<double>>(toCarried);
            for (int i = 0; i < p.Length; i++)
            {
                w[i] += p[i] * weight;
                c[i] += (p[i] * carried) + (m[i] * weight);
            }

            done = p.Length * Vector<double>.Count;
        }

        for (int i = done; i < steps.Length; i++)
        {
            toWeight[i] += steps[i] * weight;
            toCarried[i] += (steps[i] * carried) + (stepMutations[i] * weight);
        }
    }
}
