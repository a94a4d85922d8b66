using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// The class engine. Without sex, individuals of equal fitness are interchangeable, so their counts are the whole state,
/// and the cost of a generation follows the width of the wave, not N or N·Ub. Neutral mutations change no class.
/// </summary>
internal sealed class ClassPopulation : Population
{
    private readonly ClassGrid grid;
    private readonly MutationFlow? flow;
    private readonly CellMutator[] mutators = [];
    private double meanCarried;

    /// <summary>Starts a population. <paramref name="refinement"/> divides the step of the lattice of a distribution of effects, to measure its bias.</summary>
    public ClassPopulation(Model model, int replicate, MemoryBudget budget, double refinement = 1)
        : base(model, replicate, budget)
    {
        double spacing = EffectLattice.SpacingFor(model) / (model.EffectShape is null ? 1 : refinement);
        double[] effects = EffectLattice.Probabilities(model, spacing);
        double lastStage = model.Dilution is null ? 1 : Cycle.Growth[^1].Length;
        if (model.Dilution is null)
            flow = new MutationFlow(model, effects);
        else
            mutators = [new(model, MutationKind.Beneficial, effects, lastStage), new(model, MutationKind.Deleterious, EffectLattice.OneStep, lastStage)];
        grid = new ClassGrid(this, spacing, lastStage);
        grid.MakeRoom(1, 1);
        (grid.Bottom, grid.Right, grid.Weight[0]) = (1, 1, Size);
        if (model.StandingLoci > 0)
            AddStandingAlleles(new Jumps(effects, geometric: false));
        Measure();
    }

    public override Engine Engine => Engine.Classes;

    /// <summary>Why the class engine cannot run the model; null if it can.</summary>
    public static string? Objection(Model model) => model switch
    {
        { OutcrossingRate: > 0 } => $"it needs outcrossing_rate = 0, not {Format.Exact(model.OutcrossingRate)}",
        { Loci: not null } => "it follows no single loci, so it needs beneficial_rate in place of loci",
        { Time: TimeModel.Continuous } => "it needs time = discrete",
        _ when EffectLattice.Reach(model, EffectLattice.SpacingFor(model)) > EffectLattice.MostSteps =>
            $"with this selection, effect_shape and diminishing_returns, effects would span more than {Format.Exact(EffectLattice.MostSteps)} steps of its lattice",
        _ => null,
    };

    public static new CostForecast Forecast(Model model)
    {
        // The wave spans about twice its lead, which is ln N over ln(s/U) mutations when they are rare, and (U/s)^(2/3) ln^(1/3) N when they are not.
        double logSize = Math.Log(model.PopulationSize), rate = model.BeneficialRate ?? 0, s = model.Selection, spacing = EffectLattice.SpacingFor(model);
        double lead = rate == 0 ? 0 : Math.Min(logSize / Math.Log(2 + (s / rate)) * 2, logSize) + (Math.Cbrt(Math.Min(rate / s, model.PopulationSize * rate)) * Math.Sqrt(logSize));
        int reach = EffectLattice.Reach(model, spacing);
        double columns = 2 + (lead * s / spacing * (model.EffectShape is double shape ? 1 + (1 / shape) : 1));
        double load = model.DeleteriousRate == 0 ? 0 : model.DeleteriousRate * Math.Min(1 / model.DeleteriousSelection, Math.Sqrt(model.PopulationSize));
        double rows = load == 0 ? 1 : 2 + Math.Sqrt(8 * load * logSize) + (logSize / Math.Log(2 + (1 / load)) / 2);
        int moreRows = EffectLattice.Hits(model.DeleteriousRate, model.PopulationSize).Length;
        double nanoseconds = 100 + (rows * columns * (model.Dilution is null ? 25 + (0.2 * reach) + moreRows : 25)) + (rows * reach);
        return new(1e-9 * nanoseconds, 2.0 * ClassGrid.BytesPerCell * (rows + moreRows) * (columns + (4 * reach)), ClassGrid.BytesPerCell * reach);
    }

    /// <summary>
    /// The mean number of new beneficial mutations that an individual carries. It exceeds the number fixed by the sum of the frequencies
    /// of those still segregating, which stays level in steady state; so the two rise at the same rate.
    /// </summary>
    public override double? CountBeneficialFixations() => meanCarried;

    public override IEnumerable<FitnessGroup> GetFitnessGroups() => grid.Groups();

    private protected override void Advance()
    {
        // Mutations are counted by their expected number, given the size: in discrete generations they are never drawn apart from their carriers.
        var stream = new CountStream(new RandomStream(Key, Steps));
        double rate = Model.BeneficialRate!.Value;
        if (flow is not null)
        {
            grid.Select(Cycle.ExpectedGametes(Size));
            flow.Apply(grid);
            Size = (long)grid.Sample(1, ref stream);
            BeneficialMutations += Size * rate;
        }
        else if (grid.Sample(1 / Model.Dilution!.Value, ref stream) == 0)
        {
            Size = 0;
        }
        else
        {
            foreach (GrowthStage stage in Cycle.Growth)
            {
                grid.Select(stage.Total, lastStage: stage.Length < 1);
                foreach (CellMutator mutator in mutators)
                    mutator.Apply(grid, isLastStage: stage.Length < 1, ref stream);
                BeneficialMutations += stage.Length * stage.Total * rate;
            }
        }

        if (!IsExtinct)
            Measure();
    }

    private protected override void SaveState(BinaryWriter writer)
    {
        writer.Write(meanCarried);
        grid.Save(writer);
    }

    private protected override void LoadState(BinaryReader reader)
    {
        meanCarried = reader.ReadDouble();
        grid.Load(reader);
    }

    private void Measure() => (MeanLogFitness, FitnessVariance, meanCarried) = grid.Moments();

    /// <summary>Gives each standing allele in turn to a random choice of individuals, which moves them along the one row.</summary>
    private void AddStandingAlleles(Jumps effects)
    {
        var random = new RandomStream(Key);
        long[] counts = [], carriers = [];
        for (int allele = 0; allele < Model.StandingLoci; allele++)
        {
            int steps = effects.Draw(ref random), width = grid.Right - grid.Left;
            grid.MakeRoom(0, steps);
            grid.Right += steps;
            Span<double> weight = grid.Row(grid.Weight, 0);
            if (counts.Length < width)
                (counts, carriers) = (new long[2 * width], new long[2 * width]);
            for (int i = 0; i < width; i++)
                counts[i] = (long)weight[i];
            random.ChooseSubset(counts.AsSpan(0, width), Model.StandingCopies, carriers.AsSpan(0, width));
            for (int i = 0; i < width; i++)
            {
                weight[i] -= carriers[i];
                weight[i + steps] += carriers[i];
            }

            grid.TrimColumns();
        }
    }
}
