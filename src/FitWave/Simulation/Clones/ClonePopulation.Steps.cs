using FitWave.Models;
using FitWave.Simd;

namespace FitWave.Simulation;

// The order of the steps, for each life cycle. Every step ends by weighing the clones, which gives both the population's moments and
// the weights for the next step's selection.
internal sealed partial class ClonePopulation
{
    private protected override void Advance()
    {
        work.BeginStep(Threads);
        Parts.Keeper.Generation = Generation;
        double mean = Parts.Selection.Mean;
        if (Parts.Events is not null)
            RunContinuousTime(Parts.Events, mean);
        else if (Model.Dilution is double dilution)
            RunTransferCycle(dilution, mean);
        else
            RunGeneration();
        Measure(mean);
        work.Trackers?.Stepped();
        work.EndStep();
        BeneficialMutations = Parts.Mutation.Beneficial;
        ServeObservers();
    }

    // Selection, mating, mutation (Neher, Shraiman & Fisher 2010).
    private void RunGeneration()
    {
        DrawGametes(Cycle.ExpectedGametes(Size));
        Size = Parts.Selection.Size;
        if (IsExtinct)
            return;
        // Making room for mutations reads every row, so it comes before mating adds more of them, unless mating can end an allele.
        bool matesFirst = Model.Recombination == Recombination.Tracts;
        if (matesFirst)
            Mate();
        double factor = Parts.Mutation.Mutator?.MeanMutationFactor(Parts.Clones.Counts, Parts.Selection.SexualGametes) ?? 1;
        Parts.Mutation.Plan(Size, span: factor, unmated: Parts.Selection.SexualGametes);
        if (!matesFirst)
            Mate();
        Parts.Mutation.Mutate(Parts.Clones.Counts, Generation);
    }

    // Transfer, mating, and then growth and mutation by turns.
    private void RunTransferCycle(double dilution, double mean)
    {
        DrawGametes(Parts.Selection.Sums.Count / dilution);
        Mate();
        Size = Parts.Selection.Size > 0 ? Cycle.Size : 0;
        work.Trackers?.Growing();
        for (int stage = 0; !IsExtinct && stage < Cycle.Growth.Length; stage++)
        {
            GrowthStage growth = Cycle.Growth[stage];
            double generation = Math.Min(Generation, ((Steps - 1) * Cycle.GenerationsPerStep) + growth.End);
            Weigh(mean, growth.Length);
            double cells = Parts.Selection.Grow(growth.Total);
            double factor = Parts.Mutation.Mutator?.MeanMutationFactor(Parts.Selection.Cells, unmated: []) ?? 1;
            Parts.Mutation.Plan(cells, growth.Length * factor, stage);
            Parts.Mutation.Mutate(Parts.Selection.Cells, generation);
        }
    }

    // Births, deaths, matings and mutations, one at a time.
    private void RunContinuousTime(CloneEvents events, double mean)
    {
        Size = events.Run(Size, Cycle.Size, mean);
        if (IsExtinct)
            return;
        // A span of no time refills the loci, and clears sites away when that is due.
        Parts.Mutation.Plan(Size, 0);
        Parts.Mutation.Mutate(Parts.Clones.Counts, Generation);
    }

    // Where genotypes are few, the sexual gametes mate as they are drawn, in bulk.
    private void DrawGametes(double expected)
    {
        double sexual = Parts.Mating.SexualShare(Cycle.MatingProbability(Steps));
        work.Trackers?.Reproducing();
        Parts.Selection.SetMeans(expected, new GameteShares(1 - sexual, sexual));
        if (Parts.BulkMating is { } bulk && Parts.Merger!.Favours(bulk, Parts.Selection.ExpectedSexual))
            bulk.DrawAndMate(Parts.Selection);
        else
            Parts.Selection.Draw();
    }

    private void Mate()
    {
        double probability = Cycle.MatingProbability(Steps);
        Parts.Mating.Mate(Parts.Selection, probability);
        // The carriers of a modifier may mate where the others do not.
        if (probability > 0 || Parts.Selection.ExpectedSexual > 0)
            Parts.Merger?.MergeIfDue(matedInBulk: Parts.Selection.MatedInBulk > 0);
    }

    private void Weigh(double reference, double generations)
    {
        Parts.Selection.Weigh(reference, generations * Model.Selection);
        Parts.Mutation.ReportMutations(Parts.Selection.Mean, Parts.Selection.Sums.Count);
    }

    private void Measure(double reference)
    {
        // A transfer samples without regard to fitness.
        Weigh(reference, generations: Model.Dilution is null ? 1 : 0);
        if (IsExtinct)
            return;
        Moments sums = Parts.Selection.Sums;
        double s = Model.Selection, offset = sums.First / sums.Count;
        MeanLogFitness = s * Parts.Selection.Mean;
        FitnessVariance = s * s * Math.Max(0, (sums.Second / sums.Count) - (offset * offset));
    }
}
