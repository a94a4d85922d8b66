using System.Runtime.CompilerServices;
using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>
/// How a cell of any fitness grows through the stages of one cycle. The model scales each stage to its size by the total weight that the
/// culture has reached. Here that total is its expectation, given the transferred cells, so it is known before any mutation is drawn.
/// </summary>
internal sealed class GrowthCurve(Biology biology)
{
    // A dilution is at most N, which is below 2^50.
    public const int MostStages = 52;

    // For each stage: the generations left after it, the log of the growth still ahead at the reference fitness, and the mean fitness.
    private readonly double[] timeLeft = new double[MostStages];
    private readonly double[] logAhead = new double[MostStages];
    private readonly double[] means = new double[MostStages];
    private double reference;

    // The effects of mutations in a cell of the reference fitness. They are not saved.
    private NewEffects beneficial, deleterious;

    /// <summary>The variance of fitness at the end of the cycle, in units of s². It is not saved.</summary>
    public double Variance { get; private set; }

    /// <summary>The mean fitness at the end of the cycle, in units of s. It is not saved.</summary>
    public double Mean { get; private set; }

    /// <summary>The mean fitness after a stage's growth and before its mutations, in units of s.</summary>
    public double MeanAt(int stage) => means[stage];

    /// <summary>The generations from the end of a stage to the end of the cycle.</summary>
    public double TimeLeft(int stage) => timeLeft[stage];

    /// <summary>The factor by which a cell grows from the end of a stage to the end of the cycle, unless it mutates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Ahead(int stage, double fitness) =>
        Math.Exp(logAhead[stage] + (timeLeft[stage] * biology.Selection * (fitness - reference)));

    /// <summary>Grows the transferred clones to the end of the cycle. Each then has the weight that it would reach without mutating.</summary>
    public void Trace(in ScheduledStep step, CloneSelection selection, double meanFitness)
    {
        double s = biology.Selection;
        reference = meanFitness;
        beneficial = NewEffects.Of(biology, biology.Beneficial, s * meanFitness);
        deleterious = NewEffects.Of(biology, biology.Deleterious, s * meanFitness);
        Cumulants mutants = default;
        for (int number = 1; number < step.Count; number++)
        {
            Stage stage = step[number];
            selection.Weigh(reference, stage.Length * s);
            means[number - 1] = selection.Mean + (mutants.Mean / s);
            mutants = OfMutations(step, number);
            double total = stage.Size * Math.Exp(-mutants.LogWeight);
            timeLeft[number] = step.Length - stage.Elapsed;
            logAhead[number - 1] = Math.Log(total / selection.Sums.Weight) + (stage.Length * s * (reference - selection.Reference));
            selection.Grow(total);
        }

        int last = step.Count - 1;
        selection.Weigh(reference, scale: 0);
        means[last] = selection.Mean + (mutants.Mean / s);
        logAhead[last] = 0;
        for (int number = last - 1; number > 0; number--)
            logAhead[number] += logAhead[number + 1];
        mutants = mutants.Plus(OfStage(step[last], generations: 0));
        Mean = selection.Mean + (mutants.Mean / s);
        Variance = selection.Sums.Variance + (mutants.Variance / (s * s));
    }

    public void Keep(StateStream state)
    {
        reference = state.Keep(reference);
        state.KeepInPlace(timeLeft.AsSpan());
        state.KeepInPlace(logAhead.AsSpan());
        state.KeepInPlace(means.AsSpan());
    }

    // Mutations at the rate u and t generations of selection add u·⟨e^(at) − 1⟩ to the log of the weight. Its derivatives in t are what
    // they add to the mean and the variance.
    private static Cumulants OfClass(double rate, NewEffects effects, double generations)
    {
        if (rate == 0)
            return default;
        (double effect, double? shape) = effects;
        double stretch = shape is null ? 1 : 1 / (1 - (effect * generations / shape.Value));
        double growth = shape is null ? Math.Exp(effect * generations) : Math.Pow(stretch, shape.Value);
        double mean = rate * growth * effect * stretch;
        return new(rate * (growth - 1), mean, mean * effect * stretch * (1 + (1 / shape ?? 0)));
    }

    // What the mutations of the earlier stages amount to after the growth of this one.
    private Cumulants OfMutations(in ScheduledStep step, int number)
    {
        double now = step[number].Elapsed;
        Cumulants sum = default;
        for (int earlier = 1; earlier < number; earlier++)
        {
            Stage stage = step[earlier];
            sum = sum.Plus(OfStage(stage, now - stage.Elapsed));
        }

        return sum;
    }

    private Cumulants OfStage(in Stage stage, double generations) =>
        OfClass(stage.Length * stage.Rates.Beneficial, beneficial, generations)
            .Plus(OfClass(stage.Length * stage.Rates.Deleterious, deleterious, generations));

    private readonly record struct Cumulants(double LogWeight, double Mean, double Variance)
    {
        public Cumulants Plus(Cumulants other) => new(LogWeight + other.LogWeight, Mean + other.Mean, Variance + other.Variance);
    }
}
