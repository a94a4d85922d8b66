using System.Runtime.CompilerServices;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>A number for each tilt.</summary>
[InlineArray(PacketKernels.Tilts)]
internal struct PerTilt
{
    private double first;
}

/// <summary>
/// How many offspring to draw under each tilt, for one real mating, so that each fitness is drawn about as often as the resolution asks.
/// The choice may be rough: an offspring's weight comes from the numbers really chosen, so a poor one costs time or adds noise,
/// and never shifts an expectation.
/// </summary>
internal sealed class TiltMixture(PacketGrid grid, PacketResolution resolution, PacketSites sites)
{
    /// <summary>The spacing of the tilts, in standard deviations of δ, at which neighbours overlap well.</summary>
    public const double Spacing = 1.2;

    private const int Tilts = PacketKernels.Tilts;
    private const long BitsOfOne = 0x3FF0000000000000;
    private const double BitsPerLogUnit = (1L << 52) / 0.6931471805599453;

    // Where each tilt meets the next: δ, its rough chance without a tilt, and the inverse of the individuals that are at least as fit.
    private PerTilt excesses, chances, inverseTails;

    // For each tilt: its portion of what is needed on either side, its draws, and their running sum.
    private PerTilt portions, draws, running;

    /// <summary>ln x to within 0.06, from the bits of x.</summary>
    public static double RoughLog(double x) => (BitConverter.DoubleToInt64Bits(x) - BitsOfOne) * (1 / BitsPerLogUnit);

    /// <summary>Takes up a pair of genomes, given K(j) = ln Z(j).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shape(ReadOnlySpan<double> cumulants)
    {
        // Tilts j and j + 1 are equally likely to give the δ at which θδ = K(j + 1) − K(j). They share what is needed there.
        double inverseTilt = 1 / sites.Tilt;
        excesses[0] = cumulants[1] * inverseTilt;
        for (int j = 1; j < Tilts - 1; j++)
        {
            double slope = cumulants[j + 1] - cumulants[j];
            excesses[j] = slope * inverseTilt;
            chances[j] = RoughExp(cumulants[j] - (j * slope));

            // The closer the tilts lie, the more of them reach each δ.
            double spacing = Math.Sqrt(double.MaxNative(0, slope - cumulants[j] + cumulants[j - 1]));
            portions[j] = double.MinNative(0.4, 0.16 * spacing);
        }
    }

    /// <summary>Gives the pair a mean fitness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(double midParent)
    {
        for (int j = 0; j < Tilts - 1; j++)
            inverseTails[j] = resolution.InverseTail(grid.BinOf(midParent + excesses[j]));
    }

    /// <summary>Chooses the draws for the pair at a level, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Fit(int level)
    {
        double fineness = resolution.Fineness(level), untilted = PacketResolution.Share(fineness, inverseTails[0]);
        double sum = untilted, neededBelow = 0;
        draws[0] = untilted;
        running[0] = untilted;
        for (int j = 1; j < Tilts - 1; j++)
        {
            double neededAbove = double.MaxNative(0, PacketResolution.Share(fineness, inverseTails[j]) - untilted) * chances[j];
            double own = ((j == 1 ? neededAbove : neededBelow) + neededAbove) * portions[j];
            sum += own;
            draws[j] = own;
            running[j] = sum;
            neededBelow = neededAbove;
        }

        draws[^1] = neededBelow / 2;
        running[^1] = sum + (neededBelow / 2);
        return running[^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DrawTilt(ref RandomStream random) => RunningSums.Draw(running, ref random);

    /// <summary>Draws per real offspring, over all tilts, at this δ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Density(double excess, ReadOnlySpan<double> normalisers)
    {
        // The limit keeps the seventh power finite. Only pairs that are not tilted at all can pass it.
        double step = Math.Exp(double.MinNative(95, sites.Tilt * excess));
        double density = 0;
        for (int j = Tilts - 1; j >= 0; j--)
            density = (density * step) + (draws[j] / normalisers[j]);
        return density;
    }

    private static double RoughExp(double x) =>
        BitConverter.Int64BitsToDouble(double.ConvertToIntegerNative<long>(double.ClampNative(x, -700, 0) * BitsPerLogUnit) + BitsOfOne);
}
