using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>
/// The time scales of a model, and the lengths of run that follow from them. Lengths are in steps, and depend on
/// the model alone, never on a clock, so that a seed fixes the result.
/// </summary>
internal sealed class RunPlan
{
    /// <summary>The most generations that a replicate burns in, and then measures, unless the user asks for more.</summary>
    public const double MostGenerations = 2e7;

    private readonly long period;

    public RunPlan(Model model)
    {
        Model = model;
        GenerationsPerStep = new LifeCycle(model).GenerationsPerStep;
        double size = model.EffectiveSize;
        double s = model.Selection, loss = model.DeleteriousSelection;
        HasBeneficialMutations = model.Loci is not null || model.BeneficialRate > 0;
        bool sweeps = HasBeneficialMutations || model.StandingLoci > 0;
        HasSteadyState = (HasBeneficialMutations || model.DeleteriousRate > 0) && !(sweeps && model.DiminishingReturns > 0);
        long pulse = model.OutcrossingRate > 0 ? model.SexEvery : 1;
        period = model.Dilution is null && pulse <= MostGenerations ? pulse : 1;

        // A mutation needs ln(2Ns)/s generations to become common; that tends to the neutral 2N as s falls.
        double sweep = sweeps ? Numerics.Precise.Log1P(2 * size * s) / s : 0;
        double balance = model.DeleteriousRate > 0 ? Math.Min(2 * size, (1 + Math.Log(1 + (model.DeleteriousRate / loss))) / loss) : 0;
        TimeScale = new[] { sweep, balance, pulse, 4 * GenerationsPerStep }.Max();
        Wait = model.Loci is int loci ? 3 * sweep / loci : model.BeneficialRate is > 0 and double rate ? 1 / (rate * (1 + (2 * size * s))) : 0;

        // A little below the share of each replicate, since their errors are pooled with unequal weights.
        Precision = model.Replicates == 1 ? model.Precision : 0.9 * model.Precision * Math.Sqrt(model.Replicates);
        BurnIn = model.BurnIn is long burnIn ? Steps(burnIn) : HasSteadyState ? null : 0;
        Length = model.Generations is long length ? Steps(length) : HasSteadyState ? null : Steps(sweeps ? RoundUp(10 * TimeScale) : 1000);
        (LeastBurnIn, MostBurnIn) = (Capped(5 * TimeScale), Capped(60 * TimeScale));
        LeastLength = Capped(Math.Max(16 * TimeScale, 30 * Wait / model.Replicates));
        MostLength = Capped(Math.Max(4 * GenerationsPerStep * LeastLength, ((4 * Wait) + TimeScale) / (Precision * Precision)));
    }

    public Model Model { get; }

    public double GenerationsPerStep { get; }

    public bool HasBeneficialMutations { get; }

    /// <summary>Whether the rate of adaptation settles to a constant, so that there is something to wait for.</summary>
    public bool HasSteadyState { get; }

    /// <summary>Generations over which the population remembers its past (τ).</summary>
    public double TimeScale { get; }

    /// <summary>Generations between the fixations of beneficial mutations, if they did not interfere.</summary>
    public double Wait { get; }

    /// <summary>The relative standard error that each replicate aims for.</summary>
    public double Precision { get; }

    /// <summary>The burn-in, or null if it is found by watching the wave.</summary>
    public long? BurnIn { get; }

    /// <summary>The length measured, or null if the precision decides it.</summary>
    public long? Length { get; }

    public long LeastBurnIn { get; }

    public long MostBurnIn { get; }

    public long LeastLength { get; }

    public long MostLength { get; }

    /// <summary>A guess at the length measured, for forecasts only.</summary>
    public long ExpectedLength
    {
        get
        {
            // Sweeps are a Poisson process while they are rare; interference leaves a floor, which sex lowers.
            double scatter = (Model.EffectShape is double shape ? 1 + (1 / (1 + shape)) : 1)
                * (Wait + (0.15 / (Model.Selection + (2 * Model.OutcrossingRate / Model.SexEvery))));
            return Length ?? Math.Clamp(Capped(1.4 * scatter / (Precision * Precision)), LeastLength, MostLength);
        }
    }

    public long ExpectedSteps => (BurnIn ?? LeastBurnIn) + ExpectedLength;

    /// <summary>The fewest steps that span this many generations.</summary>
    public long Steps(double generations) => (long)Math.Min(1e17, Math.Ceiling(generations / GenerationsPerStep * (1 - 1e-14)));

    /// <summary>Rounds a length up to whole periods of pulsed sex, so that no phase of the period is favoured.</summary>
    public long WholePeriods(double steps) => (long)Math.Ceiling(steps / period) * period;

    // To one significant digit, since this length is only a convention.
    private static double RoundUp(double generations)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(generations)));
        return Math.Min(1e5, Math.Ceiling(generations / unit) * unit);
    }

    private long Capped(double generations) => WholePeriods(Steps(Math.Min(generations, MostGenerations)));
}
