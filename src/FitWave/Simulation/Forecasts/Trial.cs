using System.Diagnostics;
using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Times the real engine and its observers for a moment. Only a forecast that the user has asked for may run one.</summary>
internal static class Trial
{
    /// <summary>The time that a forecast spends on trials.</summary>
    public const double Seconds = 1.2;

    // A population shows its usual cost within so many times 1/s generations.
    private const double SettlingTime = 30;

    // The runtime compiles the engine during a first run, which takes this share of the time.
    private const double WarmingShare = 0.3;

    // Packets were measured to take about this many times longer, from N = 1e8 to 1e12, than a smaller trial of them suggests.
    private const double HugePacketFactor = 3;

    private const double FewestBreeders = 1000, FewestStandingCopies = 2, MostAsPackets = 1e7, MostBytes = 500e6;

    /// <summary>The time that a population takes on this machine, over that which its cost gives; 1 if it could not be tried.</summary>
    /// <param name="cost">The population.</param>
    /// <param name="seconds">About the most time to spend.</param>
    /// <param name="repeating">For how long a short life is repeated, where a job has many of them.</param>
    public static double Correction(PopulationCost cost, double seconds = Seconds, double repeating = 0)
    {
        if (cost.Model.Phases.Vary)
            cost = CostliestPhase(cost);

        // Where a smaller population would save little, the time alone cuts the trial short.
        PopulationCost[] sizes = [.. Smaller(cost).Prepend(cost)];
        double generations = Math.Min(cost.BurnIn + cost.Length, SettlingTime / cost.Model.Selection);
        double affordable = Math.Max(seconds / generations, 2 * sizes[^1].SecondsPerGeneration);
        PopulationCost tried = sizes.FirstOrDefault(size => size.SecondsPerGeneration <= affordable && StartsCalmly(size), sizes[^1]);
        try
        {
            MeanOfLives(tried, WarmingShare * seconds, repeating);
            double measured = MeanOfLives(tried, (1 - WarmingShare) * seconds, repeating);
            measured *= StartsCalmly(cost) ? 1 : HugePacketFactor;
            return measured > 0 ? measured / (tried.SecondsPerGeneration * (tried.BurnIn + tried.Length)) : 1;
        }
        catch (Exception error) when (error is CannotComputeException or OperationCanceledException)
        {
            return 1;
        }
    }

    // A trial may end before the first change, so it is made under constant conditions.
    private static PopulationCost CostliestPhase(PopulationCost cost) =>
        cost.Model.Changes.Select(phase => phase.Model).Prepend(cost.Model.Unchanging)
            .Select(model => new PopulationCost(cost.Plan with { Model = model }, cost.BurnIn, cost.Length))
            .MaxBy(phase => phase.SecondsPerGeneration)!;

    // A huge clone first piles up alleles, each of which takes many packets, and a trial would see nothing else.
    private static bool StartsCalmly(PopulationCost cost) => cost.Engine != Engine.Packets || cost.Model.EffectiveSize <= MostAsPackets;

    /// <summary>Ever smaller populations. While Ub is small, they keep the supply of mutations, and so their variety.</summary>
    private static IEnumerable<PopulationCost> Smaller(PopulationCost cost)
    {
        Model model = new(MultipliedRates.WrittenOut(cost.Model.Values).With(Settings.Start, StartKind.Abrupt));
        double minor = FiniteSites.StartingFrequencies(model).Concat(model.StandingLoci > 0 ? [model.StandingFrequency] : [])
            .Select(frequency => Math.Min(frequency, 1 - frequency)).DefaultIfEmpty(1).Min();
        double least = Math.Max(FewestBreeders * (model.Dilution ?? 1), FewestStandingCopies / minor);
        while (model.PopulationSize / 2 >= least)
        {
            model = model.With(Settings.PopulationSize, model.PopulationSize / 2);
            if (model.BeneficialRate is double rate && rate * Math.Max(1, model.MutationFactor) < model.Selection / 20)
                model = model.With(Settings.BeneficialRate, 2 * rate);
            yield return new PopulationCost(cost.Plan with { Model = model, Start = StartKind.Abrupt }, cost.BurnIn, cost.Length);
        }
    }

    private static double MeanOfLives(PopulationCost cost, double seconds, double repeating)
    {
        // Another life is begun only if it is likely to end in time.
        var clock = new Clock(Math.Min(repeating, seconds / 2));
        List<double> lives = [];
        while (lives.Count == 0 || clock.HasTimeLeft())
            lives.Add(Life(cost, seconds));
        return lives.Average();
    }

    /// <summary>The seconds of the population's whole life, going by as much of it as fits in the time given.</summary>
    private static double Life(PopulationCost cost, double seconds)
    {
        Model model = cost.Model.With(Settings.Start, StartKind.Abrupt).Seeded();
        Plan plan = cost.Plan with { Model = model, Start = StartKind.Abrupt };
        var budget = new MemoryBudget((long)Math.Min(MostBytes, MemoryPolicy.RoomWithin(MemoryPolicy.Limit(model.MaxMemory).Bytes)));
        using var tooLong = new CancellationTokenSource(TimeSpan.FromSeconds(Seconds));
        var clock = new Clock();
        using Population population =
            EngineChoice.Create(plan, replicate: 0, budget, new Founding { Cancellation = tooLong.Token }, plan.Packets?.Fine);
        double total = clock.Seconds;

        // A young population is cheap, so the second half of the burn-in stands for all of it.
        Time(population, cost.BurnIn / 2, seconds / 2);
        total += 2 * Time(population, cost.BurnIn / 2, seconds / 6);
        new Recorder(plan, replicate: 0).Attach(population);
        return total + Time(population, cost.Length, Math.Max(seconds / 3, seconds - clock.Seconds));
    }

    /// <summary>The seconds of so many more generations, going by those that fit in the time given.</summary>
    private static double Time(Population population, double generations, double seconds)
    {
        var clock = new Clock(seconds);
        double first = population.Generation;
        while (population.Generation < first + generations && !population.IsExtinct && clock.HasTimeLeft())
            population.Step();
        return population.Generation > first ? clock.Seconds * generations / (population.Generation - first) : 0;
    }

    private sealed class Clock(double allowed = 0)
    {
        // On a busy machine, a trial may take so many times as long to get its share of a processor.
        private const double Patience = 5;

        private readonly TimeSpan processorAtStart = Environment.CpuUsage.TotalTime;
        private readonly Stopwatch wall = Stopwatch.StartNew();
        private double nextLook;

        /// <summary>Other programs lengthen the wall time, and other threads the processor's, so the less of the two counts.</summary>
        public double Seconds => Math.Min(wall.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - processorAtStart).TotalSeconds);

        public bool HasTimeLeft()
        {
            // The processor's time takes longer to read than the quickest steps.
            double now = wall.Elapsed.TotalSeconds;
            if (now >= nextLook)
                nextLook = Math.Min(now + allowed - Seconds, Patience * allowed);
            return now < nextLook;
        }
    }
}
