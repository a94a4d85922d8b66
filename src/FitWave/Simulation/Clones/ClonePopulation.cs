using FitWave.Models;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>The clone engine: each genotype is stored once, with a count, so that cost follows the number of genotypes and not N.</summary>
internal sealed class ClonePopulation : Population
{
    // About what the lists of alleles, origins and fates that observers read cost for each site.
    private const long ObservedBytesPerSite = 250;
    private readonly Workspace work;
    private readonly bool isObserved;
    private long observedBytes;

    /// <param name="model">The model, with a seed.</param>
    /// <param name="replicate">Which of its populations this is.</param>
    /// <param name="budget">The memory that it may use.</param>
    /// <param name="kernels">The vector width, if not the best.</param>
    /// <param name="listsRareSites">Whether rare sites are kept in lists, if not as suits the model.</param>
    public ClonePopulation(Model model, int replicate, MemoryBudget budget, Kernels? kernels = null, bool? listsRareSites = null)
        : base(model, replicate, budget)
    {
        isObserved = model.Observe.Any(observation => observation != Observation.Distribution);
        work = new Workspace(this, Key, kernels ?? Simd.Kernels.Best);
        try
        {
            int words = Math.Max(1, Workspace.BlocksOf(model.StandingLoci, 64 * RowStore.ChunkWords)) * RowStore.ChunkWords;
            Parts = new CloneParts(model, work, listsRareSites ?? CloneCosts.ListsRareSites(model), words);
            new Founders(model, work, Parts.Clones, Parts.Genomes).Found();
            Parts.Keeper.OccupiedLoci = model.StandingLoci;
            Measure(0);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override Engine Engine => Engine.Clones;

    internal override string Kernels => work.Kernels.Name;

    internal CloneParts Parts { get; private set; }

    private CloneQueries Queries
    {
        get
        {
            RequireUsable();
            return Parts.Queries;
        }
    }

    // Fixations are found lazily in the living rows, so an extinct population has lost the last of them.
    public override double? CountBeneficialFixations() => IsExtinct ? null :
        Parts.Keeper.Fixations + Queries.Sites(SiteState.Fixed).Count(site => Parts.Keeper.CountsAsFixation(site.Table[site.Place]));

    public override IEnumerable<FitnessGroup> GetFitnessGroups() => Queries.Groups();

    public override IEnumerable<FitnessGroup> GetCarriers(long mutationId) => Queries.Carriers(mutationId);

    public override IReadOnlyList<Allele> GetAlleles() => Queries.Alleles();

    public override GenomeSample SampleGenomes(int count) => Queries.Sample(count, Size);

    private protected override void Advance()
    {
        work.BeginStep(Threads);
        Parts.Keeper.Generation = Generation;
        double mean = Parts.Selection.Mean;
        if (Parts.Events is not null)
            RunEvents(Parts.Events, mean);
        else if (Model.Dilution is double dilution)
            RunTransfer(dilution, mean);
        else
            RunGeneration(mean);
        work.EndStep();
        BeneficialMutations = Parts.Mutation.Beneficial;
        long bytes = isObserved || RecordsMutations ? ObservedBytesPerSite * ((long)Parts.Genomes.Columns.Used + Parts.Genomes.Rare.Used) : 0;
        if (bytes > observedBytes)
            work.Account(observedBytes, observedBytes = bytes);
        if (!RecordsMutations)
            return;
        Parts.Keeper.ReportFates();
        Ended.Sort(static (a, b) => a.Mutation.Id.CompareTo(b.Mutation.Id));
    }

    private protected override void StartRecording()
    {
        // Sites that ended earlier are marked as reported, to nobody.
        Parts.Keeper.ReportFates();
        (Parts.Keeper.Fates, Parts.Mutation.Arisen) = (Ended, Arisen);
    }

    private protected override void SaveState(BinaryWriter writer)
    {
        writer.Write(Parts.Genomes.ListsRareSites);
        writer.Write(Parts.Genomes.Rows.Words);
        writer.Write(Parts.Keeper.Fixations);
        writer.Write(Parts.Keeper.OccupiedLoci);
        writer.Write(Parts.Keeper.LastStep);
        writer.Write(Parts.Selection.Reference);
        CloneFormat.Write(writer, Parts.Clones, Parts.Genomes);
    }

    private protected override void LoadState(BinaryReader reader)
    {
        ReleaseAll();
        observedBytes = 0;
        Parts = new CloneParts(Model, work, listsRareSites: reader.ReadBoolean(), words: reader.ReadInt32());
        (Parts.Keeper.Fixations, Parts.Keeper.OccupiedLoci, Parts.Keeper.LastStep) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
        Parts.Mutation.Beneficial = (long)BeneficialMutations;
        double reference = reader.ReadDouble();
        CloneFormat.Read(reader, Parts.Clones, Parts.Genomes);
        Measure(reference);
        if (RecordsMutations)
            StartRecording();
    }

    private protected override void ReleaseStorage() => Parts?.Dispose();

    private void RunGeneration(double mean)
    {
        double probability = Select(Cycle.ExpectedGametes(Steps, Size));
        if ((Size = Parts.Selection.Size) > 0)
        {
            Parts.Mutation.Plan(Size, 1, unmated: Parts.Selection.Gametes.AsSpan(0, (int)Parts.Selection.Drawn.Sexual));
            Parts.Mating.Mate(Parts.Selection, probability);
            Parts.Mutation.Mutate(Size, Generation);
        }

        Measure(mean);
    }

    private void RunEvents(CloneEvents events, double mean)
    {
        if ((Size = events.Run(Size, mean)) > 0)
        {
            // A span of no time refills the loci, and clears sites away when that is due.
            Parts.Mutation.Plan(Size, 0);
            Parts.Mutation.Mutate(Size, Generation);
        }

        Measure(mean);
    }

    private void RunTransfer(double dilution, double mean)
    {
        Parts.Mating.Mate(Parts.Selection, Select(Parts.Selection.Sums.Count / dilution));
        Size = Parts.Selection.Size > 0 ? Model.PopulationSize : 0;
        for (int stage = 0; Size > 0 && stage < Cycle.Growth.Length; stage++)
        {
            GrowthStage growth = Cycle.Growth[stage];
            Weigh(mean, growth.Length);
            Parts.Selection.Grow(growth.Total);
            Parts.Mutation.Plan(growth.Total, growth.Length, stage);
            Parts.Mutation.Mutate(growth.Total, Math.Min(Generation, ((Steps - 1) * Cycle.GenerationsPerStep) + growth.End));
        }

        Measure(mean);
    }

    // Draws the gametes, and returns the probability with which they mate in this step.
    private double Select(double expected)
    {
        double probability = Cycle.MatingProbability(Steps);
        Parts.Selection.Draw(expected, Parts.Mating.SexualShare(probability));
        return probability;
    }

    private void Weigh(double reference, double generations)
    {
        Parts.Selection.Weigh(reference, generations * Model.Selection);
        Parts.Mutation.Settle(Parts.Selection.Mean, Parts.Selection.Sums.Count);
    }

    // The same pass gives the moments and the weights for the next step. A transfer samples without regard to fitness.
    private void Measure(double reference)
    {
        Weigh(reference, Model.Dilution is null ? 1 : 0);
        if (IsExtinct)
            return;
        Moments sums = Parts.Selection.Sums;
        double s = Model.Selection, offset = sums.First / sums.Count;
        (MeanLogFitness, FitnessVariance) = (s * Parts.Selection.Mean, s * s * Math.Max(0, (sums.Second / sums.Count) - (offset * offset)));
    }
}
