using System.Runtime.CompilerServices;
using FitWave.Models;
using MathNet.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// How finely the population is resolved. Each level has a fineness μ: where n individuals are at least as fit as a new genotype,
/// it enters as a packet of max(1, n/μ) individuals, and that many times more rarely. A genome's level is the highest of its alleles.
/// A beneficial allele starts at the top level, or lower if its effect is small, and moves down as it becomes common enough.
/// </summary>
internal sealed class PacketResolution(Model model)
{
    /// <summary>An allele with this share of the packets' worth of the population is sure to be at level 0.</summary>
    public const double CommonShare = 1.0 / 64;

    private const double LevelRatio = 3;
    private readonly double packetsPerAllele = PacketsPerAllele(model);
    private readonly double[] inverseTails = new double[PacketGrid.Bins];
    private double[] fineness = [Coarsest(model)];

    // The variance of fitness in units of s², smoothed over the last 10/s generations.
    private double smoothedVariance;

    // The beneficial alleles' part of that variance, and the same weighted by their effects, smoothed over the last 30/s generations.
    private double alleleVariance, weightedVariance;

    // The share of beneficial mutations that have at least the driving effect.
    private double drivingShare = 1;

    public int TopLevel => fineness.Length - 1;

    /// <summary>The effect of the alleles that drive adaptation, in units of s. It is least where they sweep one at a time.</summary>
    public double DrivingEffect { get; private set; } = LeastDrivingEffect(model);

    public static double LeastDrivingEffect(Model model) => model.EffectShape is double shape ? 1 + (2 / shape) : 1;

    /// <summary>The fewest packets over which an allele is spread (K). Mating and mutation add noise that selection must outweigh.</summary>
    public static double PacketsPerAllele(Model model) =>
        30 * model.Resolution * (1 + Math.Max(1, (LifeCycle.MeanMatingRate(model) + model.DeleteriousRate) / model.Selection));

    /// <summary>The fineness of the top level (M), at which new mutations of the driving effect far outnumber those that fix.</summary>
    /// <param name="model">The model.</param>
    /// <param name="variance">The variance of fitness, in units of s².</param>
    /// <param name="drivingEffect">The effect of the alleles that drive adaptation, in units of s.</param>
    /// <param name="size">The number of individuals.</param>
    public static double Finest(Model model, double variance, double drivingEffect, double size)
    {
        double fixations = Math.Max(1, variance) * model.Selection / drivingEffect;
        double wanted = PacketsPerAllele(model) / 3 * fixations / (model.BeneficialRate!.Value * ShareAtLeast(model, drivingEffect));
        return Math.Max(Coarsest(model), Math.Min(wanted, 2 * size));
    }

    /// <summary>Packets per individual (u = 1/W).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Share(double fineness, double inverseTail) => double.MinNative(1, fineness * inverseTail);

    /// <summary>The same at a level and bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Share(int level, int bin) => Share(fineness[level], inverseTails[bin]);

    public double Fineness(int level) => fineness[level];

    /// <summary>One over the number of individuals in and above a bin.</summary>
    public double InverseTail(int bin) => inverseTails[bin];

    /// <summary>Counts the individuals in and above each bin: weights·scale, and any newborn that are expected besides.</summary>
    public void CountTails(ReadOnlySpan<double> weights, double scale, ReadOnlySpan<double> newborn = default)
    {
        double tail = 0;
        for (int bin = PacketGrid.Bins - 1; bin >= 0; bin--)
        {
            tail += (weights[bin] * scale) + (newborn.IsEmpty ? 0 : newborn[bin]);
            inverseTails[bin] = 1 / Math.Max(1, tail);
        }
    }

    /// <summary>
    /// Sets the levels anew, so many generations after the last time. Returns the population's worth: the number of packets that it
    /// would make at the top level.
    /// </summary>
    public double Retune(PacketGrid grid, double size, double generations)
    {
        SetDrivingEffect(Math.Max(LeastDrivingEffect(model), alleleVariance > 0 ? weightedVariance / alleleVariance : 0));
        double memory = Math.Exp(-generations * model.Selection / 30);
        alleleVariance *= memory;
        weightedVariance *= memory;
        smoothedVariance += (1 - Math.Exp(-generations * model.Selection / 10)) * (grid.BinnedMoments().Variance - smoothedVariance);
        double finest = Finest(model, smoothedVariance, DrivingEffect, size);
        double scale = size / grid.TotalWeight;
        CountTails(grid.BinWeights, scale);
        double worth = 0;
        for (int bin = grid.LowestBin; bin <= grid.HighestBin; bin++)
            worth += grid.BinWeights[bin] * scale * Math.Min(1, finest * inverseTails[bin]);

        double coarsest = Math.Clamp(packetsPerAllele * finest / (CommonShare * worth), Coarsest(model), finest);
        int top = (int)Math.Ceiling(Math.Log(finest / coarsest) / Math.Log(LevelRatio));
        fineness = new double[top + 1];
        for (int level = 0; level < top; level++)
            fineness[level] = coarsest * Math.Pow(finest / coarsest, (double)level / top);
        fineness[top] = finest;
        return worth;
    }

    /// <summary>Notes a common beneficial allele, to learn which effects drive adaptation.</summary>
    public void NoteAllele(double effect, double frequency)
    {
        double variance = effect * effect * frequency * Math.Max(0, 1 - frequency);
        alleleVariance += variance;
        weightedVariance += variance * effect;
    }

    /// <summary>The level of a rare beneficial allele of this effect, whose carriers are worth so many packets at the top level.</summary>
    public int LevelOf(double effect, double worth = 0)
    {
        // Smaller effects are commoner, so a coarser level gives as many packets of them.
        double rarity = effect >= DrivingEffect ? 1 : drivingShare / ShareAtLeast(model, effect);
        double wanted = fineness[^1] * Math.Min(rarity, packetsPerAllele / worth);
        int level = 0;
        while (level < TopLevel && fineness[level] < wanted)
            level++;
        return level;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(smoothedVariance);
        writer.Write(alleleVariance);
        writer.Write(weightedVariance);
        writer.Write(DrivingEffect);
        writer.WriteAll<double>(fineness);
    }

    public void Load(StateReader reader)
    {
        smoothedVariance = reader.ReadDouble();
        alleleVariance = reader.ReadDouble();
        weightedVariance = reader.ReadDouble();
        SetDrivingEffect(reader.ReadDouble());
        fineness = reader.ReadAll<double>();
    }

    private static double Coarsest(Model model) => Math.Max(30, 300 * model.Resolution);

    private static double ShareAtLeast(Model model, double effect) =>
        model.EffectShape is double shape ? SpecialFunctions.GammaUpperRegularized(shape, shape * effect) : 1;

    private void SetDrivingEffect(double effect)
    {
        DrivingEffect = effect;
        drivingShare = ShareAtLeast(model, effect);
    }
}
