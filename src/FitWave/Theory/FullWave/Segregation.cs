using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>
/// K_a: where the offspring of a mating land. Half of the variance V is added on the way from the parents to one of a few
/// dozen midpoints, and half on the way from there to the offspring, so that K is a product of two narrow matrices.
/// </summary>
internal sealed class Segregation
{
    /// <summary>Chances below e^−this are taken as 0.</summary>
    private const double Depth = 80;

    private readonly double[] toMidpoints;
    private readonly double[] fromMidpoints;
    private readonly int count;

    /// <summary>Mating with partners from the wave, for the carrier of an allele of the given effect.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Segregation(WaveState wave, double effect)
    {
        // The mean of two nodes lies on a lattice of half steps, and so do the midpoints.
        count = wave.Lattice.Count;
        Rank = wave.Lattice.MidpointCount;
        int stride = wave.Lattice.MidpointStride;
        double halfStep = wave.Lattice.Step / 2;
        double width = Math.Sqrt(wave.SegregationVariance / 2) / halfStep;
        double shift = effect / wave.Lattice.Step;

        // The chance that a midpoint lies d half steps above the parent's node number is at [d + count].
        double[] partners = new double[4 * count + stride];
        (int first, double[] noise) = Bell(shift, width);
        for (int z = 0; z < count; z++)
        {
            int start = z + first + count;
            int from = Math.Max(0, -start);
            int length = Math.Min(noise.Length, partners.Length - start) - from;
            if (length > 0)
                Vectors.AddScaled(partners.AsSpan(start + from, length), wave.Density[z], noise.AsSpan(from, length));
        }

        (first, noise) = Bell(0, width);
        toMidpoints = new double[count * Rank];
        fromMidpoints = new double[count * Rank];
        double[] totals = new double[Rank];
        for (int i = 0; i < count; i++)
        {
            Span<double> row = toMidpoints.AsSpan(i * Rank, Rank);
            double total = 0;
            for (int j = 0; j < Rank; j++)
            {
                row[j] = partners[stride * j - i + count];
                total += row[j];
                int distance = 2 * i - stride * j - first;
                if ((uint)distance < (uint)noise.Length)
                {
                    fromMidpoints[i * Rank + j] = noise[distance];
                    totals[j] += noise[distance];
                }
            }

            if (total > 1e-200)
                Vectors.Scale(row, 1 / total);
            else
                row[effect > 0 ? ^1 : 0] = 1;
        }

        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < Rank; j++)
                fromMidpoints[i * Rank + j] /= totals[j];
        }
    }

    /// <summary>The number of midpoints.</summary>
    public int Rank { get; }

    /// <summary>The chance of each midpoint, for a parent at a node.</summary>
    public ReadOnlySpan<double> From(int parent) => toMidpoints.AsSpan(parent * Rank, Rank);

    /// <summary>The chance of an offspring at a node, for each midpoint.</summary>
    public ReadOnlySpan<double> To(int offspring) => fromMidpoints.AsSpan(offspring * Rank, Rank);

    /// <summary>For a parent at each node, the mean of a function over its offspring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Mean(ReadOnlySpan<double> values)
    {
        double[] atMidpoints = new double[Rank];
        for (int i = 0; i < count; i++)
            Vectors.AddScaled(atMidpoints, values[i], To(i));
        double[] means = new double[count];
        for (int i = 0; i < count; i++)
            means[i] = Vectors.Dot(From(i), atMidpoints);
        return means;
    }

    /// <summary>A Gaussian curve at the whole numbers from First on.</summary>
    private static (int First, double[] Values) Bell(double centre, double width)
    {
        double reach = width * Math.Sqrt(2 * Depth) + 2;
        int first = (int)Math.Floor(centre - reach);
        double[] values = new double[(int)(2 * reach) + 2];
        for (int i = 0; i < values.Length; i++)
        {
            double distance = (first + i - centre) / width;
            values[i] = Math.Exp(-distance * distance / 2);
        }

        return (first, values);
    }
}
