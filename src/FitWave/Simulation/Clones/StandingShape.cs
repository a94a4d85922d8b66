using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>For forecasts: what is left of the standing variation at some age.</summary>
internal sealed class StandingShape
{
    // Individuals that carry so many minor alleles all differ, in any population.
    private const int AllDistinctFrom = 40;

    public StandingShape(Model model, double age)
    {
        if (model.StandingLoci == 0)
            return;
        double size = model.PopulationSize, first = FirstFrequency(model);

        // Alleles hinder each other, and the weak ones of a distribution linger, so a sweep ends at half its pace.
        double late = Math.Max(0, age - PeakAge(model));
        double frequency = 1 / (1 + ((1 - first) / first * Math.Exp(-model.Selection * (age - (late / 2)))));
        double minor = Math.Max(1e-300, Math.Min(frequency, 1 - frequency));
        double atFirst = model.StandingLoci * first * (1 - first);
        double limit = CloneShape.InterferenceLimit(model, supply: model.StandingLoci) / (model.Selection * model.Selection);
        Variance = Math.Min(model.StandingLoci * minor * (1 - minor), Math.Max(atFirst, limit));
        Genotypes = Combinations(model.StandingLoci, minor, model.EffectiveSize);

        // A founder's line is lost to drift, or falls behind as the mean rises.
        double founders = Combinations(model.StandingLoci, Math.Min(first, 1 - first), size);
        double lag = model.Selection * age * Math.Sqrt(atFirst);
        Founders = founders * Math.Exp(-lag * lag / 2) / (1 + (age * founders / (2 * model.EffectiveSize)));
    }

    /// <summary>The variance of fitness that it makes, in units of s².</summary>
    public double Variance { get; }

    /// <summary>The combinations of its alleles that the population can hold.</summary>
    public double Genotypes { get; } = 1;

    /// <summary>The first generation's genotypes that would be left without mating or mutation.</summary>
    public double Founders { get; }

    /// <summary>The age at which the alleles are most varied.</summary>
    public static double PeakAge(Model model) =>
        model.StandingLoci == 0 ? 0 : Math.Max(0, Math.Log((1 / FirstFrequency(model)) - 1)) / model.Selection;

    private static double FirstFrequency(Model model) => (double)model.StandingCopies / model.PopulationSize;

    // The distinct genotypes among so many individuals, summed over the number of minor alleles that they carry.
    private static double Combinations(int loci, double minor, double size)
    {
        if (loci * minor > AllDistinctFrom)
            return size;
        double distinct = 0, logKinds = 0, logSize = Math.Log(size);
        for (int carried = 0; carried <= Math.Min(loci, 4 * AllDistinctFrom); carried++)
        {
            double logCopies = logSize + (carried * Math.Log(minor)) + ((loci - carried) * Math.Log(1 - minor));
            distinct += Math.Exp(logKinds + Math.Min(0, logCopies));
            logKinds += Math.Log((loci - carried) / (carried + 1.0));
        }

        return Math.Max(1, distinct);
    }
}
