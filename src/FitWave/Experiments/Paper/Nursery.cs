using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>
/// Spends most of a large population's burn-in at a tenth of its size, and that one's likewise. The steady state does not depend on the
/// start, but the cost does: one large clone first piles up hundreds of times more established alleles than a steady wave holds.
/// </summary>
internal static class Nursery
{
    private const long LargestColdStart = 50_000;

    /// <summary>The generation at which measuring starts, the time in the nursery included.</summary>
    public static long BurnIn(Model model)
    {
        // ln(Ns)/s takes an allele from its establishment to half the population. A wave that has grown tenfold has only to widen.
        double s = model.Selection;
        return Parent(model) is { } parent
            ? BurnIn(parent) + (long)Math.Round(8 / s)
            : 100 * (long)Math.Ceiling(4 * Math.Log(model.PopulationSize * s) / s / 100);
    }

    /// <summary>The forecast time on one thread to reach a generation.</summary>
    public static double Seconds(Model model, long generation)
    {
        long nursed = Parent(model) is { } parent ? Math.Min(generation, BurnIn(parent)) : 0;
        return (nursed > 0 ? Seconds(Parent(model)!, nursed) : 0) + (Population.Forecast(model).SecondsPerGeneration * (generation - nursed));
    }

    /// <summary>Gives a new population the state of a smaller one at the end of its burn-in. It then grows to its size by itself.</summary>
    public static void Found(Population population, CancellationToken cancellation)
    {
        if (Parent(population.Model) is not { } model)
            return;
        using var state = new MemoryStream();
        using (var parent = Population.Create(model))
        {
            Found(parent, cancellation);
            for (long end = BurnIn(model); parent.Steps < end; parent.Step())
                cancellation.ThrowIfCancellationRequested();
            parent.Save(new BinaryWriter(state));
        }

        state.Position = 0;
        population.Load(new BinaryReader(state));
    }

    private static Model? Parent(Model model) =>
        model.PopulationSize > LargestColdStart ? model.With(Settings.PopulationSize, model.PopulationSize / 10) : null;
}
