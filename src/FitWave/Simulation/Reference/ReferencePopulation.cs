using System.Runtime.InteropServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// The reference engine: a list of individuals, and the model's steps in the model's order. It is the specification of the other engines.
/// This file holds the life cycles; ReferencePopulation.State.cs reads, saves and loads the state.
/// </summary>
internal sealed partial class ReferencePopulation : Population
{
    private readonly ReferenceMating mating;
    private readonly List<Site> sites = [];
    private List<Individual> individuals = [];
    private RandomStream random;
    private double fixedEffects;
    private long nextId, fixations;

    public ReferencePopulation(Model model, int replicate, MemoryBudget budget)
        : base(model, replicate, budget)
    {
        mating = new ReferenceMating(model);
        random = new RandomStream(Key);
        Account(Forecast(model).LeastMemoryBytes);
        individuals = model.Dilution is not null && model.StandingLoci == 0 ? [new(new Genome([], 0), Size)] : Founders();
        Census();
    }

    private double TotalMutationRate => (Model.BeneficialRate ?? 0) + Model.DeleteriousRate + Model.NeutralRate;

    private protected override void Advance()
    {
        random = new RandomStream(Key, Steps);
        if (Model.Time == TimeModel.Continuous)
            UnitOfTime();
        else if (Model.Dilution is double dilution)
            TransferCycle(dilution);
        else
            DiscreteGeneration();
        Census();
        if (Model.Loci is int loci && !IsExtinct)
        {
            MutateAtRandom(loci - sites.Count(site => site.Mutation.Kind == MutationKind.Beneficial), () => MutationKind.Beneficial);
            Census();
        }
    }

    private void DiscreteGeneration()
    {
        double[] fitness = RelativeFitness(1);
        double scale = Cycle.ExpectedGametes(Steps, individuals.Count) / fitness.Sum();
        Reproduce(i => scale * fitness[i]);
        mating.Mate(individuals, sites, Cycle.MatingProbability(Steps), ref random);
        MutateAtRandom(random.Poisson(individuals.Count * TotalMutationRate), DrawKind);
    }

    /// <summary>The mutations arise at once, so none is part of another's background.</summary>
    private void MutateAtRandom(long count, Func<MutationKind> kind)
    {
        if (count == 0)
            return;
        double[] before = [.. individuals.Select(LogFitness)];
        double mean = before.Average();
        for (; count > 0; count--)
        {
            int i = random.NextIndex(individuals.Count);
            Mutate(i, kind(), Generation, before[i] - mean);
        }
    }

    /// <summary>Gillespie's method. Births are proposed at the rate of the fittest, and accepted in proportion to the true rate.</summary>
    private void UnitOfTime()
    {
        double sum = individuals.Sum(LogFitness), best = individuals.Max(LogFitness);
        bool minimal = Model.Recombination == Recombination.Minimal;
        for (double time = 0; individuals.Count > 0;)
        {
            double n = individuals.Count, mean = sum / n, fastest = 1 + best - mean;
            double births = n * fastest, deaths = n * n / Model.PopulationSize, mutations = n * TotalMutationRate;
            double matings = n < 2 ? 0 : Model.OutcrossingRate * n / 2 * (minimal ? sites.Count : 1);
            double total = births + deaths + mutations + matings;
            if ((time += random.Exponential() / total) >= 1)
                return;
            int i = random.NextIndex(individuals.Count);
            double x = LogFitness(individuals[i]), which = random.NextDouble() * total;
            if ((which -= births) < 0)
            {
                if (random.NextDouble() * fastest >= 1 + x - mean)
                    continue;
                individuals.Add(individuals[i]);
                sum += x;
            }
            else if ((which -= deaths) < 0)
            {
                individuals[i] = individuals[^1];
                individuals.RemoveAt(individuals.Count - 1);
                sum -= x;
            }
            else if (which < mutations)
            {
                Mutate(i, DrawKind(), Generation - 1 + time, x - mean);
                Changed(i, x);
            }
            else if (matings > 0)
            {
                int j = (i + 1 + random.NextIndex(individuals.Count - 1)) % individuals.Count;
                double partner = LogFitness(individuals[j]);
                if (minimal)
                    ReferenceMating.SwapSite(individuals, i, j, sites[random.NextIndex(sites.Count)]);
                else
                    mating.Cross(individuals, i, j, ref random);
                Changed(i, x);
                Changed(j, partner);
            }
        }

        void Changed(int i, double before)
        {
            double after = LogFitness(individuals[i]);
            (sum, best) = (sum + after - before, Math.Max(best, after));
        }
    }

