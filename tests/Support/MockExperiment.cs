using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.TestSupport;

/// <summary>Data from a known model, for a fit to recover.</summary>
internal static class MockExperiment
{
    public static double[] Every(int interval, int last) => [.. Enumerable.Range(0, (last / interval) + 1).Select(i => (double)i * interval)];

    /// <summary>One noisy measurement of each population at each generation. The model needs a seed.</summary>
    public static List<FitnessMeasurement> Run(Model model, int populations, double[] generations, double noise, int assays = 1)
    {
        double[][] trajectories = new TrajectorySampler(model.FromTheStart(), generations).Run(populations, new Batch(model.Values));
        var random = new RandomStream((ulong)model.Seed!.Value, -7);
        var data = new List<FitnessMeasurement>();
        foreach ((int p, double[] trajectory) in trajectories.Index())
        {
            for (int i = 0; i < generations.Length * assays; i++)
                data.Add(new("P" + Format.Exact(p + 1), generations[i / assays], trajectory[i / assays] + (noise * random.Normal())));
        }

        return data;
    }

    /// <summary>
    /// A treatment from whose every population one clone is sequenced at the end. It is a real genome of the clone engine, so the
    /// counts owe nothing to the way that a fit predicts them. Neutral mutations along one line of descent are Poisson,
    /// at the rate given times the model's mutation_factor.
    /// </summary>
    public static TreatmentData Sequenced(string name, Model model, int populations, double[] generations, double noise, double passengerRate)
    {
        var random = new RandomStream((ulong)model.Seed!.Value, -7);
        var data = new List<FitnessMeasurement>();
        var counts = new List<MutationCount>();
        for (int p = 0; p < populations; p++)
        {
            string label = name + Format.Exact(p + 1);
            using Population population = Population.Create(model.With(Settings.Engine, Engine.Clones).With(Settings.Threads, 1), p);
            var sequencer = new Sequencer(population);
            foreach (double generation in generations)
            {
                while (population.Generation < generation)
                    population.Step();
                data.Add(new(label, generation, population.MeanLogFitness + (noise * random.Normal())));
            }

            (double beneficial, double harmful) = sequencer.Sample(1)[0];
            double passengers = random.Poisson(model.Ploidy * model.MutationFactor * passengerRate * generations[^1]);
            counts.Add(new(label, generations[^1], beneficial + harmful + passengers));
        }

        return new TreatmentData(name, data) { MutationCounts = counts };
    }

    /// <summary>The settings that a fit is given: the model's, without Ub and s, and with a seed of their own.</summary>
    public static SettingValues Known(Model model, long seed) =>
        model.Values.Without(Settings.BeneficialRate).Without(Settings.Selection).With(Settings.Seed, seed);

    public static string Csv(IEnumerable<FitnessMeasurement> data) =>
        "population,generation,log_fitness\n" + string.Concat(data.Select(m => $"{m.Population},{Format.Exact(m.Generation)},{Format.Exact(m.LogFitness)}\n"));
}
