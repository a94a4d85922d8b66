using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// Continuous time, event by event. Births are proposed at the rate of the fittest individual and accepted in proportion to fitness,
/// which is exact. Waiting times have no memory, so nothing is carried from one generation to the next.
/// </summary>
internal sealed class CloneEvents(Model model, Workspace work, CloneList clones, Genomes genomes, CloneMutation mutation, IPairEvents mating)
{
    private readonly Roster roster = new(work, clones);

    // The sum of fitness over individuals, and a bound on any one's fitness, both less the mean at the start of the generation and in units of s.
    private double centre, sum, fittest;

    /// <summary>Runs one unit of time, and returns the size at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Run(long size, double meanFitness)
    {
        (centre, sum) = (meanFitness, 0);
        DropEmptyClones();
        roster.Fill(size, visits: size);
        RandomStream random = work.Stream(Phase.Events);
        double s = model.Selection, perCapacity = 1.0 / model.PopulationSize;
        double beneficial = model.BeneficialRate ?? 0, harmful = beneficial + model.DeleteriousRate, mutating = harmful + model.NeutralRate;
        double mates = model.OutcrossingRate / 2 * mating.Clocks;
        for (double time = 0; size > 0;)
        {
            double mean = sum / size, deaths = size * perCapacity, births = 1 + (s * (fittest - mean)), total = deaths + births + mutating + mates;
            time += random.Exponential() / (size * total);
            if (time >= 1)
                break;
            long individual = random.NextIndex(size);
            int clone = roster[individual];
            double u = random.NextDouble() * total, fitness = clones.Fitness[clone] - centre;
            if (u < deaths)
            {
                roster.Pull(--size, individual);
                (clones.Counts[clone], sum) = (clones.Counts[clone] - 1, sum - fitness);
            }
            else if ((u -= deaths) < births)
            {
                if (u >= 1 + (s * (fitness - mean)))
                    continue;
                roster.Append(size++, clone);
                (clones.Counts[clone], sum) = (clones.Counts[clone] + 1, sum + fitness);
            }
            else
            {
                if ((u -= births) >= mutating)
                    Mate(individual, size, ref random);
                else
                    Mutate(individual, u < beneficial ? MutationKind.Beneficial : u < harmful ? MutationKind.Deleterious : MutationKind.Neutral, time, mean, ref random);
                mates = model.OutcrossingRate / 2 * mating.Clocks;
            }
        }

        return size;
    }

    private void Mutate(long individual, MutationKind kind, double time, double mean, ref RandomStream random)
    {
        int clone = roster[individual];
        Replace(individual, clones.Fitness[clone], mutation.MutateOne(clone, kind, work.Step - 1 + time, centre + mean, ref random));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mate(long individual, long size, ref RandomStream random)
    {
        if (size < 2 || model.OutcrossingRate * mating.Clocks == 0)
            return;
        long partner = random.NextIndex(size - 1);
        partner += partner >= individual ? 1 : 0;
        int first = roster[individual], second = roster[partner];
        (double firstFitness, double secondFitness) = (clones.Fitness[first], clones.Fitness[second]);
        mating.MatePair(ref first, ref second, ref random);
        Replace(individual, firstFitness, first);
        Replace(partner, secondFitness, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Replace(long individual, double oldFitness, int clone)
    {
        roster[individual] = clone;
        (sum, fittest) = (sum + (clones.Fitness[clone] - oldFitness), Math.Max(fittest, clones.Fitness[clone] - centre));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropEmptyClones()
    {
        int kept = 0;
        fittest = double.NegativeInfinity;
        for (int clone = 0; clone < clones.Length; clone++)
        {
            if (clones.Counts[clone] == 0)
            {
                genomes.ReturnRows(1).Span[0] = clones.Rows[clone];
                continue;
            }

            fittest = Math.Max(fittest, clones.Fitness[clone] - centre);
            (clones.Counts[kept], clones.Fitness[kept], clones.Rows[kept]) = (clones.Counts[clone], clones.Fitness[clone], clones.Rows[clone]);
            kept++;
        }

        clones.Resize(kept);
    }
}
