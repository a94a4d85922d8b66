using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

// Continuous time: the model behind the theory of Neher, Shraiman and Fisher (2010), section "Models". Each individual divides at
// rate max(0, 1 + x), where x = X − mean X, dies at rate Ñ/N, mutates at the total rate of mutation, and outcrosses at rate r.
internal sealed partial class ReferencePopulation
{
    /// <summary>Gillespie's method: wait for the next event of any kind, then choose its kind in proportion to the rates.</summary>
    private void UnitOfTime()
    {
        var tally = new FitnessTally(individuals.Sum(LogFitness), individuals.Max(LogFitness));
        double time = 0;
        while (individuals.Count > 0)
        {
            double size = individuals.Count;
            double mean = tally.Sum / size;
            double fastestDivision = 1 + tally.Ceiling - mean;
            double births = size * fastestDivision;
            double deaths = size * size / Cycle.Size;
            double mutations = size * TotalMutationRate;
            double matings = MatingRate();
            double total = births + deaths + mutations + matings;

            time += random.Exponential() / total;
            if (time >= 1)
                return;

            int i = random.NextIndex(individuals.Count);
            double which = random.NextDouble() * total;
            if (which < births)
                ProposeBirth(i, mean, fastestDivision, time, tally);
            else if (which < births + deaths)
                Die(i, tally);
            else if (which < births + deaths + mutations)
                MutateOne(i, mean, time, tally);
            else if (matings > 0)
                Outcross(i, tally);
        }
    }

    /// <summary>Pairs mate at the total rate rÑ/2; in the minimal model, at that rate for each site.</summary>
    private double MatingRate()
    {
        if (individuals.Count < 2)
            return 0;
        double pairs = Model.OutcrossingRate * individuals.Count / 2;
        return Model.Recombination == Recombination.Minimal ? pairs * sites.Count : pairs;
    }

    /// <summary>Births are proposed at the rate of the fittest, and accepted in proportion to the true rate.</summary>
    private void ProposeBirth(int i, double mean, double fastestDivision, double time, FitnessTally tally)
    {
        double logFitness = LogFitness(individuals[i]);
        if (random.NextDouble() * fastestDivision >= 1 + logFitness - mean)
            return;
        individuals[i] = AsParent(individuals[i], Generation - 1 + time);
        individuals.Add(individuals[i]);
        tally.Sum += logFitness;
    }

    private void Die(int i, FitnessTally tally)
    {
        tally.Sum -= LogFitness(individuals[i]);
        individuals[i] = individuals[^1];
        individuals.RemoveAt(individuals.Count - 1);
    }

    private void MutateOne(int i, double mean, double time, FitnessTally tally)
    {
        double before = LogFitness(individuals[i]);
        Mutate(i, DrawKind(), origin: Generation - 1 + time, background: before - mean);
        tally.Replace(before, LogFitness(individuals[i]));
    }

    private void Outcross(int i, FitnessTally tally)
    {
        int partner = (i + 1 + random.NextIndex(individuals.Count - 1)) % individuals.Count;
        double ownBefore = LogFitness(individuals[i]);
        double partnerBefore = LogFitness(individuals[partner]);
        if (Model.Recombination == Recombination.Minimal)
        {
            Site site = sites[random.NextIndex(sites.Count)];
            ReferenceMating.SwapSite(individuals, i, partner, site);
        }
        else
        {
            mating.Cross(individuals, i, partner, ref random);
        }

        tally.Replace(ownBefore, LogFitness(individuals[i]));
        tally.Replace(partnerBefore, LogFitness(individuals[partner]));
    }

    /// <summary>What the rates need of all the individuals' log fitness, kept up to date from event to event.</summary>
    private sealed class FitnessTally(double sum, double ceiling)
    {
        public double Sum { get; set; } = sum;

        /// <summary>No individual is fitter than this.</summary>
        public double Ceiling { get; private set; } = ceiling;

        public void Replace(double before, double after)
        {
            Sum = Sum + after - before;
            Ceiling = Math.Max(Ceiling, after);
        }
    }
}
