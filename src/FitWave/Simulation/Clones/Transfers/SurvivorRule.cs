using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>
/// When the clone engine builds only the cells that leave a descendant after the next transfer. Results depend on these limits, and
/// the manual states them. Outside them the saving would be small or the approximation poor, so every cell is built.
/// </summary>
internal static class SurvivorRule
{
    private const double LeastDilution = 16, LeastBottleneck = 200, LeastMutations = 100;

    // Survivors that were drawn ahead mate one by one. With more of them than this, mating whole clones at once would save more.
    private const double MostGametesPerMutation = 8;

    // The errors are of the relative size of the rate of mutation. Diminishing returns add one in proportion to that rate, times the
    // share by which one mutation diminishes the next.
    private const double MostMutationRate = 0.05, MostCurvature = 1, MostCurvedRate = 0.005;

    // The mean of e^(aT) over gamma effects diverges where T times their scale reaches 1, and rests on rare mutants well before.
    private const double MostGainInCycle = 0.5;

    // The moments of the founders are corrected from those of the survivors, which must be many.
    private const double LeastSurvivingFounders = 1000, LeastFoundersPerSurvivor = 4;

    /// <summary>Whether the doomed mutants of a cycle are left out.</summary>
    /// <param name="biology">The biology.</param>
    /// <param name="cycle">The conditions of the cycle.</param>
    /// <param name="dilution">That of the transfer which follows it.</param>
    /// <param name="mating">The probability of mating after that transfer.</param>
    public static bool SparesMutants(Biology biology, Conditions cycle, double dilution, double mating)
    {
        double survivors = cycle.Size / dilution;
        double gain = cycle.Rates.Beneficial > 0 ? biology.Selection / Math.Min(1, biology.Beneficial.Shape ?? 1) : 0;
        double cost = cycle.Rates.Deleterious > 0 ? biology.Deleterious.Mean : 0;

        bool saves = Math.Min(dilution, cycle.Dilution ?? 1) >= LeastDilution
            && cycle.MutationSupply >= Math.Max(LeastMutations, mating * survivors / MostGametesPerMutation);
        return saves
            && biology is { Loci: null, Sites.Mutate: false }
            && Math.Min(survivors, cycle.Bottleneck) >= LeastBottleneck
            && cycle.CellRates.Total <= MostMutationRate
            && gain * cycle.StepLength <= MostGainInCycle
            && biology.DiminishingReturns * Math.Max(gain, cost) <= MostCurvature
            && biology.DiminishingReturns * ((gain * cycle.CellRates.Beneficial) + (cost * cycle.CellRates.Deleterious)) <= MostCurvedRate;
    }

    /// <summary>Whether the founders that the first transfer discards are left out.</summary>
    public static bool SparesFounders(Biology biology)
    {
        double size = biology.Timetable[0].Size;
        double dilution = biology.Timetable[1].Conditions.Dilution ?? 1;
        double rarer = Math.Min(biology.Standing.Copies, size - biology.Standing.Copies);
        double genotypes = Math.Min(Math.Pow(2, biology.Standing.Loci), biology.Standing.Loci * rarer);
        return biology.Ploidy == 1
            && biology.Sites.Count == biology.Standing.Loci
            && biology.Sites.Markers is null
            && dilution >= LeastDilution
            && size / dilution >= LeastSurvivingFounders
            && genotypes >= LeastFoundersPerSurvivor * size / dilution;
    }
}
