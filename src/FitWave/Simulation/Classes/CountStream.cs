using System.Runtime.CompilerServices;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// Exact Poisson and binomial draws, for long runs of counts that are nearly all 0. Small means are laid end to end
/// along one Poisson process of unit rate, so that a count of 0 costs a subtraction. Moderate Poisson means are split into
/// a whole number, some sixteenths and a small rest, and the first two are drawn from tables.
/// </summary>
internal struct CountStream
{
    public RandomStream Random;
    private const double SmallMean = 0.5;
    private const int TabulatedBelow = 128, Parts = 16;
    private static readonly StepSampler[] Wholes = Tabulate(TabulatedBelow, 1), Fractions = Tabulate(Parts, 1.0 / Parts);

    // The distance to the next event of the process.
    private double gap;

    public CountStream(RandomStream random)
    {
        Random = random;
        gap = Random.Exponential();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Poisson(double mean) => mean >= 1.0 / Parts ? LargerPoisson(mean) : (gap -= mean) >= 0 ? 0 : EventsPassed();

    /// <summary>The number of successes in a whole number of trials.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Binomial(double trials, in Chance chance)
    {
        double length = trials * chance.Hazard;
        return length >= SmallMean ? Random.Binomial((long)trials, chance.Probability) : (gap -= length) >= 0 ? 0 : TrialsHit(chance.Hazard);
    }

    private static StepSampler[] Tabulate(int count, double step) =>
        [.. Enumerable.Range(0, count).Select(i => new StepSampler(EffectLattice.Hits(i * step, populationSize: 1e6)))];

    private double LargerPoisson(double mean)
    {
        if (mean >= TabulatedBelow)
            return Random.Poisson(mean);
        int parts = double.ConvertToIntegerNative<int>(mean * Parts);
        ulong bits = Random.NextBits();
        int count = Wholes[(uint)parts / Parts].Draw(bits, ref Random) + Fractions[(uint)parts % Parts].Draw(bits >> 32, ref Random);
        return (gap -= mean - (parts * (1.0 / Parts))) >= 0 ? count : count + EventsPassed();
    }

    private double EventsPassed()
    {
        double count = 0;
        for (; gap < 0; count++)
            gap += Random.Exponential();
        return count;
    }

    // A trial is a stretch of the process, and succeeds if it holds an event; the rest of that stretch is then skipped.
    private double TrialsHit(double hazard)
    {
        double count = 0;
        for (; gap < 0; count++)
            gap = Random.Exponential() - (Math.Floor(-gap / hazard) * hazard);
        return count;
    }
}

/// <summary>The probability of success in one trial.</summary>
internal readonly struct Chance(double probability)
{
    public double Probability { get; } = probability;

    /// <summary>−ln(1 − p), kept finite.</summary>
    public double Hazard { get; } = probability < 1 ? -Precise.Log1P(-probability) : 1000;
}