    private void TransferCycle(double dilution)
    {
        Reproduce(i => individuals[i].Weight / dilution);
        mating.Mate(individuals, sites, Cycle.MatingProbability(Steps), ref random);
        individuals = [.. Clones()];
        if (individuals.Count == 0)
            return;
        foreach (GrowthStage stage in Cycle.Growth)
        {
            double[] grown = [.. RelativeFitness(stage.Length).Zip(individuals, (fitness, one) => fitness * one.Weight)];
            double scale = stage.Total / grown.Sum();
            individuals = [.. individuals.Zip(grown, (one, weight) => one with { Weight = scale * weight })];
            MutateCells(stage);
        }
    }

    /// <summary>A genotype of weight n counts as max(1, ⌊n⌋) cells. A cell that is hit, once or more, splits off with weight min(1, n).</summary>
    private void MutateCells(GrowthStage stage)
    {
        double mean = Mean(LogFitness), origin = Generation - Cycle.GenerationsPerStep + stage.End;
        for (int i = individuals.Count - 1; i >= 0; i--)
        {
            (Genome genome, double weight) = individuals[i];
            Dictionary<long, int>? mutants = null;
            for (long left = random.Poisson(stage.Length * TotalMutationRate * weight); left > 0; left--)
            {
                long cell = random.NextIndex(Math.Max(1, (long)weight));
                if ((mutants ??= []).TryAdd(cell, individuals.Count))
                    individuals.Add(new(genome, Math.Min(1, weight)));
                Mutate(mutants[cell], DrawKind(), origin, LogFitness(individuals[i]) - mean);
            }

            individuals[i] = new(genome, weight - ((mutants?.Count ?? 0) * Math.Min(1, weight)));
        }

        individuals.RemoveAll(one => one.Weight <= 0);
    }

    /// <summary>Replaces each individual by a Poisson number of copies.</summary>
    private void Reproduce(Func<int, double> meanOffspring)
    {
        List<Individual> offspring = new(individuals.Count);
        for (int i = 0; i < individuals.Count; i++)
        {
            for (long left = random.Poisson(meanOffspring(i)); left > 0; left--)
                offspring.Add(new(individuals[i].Genome));
        }

        individuals = offspring;
    }

    private MutationKind DrawKind()
    {
        double which = (random.NextDouble() * TotalMutationRate) - (Model.BeneficialRate ?? 0);
        return which < 0 ? MutationKind.Beneficial : which < Model.DeleteriousRate ? MutationKind.Deleterious : MutationKind.Neutral;
    }

    private void Mutate(int i, MutationKind kind, double origin, double background)
    {
        Site site = NewSite(kind, origin, background);
        individuals[i] = individuals[i] with { Genome = individuals[i].Genome.With(site) };
        BeneficialMutations += kind == MutationKind.Beneficial ? 1 : 0;
        if (RecordsMutations)
            Arisen.Add(site.Mutation);
    }

    private Site NewSite(MutationKind kind, double origin, double background)
    {
        double effect = kind switch
        {
            MutationKind.Beneficial => Model.Selection * Model.DrawRelativeEffect(ref random),
            MutationKind.Deleterious => -Model.DeleteriousSelection,
            _ => 0,
        };
        sites.Add(new Site(new Mutation(nextId++, kind, effect, origin, background, random.NextDouble()), Model.Map));
        return sites[^1];
    }

    /// <summary>N individuals, with each standing allele in a random choice of them.</summary>
    private List<Individual> Founders()
    {
        List<Individual> founders = [.. Enumerable.Repeat(new Individual(new Genome([], 0)), (int)Size)];
        for (int allele = 0; allele < Model.StandingLoci; allele++)
        {
            Site site = NewSite(MutationKind.Beneficial, 0, 0);
            ReferenceMating.DrawToFront(CollectionsMarshal.AsSpan(founders), (int)Model.StandingCopies, ref random);
            for (int i = 0; i < Model.StandingCopies; i++)
                founders[i] = new(founders[i].Genome.With(site));
        }

        return founders;
    }

    private double LogFitness(Individual one) => Model.LogFitness(fixedEffects + one.Genome.SumOfEffects) + one.Genome.Epistasis;

    /// <summary>e^(fX) for each individual, relative to the fittest so that it cannot overflow.</summary>
    private double[] RelativeFitness(double generations)
    {
        double best = individuals.Max(LogFitness);
        return [.. individuals.Select(one => Math.Exp(generations * (LogFitness(one) - best)))];
    }

    private double Mean(Func<Individual, double> value) => individuals.Sum(one => one.Weight * value(one)) / individuals.Sum(one => one.Weight);
}
