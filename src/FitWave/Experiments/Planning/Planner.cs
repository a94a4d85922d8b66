using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>Plans an experiment that compares two treatments, by simulating both from the start.</summary>
public static class Planner
{
    private const double NinetyFive = 1.96;

    /// <summary>The expected difference in fitness, and the number of populations with which Welch's t-test detects it.</summary>
    /// <param name="first">One treatment. Its seed, threads and memory limit serve for both.</param>
    /// <param name="second">The other treatment.</param>
    /// <param name="options">The design of the experiment.</param>
    /// <param name="progress">Told the number of populations simulated so far, and the total.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">An option is out of range.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public static ExperimentPlan Compare(Model first, Model second, PlanOptions options, Action<int, int>? progress = null, CancellationToken cancellation = default)
    {
        options.Validate();
        first = first.Seeded();
        long seed = first.Seed!.Value;
        Model[] models = [first, second.With(Settings.Seed, seed)];
        Model[] streams = [.. models.Select((model, arm) => TrajectorySampler.Reseed(model, seed, arm))];

        // The treatments alternate, so that progress is even and a model that cannot run fails at once.
        int n = options.Simulations, done = 0;
        double[] generations = [.. TrajectorySampler.Evenly(options.Generation)];
        double[][] all = TrajectorySampler.Run(
            [.. Enumerable.Range(0, 2 * n).Select(i => (streams[i % 2], i / 2))], generations, () => progress?.Invoke(++done, 2 * n), cancellation);
        double[][][] arms = [.. models.Select((_, arm) => all.Where((_, i) => i % 2 == arm).ToArray())];
        double[][] ends = [.. arms.Select(arm => arm.Select(x => x[^1]).ToArray())];
        Treatment[] treatments =
            [.. models.Select((model, arm) => new Treatment(model, TrajectorySampler.Summarise(generations, arms[arm]), Math.Sqrt(Statistics.Of(ends[arm]).Variance / n)))];
        return Plan(ends[0], ends[1], options) with { First = treatments[0], Second = treatments[1] };
    }

    /// <summary>The part of a plan that follows from the final fitness of the simulated populations.</summary>
    internal static ExperimentPlan Plan(double[] first, double[] second, PlanOptions options)
    {
        Statistics a = Statistics.Of(first), b = Statistics.Of(second);
        double noise = (options.Noise * options.Noise / options.Assays) + 1e-30, variance = a.Variance + b.Variance + (2 * noise);
        double difference = b.Mean - a.Mean, error = Math.Sqrt((a.Variance / first.Length) + (b.Variance / second.Length));
        var test = new WelchPower(Math.Abs(difference) / Math.Sqrt(variance), (a.Variance + noise) / variance, options.Significance);

        // The error of the effect size, from each population's influence on the means and on the variances.
        double Influence(double[] values, double mean, int sign) => Statistics.Of(values.Select(x =>
            (sign * (x - mean)) - (difference * (x - mean) * (x - mean) / (2 * variance)))).Variance / (variance * values.Length);
        double margin = NinetyFive * Math.Sqrt(Influence(first, a.Mean, -1) + Influence(second, b.Mean, 1));
        int? Needed(double effectSize) => (test with { EffectSize = Math.Max(0, effectSize) }).ReplicatesFor(options.Power);

        bool resolved = Math.Abs(difference) > NinetyFive * error;
        int? needed = resolved ? Needed(test.EffectSize) : null, fewest = Needed(test.EffectSize + margin);
        double longest = Math.Clamp(3.0 * (needed ?? fewest ?? WelchPower.MostReplicates), 12, WelchPower.MostReplicates);
        IEnumerable<int> sizes = Enumerable.Range(0, 41).Select(i => (int)Math.Round(2 * Math.Pow(longest / 2, i / 40.0))).Append(needed ?? 2).Distinct().Order();
        var plan = new ExperimentPlan
        {
            Options = options,
            Difference = difference,
            DifferenceError = error,
            Replicates = needed,
            FewestReplicates = fewest,
            MostReplicates = resolved ? Needed(test.EffectSize - margin) : null,
            PowerCurve = [.. sizes.Select(size => (size, test.At(size)))],
        };
        return plan with { Warnings = [.. Warnings(plan, resolved, Math.Max(Skew(first, a, variance), Skew(second, b, variance)))] };
    }

    private static double Skew(double[] values, Statistics moments, double variance) =>
        Math.Abs(values.Average(x => Math.Pow(x - moments.Mean, 3))) / Math.Pow(variance, 1.5);

    private static IEnumerable<string> Warnings(ExperimentPlan plan, bool resolved, double skew)
    {
        if (!resolved)
        {
            yield return "The simulations cannot tell the two models apart, so the number of populations needed is not determined. " +
                "Measure at a later generation, or raise --simulations.";
        }
        else if (plan.Replicates is null)
        {
            yield return "More than a million populations would be needed. Measure at a later generation, or with less noise.";
        }
        else if (plan.MostReplicates is not int most || most > (2 * plan.FewestReplicates) + 2)
        {
            yield return "The number of populations needed is known only roughly, because the difference is small beside the simulations' own error. Raise --simulations.";
        }

        if (skew > 1 && plan.Replicates < 30)
            yield return "Final fitness is strongly skewed between populations, as when sweeps are rare. The power assumes a normal spread, so allow a margin.";
        if (plan.Options.Noise == 0)
            yield return "No measurement error is allowed for. Give the standard deviation of one assay with --noise.";
    }
}
