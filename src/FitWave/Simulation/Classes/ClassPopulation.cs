using System.Diagnostics.CodeAnalysis;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// The class engine. Without sex, individuals of equal fitness are interchangeable, so their counts are the whole state,
/// and the cost of a generation follows the width of the wave, not N or N·Ub. Neutral mutations change no class.
/// </summary>
internal sealed class ClassPopulation : Population
{
    // Between transfers, mutants of varied effect are drawn by where they arrive, and their classes lose the expected number.
    // That adds a share Ub to the variance of drift, so it is done only up to this rate; the other way is exact but slower.
    private const double HighestRateForFlow = 1e-3;

    // Each standing allele costs a pass over the wave, which widens with their number.
    private const int MostStandingLoci = 10_000;

    private readonly ClassGrid grid;
    private readonly VariedEffectFlow? variedFlow;
    private readonly CellMutator beneficialCells, deleteriousCells;
    private MutationTables tables;
    private CountStream stream;
    private double meanCarried;

    /// <summary>A <paramref name="refinement"/> divides the step of the lattice of varied effects, to measure its bias.</summary>
    public ClassPopulation(Biology biology, EngineOptions options, MemoryBudget budget, double refinement = 1)
        : base(biology, options, budget)
    {
        bool varied = biology.Beneficial.Shape is not null;
        double spacing = EffectLattice.SpacingFor(biology) / (varied ? refinement : 1);
        StepSampler effects = varied
            ? new(EffectLattice.Probabilities(biology, spacing), geometric: biology.Beneficial.Shape == 1)
            : StepSampler.OneStep;
        beneficialCells = new CellMutator(MutationKind.Beneficial, effects);
        deleteriousCells = new CellMutator(MutationKind.Deleterious, StepSampler.OneStep);
        variedFlow = varied ? new VariedEffectFlow(effects) : null;
        grid = new ClassGrid(this, spacing);
        Tabulate();
        grid.MakeRoom(1, 1);
        (grid.Bottom, grid.Right, grid.Weight[0]) = (1, 1, Size);
        AddStandingAlleles(spacing, options.Founding);
        Measure();
    }

    public override Engine Engine => Engine.Classes;

    /// <summary>Why the class engine cannot run a population; null if it can.</summary>
    public static string? Objection(Biology biology) => biology switch
    {
        { Ploidy: > 1 } => "it does not cover ploidy = 2",
        { Timetable.Highest.OutcrossingRate: > 0 and double r } => $"it needs outcrossing_rate = 0, not {Format.Exact(r)}",
        { Loci: not null } => "it follows no single loci, so it needs beneficial_rate in place of loci",
        { Timetable.Time: TimeModel.Continuous } => "it needs time = discrete",
        { Standing.Loci: > MostStandingLoci } => $"it allows standing_loci up to {Format.Exact(MostStandingLoci)}",
        _ when EffectLattice.Reach(biology, EffectLattice.SpacingFor(biology)) > EffectLattice.MostSteps =>
            "with this selection, effect_shape and diminishing_returns, effects would span more than "
                + $"{Format.Exact(EffectLattice.MostSteps)} of the steps to which it rounds them",
        _ => null,
    };

    /// <summary>
    /// The mean number of new beneficial mutations that an individual carries. It exceeds the number fixed by the sum of the frequencies
    /// of those still segregating, which stays level in steady state; so the two rise at the same rate.
    /// </summary>
    public override double? CountBeneficialFixations() => meanCarried;

    public override IEnumerable<FitnessGroup> GetFitnessGroups() => grid.Groups();

    internal override (double Beneficial, double Harmful) CountCarried() => (meanCarried, grid.MeanHarmful());

    private protected override void BeginStep()
    {
        stream = new CountStream(new RandomStream(Key, Steps));
        if (!ReferenceEquals(tables.Conditions, Present.Conditions))
            Tabulate();
    }

    private protected override void RunGeneration(in Stage stage)
    {
        grid.Select(Present.ExpectedGametes(Size));
        tables.DeleteriousFlow.Apply(grid);
        if (variedFlow is null)
        {
            tables.BeneficialFlow.Apply(grid);
            grid.Sample(1, ref stream);
        }
        else
        {
            variedFlow.Apply(grid, tables.Whole.Beneficial, drawAll: true, ref stream);
        }

        if (!grid.Trim())
            Size = 0;
    }

