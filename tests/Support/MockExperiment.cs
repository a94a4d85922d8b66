using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.TestSupport;

/// <summary>Data from a known model, for a fit to recover.</summary>
internal static class MockExperiment
{
    public static double[] Every(int interval, int last) => [.. Enumerable.Range(0, (last / interval) + 1).Select(i => (double)i * interval)];

    /// <summary>One noisy measurement of each population at each generation. The model needs a seed.</summary>
    public static List<FitnessMeasurement> Run(Model model, int populations, double[] generations, double noise, int assays = 1)
    {
        double[][] trajectories = new TrajectorySampler(model, generations).Run(populations, new Batch(model.Values));
        var random = new RandomStream((ulong)model.Seed!.Value, -7);
        var data = new List<FitnessMeasurement>();
        foreach ((int p, double[] trajectory) in trajectories.Index())
        {
            for (int i = 0; i < generations.Length * assays; i++)
                data.Add(new("P" + Format.Exact(p + 1), generations[i / assays], trajectory[i / assays] + (noise * random.Normal())));
        }

        return data;
    }

    /// <summary>The settings that a fit is given: the model's, without Ub and s, and with a seed of their own.</summary>
    public static SettingValues Known(Model model, long seed) =>
        model.Values.Without(Settings.BeneficialRate).Without(Settings.Selection).With(Settings.Seed, seed);

    public static string Csv(IEnumerable<FitnessMeasurement> data) =>
        "population,generation,log_fitness\n" + string.Concat(data.Select(m => $"{m.Population},{Format.Exact(m.Generation)},{Format.Exact(m.LogFitness)}\n"));
}
