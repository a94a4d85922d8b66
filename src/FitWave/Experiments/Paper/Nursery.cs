using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>
/// The burn-in of a point. A large population starts small and grows to its size. The steady state does not depend on the start,
/// but the cost does: one large clone first piles up hundreds of times more established alleles than a steady wave holds.
/// </summary>
internal sealed class Nursery
{
    private const long LargestColdStart = 50_000;

    // In units of 1/s. After a sudden growth v overshoots and rings, with a period of about 10/s; growth that lasts as long cancels most of that.
    private const double TenfoldTime = 8;
    private readonly Model model;
    private readonly long firstSize, growthStart, growthEnd;

    public Nursery(Model model)
    {
        (this.model, firstSize) = (model, model.PopulationSize);
        int decades = 0;
        for (; firstSize > LargestColdStart; firstSize /= 10)
            decades++;

        // ln(Ns)/s takes an allele from its establishment to half the population.
        double s = model.Selection;
        growthStart = 100 * (long)Math.Ceiling(4 * Math.Log(firstSize * s) / s / 100);
        growthEnd = growthStart + (long)Math.Round(decades * TenfoldTime / s);
        BurnIn = growthEnd + (decades > 0 ? (long)Math.Round(SettlingTime(model) / s) : 0);
    }

    /// <summary>The generation at which measuring starts.</summary>
    public long BurnIn { get; }

    /// <summary>The expected size in a generation, or null once the population has its full size.</summary>
    public double? SizeAt(long generation) => generation > growthEnd || growthEnd == growthStart ? null : Math.Round(
        firstSize * Math.Pow((double)model.PopulationSize / firstSize, Math.Max(0, (double)(generation - growthStart) / (growthEnd - growthStart))));

    /// <summary>The forecast time on one thread to reach a generation, taking the cost of each to be proportional to its size.</summary>
    public double Seconds(long generation)
    {
        double size = model.PopulationSize, reached = SizeAt(generation) ?? size;
        double individuals = (firstSize * Math.Min(generation, growthStart)) + ((reached - firstSize) * TenfoldTime / (model.Selection * Math.Log(10)))
            + (size * Math.Max(0, generation - growthEnd));
        return Population.Forecast(model).SecondsPerGeneration * individuals / size;
    }

    /// <summary>
    /// In units of 1/s. Strong interference ties v to the present size. Where sweeps are nearly independent, v instead follows
    /// the size of a sweep's time ago, so the sweeps that began in the smaller population must end first.
    /// </summary>
    private static double SettlingTime(Model model)
    {
        double s = model.Selection, r = model.OutcrossingRate;
        double independent = 2 * s * s * model.PopulationSize * (model.BeneficialRate ?? 0), limited = r * Math.Min(r, s * model.Map?.Morgans ?? r);
        return independent > 10 * limited ? 2 : 1.5 * Math.Log(model.PopulationSize * s);
    }
}
