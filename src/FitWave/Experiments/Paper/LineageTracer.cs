using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>
/// Finds a mutation that fixes and one that struggles and dies, for the paper's figure 1. Fates are known only afterwards,
/// so the same seeded run is made twice: once to choose the two, and once to follow their carriers.
/// </summary>
internal static class LineageTracer
{
    private const int LeastStruggle = 100, GenerationsShown = 200;

    public static IReadOnlyList<LineageHistory> Trace(long seed, CancellationToken cancellation)
    {
        Model model = Model.Create(10_000, 0.01, 0.03, 0.005).With(Settings.Seed, seed).With(Settings.Threads, 1);
        (MutationFate Fate, List<LineageMoment> Moments)[] chosen = [.. Choose(model, cancellation).Select(fate => (fate, new List<LineageMoment>()))];
        double[] zeros = new double[chosen.Length];
        using Population population = Start(model);
        while (population.Generation < chosen.Max(one => one.Fate.Mutation.Origin) + GenerationsShown)
        {
            cancellation.ThrowIfCancellationRequested();
            population.Step();
            foreach ((int i, (MutationFate fate, List<LineageMoment> moments)) in chosen.Index())
            {
                int age = (int)(population.Generation - fate.Mutation.Origin);
                if (age is < 0 or > GenerationsShown || population.Generation >= fate.Generation)
                    continue;
                zeros[i] = age == 0 ? population.MeanLogFitness : zeros[i];
                moments.Add(new(
                    age, population.MeanLogFitness - zeros[i], Math.Sqrt(population.FitnessVariance),
                    Classes(population.GetFitnessGroups(), model.Selection, zeros[i]), Classes(population.GetCarriers(fate.Mutation.Id), model.Selection, zeros[i])));
            }
        }

        return [.. chosen.Select(one => new LineageHistory(model, one.Fate, one.Moments))];
    }

    private static MutationFate[] Choose(Model model, CancellationToken cancellation)
    {
        using Population population = Start(model);
        long burnIn = new GradualStart(model).Settled;
        MutationFate? winner = null, loser = null;
        while (winner is null || loser is null)
        {
            cancellation.ThrowIfCancellationRequested();
            population.Step();
            foreach (MutationFate fate in population.NewFates.Where(fate => fate.Mutation.Origin > burnIn))
            {
                if (fate.Fixed)
                    winner ??= fate;
                else if (fate.Generation - fate.Mutation.Origin >= LeastStruggle)
                    loser ??= fate;
            }
        }

        return [winner.Value, loser.Value];
    }

    private static Population Start(Model model)
    {
        var population = Population.Create(model);
        population.AddObserver(new MutationKeeper());
        return population;
    }

    private static FitnessGroup[] Classes(IEnumerable<FitnessGroup> groups, double s, double zero) =>
    [
        .. groups.GroupBy(group => Math.Round(group.LogFitness / s), group => group.Count).OrderBy(same => same.Key)
            .Select(same => new FitnessGroup((same.Key * s) - zero, same.Sum())),
    ];

    /// <summary>Only makes the population keep its mutations' fates.</summary>
    private sealed class MutationKeeper : IObserver
    {
        public bool NeedsMutations => true;

        public void Observe(Population population)
        {
        }
    }
}
