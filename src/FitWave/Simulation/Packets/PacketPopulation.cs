using FitWave.Models;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>
/// The packet engine: an importance sample of the population. Every genotype has its true expected number of individuals, but enters
/// singly only near the fit nose of the wave, or with a rare beneficial allele. Elsewhere packets add noise, which lowers v a little.
/// </summary>
internal sealed class PacketPopulation : Population
{
    private readonly Workspace work;

    /// <param name="model">The model, with a seed.</param>
    /// <param name="replicate">Which of its populations this is.</param>
    /// <param name="budget">The memory that it may use.</param>
    /// <param name="kernels">The vector width, if not the best.</param>
    public PacketPopulation(Model model, int replicate, MemoryBudget budget, Kernels? kernels = null)
        : base(model, replicate, budget)
    {
        work = new Workspace(this, Key, kernels ?? Simd.Kernels.Best);
        Parts = new PacketParts(model, work);
        try
        {
            Parts.Grid.Recentre(0, binWidth: 1);
            Parts.Grid.Add(new Packet(Size, 0, Parts.Genomes.Add([], [])), level: 0);
            Parts.Breeder.Weigh(FirstSelection);
            TakeCensus();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override Engine Engine => Engine.Packets;

    internal override string Kernels => work.Kernels.Name;

    internal PacketParts Parts { get; private set; }

    // The generations of selection that start a step. A transfer samples without regard to fitness.
    private double FirstSelection => Model.Dilution is null ? 1 : 0;

    /// <summary>Fixations are found at each census, so the count lags by up to half of 1/s generations.</summary>
    public override double? CountBeneficialFixations() => IsExtinct ? null : Parts.Census.Fixations;

    public override IEnumerable<FitnessGroup> GetFitnessGroups()
    {
        RequireUsable();
        double scale = Size / Sums().Count;
        return Parts.Grid.Occupied.SelectMany(bucket => Enumerable.Range(0, bucket.Length)
            .Select(place => new FitnessGroup(Model.Selection * bucket[place].Fitness, scale * bucket[place].Count)));
    }

    private protected override void Advance()
    {
        work.BeginStep(Threads);
        Size = Cycle.Size;
        if (Model.Dilution is double dilution)
            RunTransfer(dilution);
        else
            Run(new PacketStage(0, Size, Drifts: true, Cycle.MatingProbability(Steps), Generations: 1, NextGenerations: 1));
        if (!IsExtinct)
        {
            Measure();
            if (Parts.Census.IsDue(Generation))
                TakeCensus();
        }

        work.EndStep();
    }

    private protected override void SaveState(BinaryWriter writer) => Parts.Save(writer);

    private protected override void LoadState(StateReader reader)
    {
        ReleaseAll();
        Parts = new PacketParts(Model, work);
        Parts.Load(reader);
        Parts.Breeder.Weigh(FirstSelection);
    }

    private protected override void ReleaseStorage() => Parts?.Dispose();

    private void RunTransfer(double dilution)
    {
        GrowthStage[] growth = Cycle.Growth;
        Run(new PacketStage(0, Size / dilution, Drifts: true, Cycle.MatingProbability(Steps), Generations: 0, growth[0].Length));
        for (int i = 0; i < growth.Length && !IsExtinct; i++)
        {
            double next = i + 1 < growth.Length ? growth[i + 1].Length : FirstSelection;
            Run(new PacketStage(i + 1, growth[i].Total, Drifts: false, Mating: 0, growth[i].Length, next));
        }
    }

    private void Run(in PacketStage stage)
    {
        Parts.Breeder.Run(stage);
        BeneficialMutations += stage.Total * stage.Generations * Model.BeneficialRate!.Value;
        if (Parts.Grid.Packets == 0)
            Size = 0;
    }

    private void TakeCensus()
    {
        Parts.Census.Take(Generation, Size);
        Parts.Breeder.Weigh(FirstSelection);
    }

    private Moments Sums()
    {
        Moments sums = default;
        for (int i = 0; i < Parts.Grid.Occupied.Count; i++)
            sums += Parts.Grid.Occupied[i].Sums;
        return sums;
    }

    private void Measure()
    {
        Moments sums = Sums();
        double s = Model.Selection;
        double offset = sums.First / sums.Count;
        MeanLogFitness = s * (Parts.Grid.Centre + offset);
        FitnessVariance = s * s * Math.Max(0, (sums.Second / sums.Count) - (offset * offset));
    }
}