    private protected override void RunTransfer(in Stage stage, double dilution)
    {
        grid.Sample(1 / dilution, ref stream);
        if (!grid.Trim())
            Size = 0;
    }

    private protected override void RunGrowth(in Stage stage)
    {
        grid.Select(stage.Size, lastStage: stage.Length < 1);
        (Chance[] beneficial, Chance[] deleterious) = stage.Length < 1 ? tables.Last : tables.Whole;
        if (variedFlow is not null && stage.Rates.Beneficial <= HighestRateForFlow)
            variedFlow.Apply(grid, beneficial, drawAll: false, ref stream);
        else
            beneficialCells.Apply(grid, beneficial, ref stream);
        deleteriousCells.Apply(grid, deleterious, ref stream);
        grid.Trim();
        BeneficialMutations += stage.Length * stage.Size * stage.Rates.Beneficial;
    }

    // Mutations are counted by their expected number, given the size, since most are never drawn apart from their carriers.
    private protected override void EndStep()
    {
        if (IsExtinct)
            return;
        Measure();
        if (!Timetable.IsSerial)
            BeneficialMutations += Size * Present.Conditions.Rates.Beneficial;
    }

    private protected override void KeepState(StateStream state)
    {
        meanCarried = state.Keep(meanCarried);
        grid.Keep(state);
    }

    [MemberNotNull(nameof(tables))]
    private void Tabulate()
    {
        double lastLength = Present[Present.Count - 1].Length;
        tables = new MutationTables(Present.Conditions, lastLength, Timetable.Highest.Size);
        grid.SetLastStage(lastLength);
    }

    private void Measure()
    {
        (double total, MeanLogFitness, FitnessVariance, meanCarried) = grid.Moments();
        // Where classes lose their expected number of mutants, the total misses its schedule by the noise in that number.
        if (Timetable.IsSerial)
            grid.Scale(Size / total);
        else
            Size = (long)total;
    }

    /// <summary>Gives each standing allele in turn to a random choice of individuals, which moves them along the one row.</summary>
    private void AddStandingAlleles(double spacing, Founding founding)
    {
        var random = new RandomStream(Key);
        long[] counts = [], carriers = [];

        // What rounding takes from one effect is given to the next, so that the errors do not add up.
        double owed = 0;
        for (int allele = 0; allele < founding.Alleles(Biology); allele++)
        {
            founding.Cancellation.ThrowIfCancellationRequested();
            owed += NamedSites.RelativeEffect(allele) * (Biology.Selection / spacing);
            int steps = (int)Math.Round(owed);
            owed -= steps;
            int width = grid.Right - grid.Left;
            grid.MakeRoom(0, steps);
            grid.Right += steps;
            Span<double> weight = grid.Row(grid.Weight, 0);
            if (counts.Length < width)
                (counts, carriers) = (new long[2 * width], new long[2 * width]);
            for (int i = 0; i < width; i++)
                counts[i] = (long)weight[i];
            random.ChooseSubset(counts.AsSpan(0, width), Biology.Standing.Copies, carriers.AsSpan(0, width));
            for (int i = 0; i < width; i++)
            {
                weight[i] -= carriers[i];
                weight[i + steps] += carriers[i];
            }

            grid.Trim();
        }
    }

    /// <summary>The chances of so many mutations under some conditions, as far as they matter in a population of the given size.</summary>
    private sealed class MutationTables(Conditions conditions, double lastLength, double size)
    {
        public Conditions Conditions { get; } = conditions;

        public EqualEffectFlow BeneficialFlow { get; } = new(MutationKind.Beneficial, conditions.Rates.Beneficial, size);

        public EqualEffectFlow DeleteriousFlow { get; } = new(MutationKind.Deleterious, conditions.Rates.Deleterious, size);

        /// <summary>For a whole generation.</summary>
        public (Chance[] Beneficial, Chance[] Deleterious) Whole { get; } = Chances(conditions.Rates, length: 1, size);

        /// <summary>For the last stage of growth between transfers.</summary>
        public (Chance[] Beneficial, Chance[] Deleterious) Last { get; } = Chances(conditions.Rates, lastLength, size);

        private static (Chance[], Chance[]) Chances(MutationRates rates, double length, double size) =>
            (EffectLattice.OneMore(length * rates.Beneficial, size), EffectLattice.OneMore(length * rates.Deleterious, size));
    }
}
