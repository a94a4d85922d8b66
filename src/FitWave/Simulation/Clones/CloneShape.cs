using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Rough scaling laws for what a population of the clone engine holds, and what it makes in a generation.</summary>
internal sealed class CloneShape
{
    // An allele gets a column once about one genotype in this many carries it.
    private const double CommonOneIn = 256;
    private readonly Model model;

    // Generations for which an allele or a genotype that is not favoured can last.
    private readonly double lifetime;

    /// <param name="model">The model.</param>
    /// <param name="age">Generations since the population was one clone.</param>
    public CloneShape(Model model, double age)
    {
        this.model = model;
        double size = model.PopulationSize, s = model.Selection, speed = RoughRate(model);
        double mating = ChangingRate(model) / model.SexEvery;
        Span = model.Dilution is double dilution ? Math.Log2(dilution) : 1;
        Breeders = size / (model.Dilution ?? 1);
        Mutations = MutationsByRate(model) + (model.Loci is null ? 0 : Supply(model));
        var standing = new StandingShape(model, age);
        double sweeping = speed / (s * s);
        Variance = sweeping + standing.Variance;
        double spread = Math.Sqrt((s * s * Variance) + (model.DeleteriousRate * model.DeleteriousSelection) + 1e-300);
        lifetime = Math.Min(Math.Min(Breeders, age), 10 / spread);

        // A large clone starts with a burst of sweeps, which a population that grows to its size is spared.
        double burst = model.Start == StartKind.Gradual ? 1.2 : 2.5;
        double sweeps = Math.Min(burst * sweeping * Math.Log(2 + (size * s)), 2 * s * Supply(model) * age);

        // Neutral diversity builds up so slowly that a run of a set length may end long before it is steady.
        double coalescence = CoalescenceTime(spread, mating);
        double neutralAge = Math.Min(Math.Min(age, (double?)model.BurnIn + model.Generations ?? age), coalescence);
        Depth = neutralAge;
        Age = age;
        Coalesced = neutralAge / coalescence;
        double commonNeutral = 2 * size * model.NeutralRate * Math.Log(1 + (CommonOneIn / 3 * neutralAge / size));
        double common = model.StandingLoci + sweeps + commonNeutral;
        double rare = 2 * Mutations * Math.Log(2 + lifetime);
        HasLists = ListsRareSites(model);
        Columns = HasLists ? common : (model.Loci + (8 * MutationsByRate(model))) ?? (common + rare + (6 * Mutations));
        Common = model.Loci is null ? common : Columns;
        Sites = HasLists ? common + rare + (16 * Mutations) : Columns;
        Listed = HasLists ? Mutations / size * Math.Min(lifetime, 32 + (size / CommonOneIn)) : 0;

        // In the minimal model, a swapped site makes a new genotype only if the partners differ there.
        double sinceStart = Mutations / size * age * Math.Exp(Math.Min(100, s * age / 2));
        Differences = 2 * (standing.Variance + Math.Min(sweeping + (model.NeutralRate * neutralAge), sinceStart));

        // A new genotype survives t generations with probability 2/t, until it mates, mutates or falls behind.
        double turnover = Math.Min(1, (mating * (model.Recombination == Recombination.Minimal ? Differences : 1)) + (Mutations / size));
        double fresh = Breeders * Math.Min(1, turnover * Span);
        LogAge = Math.Log(Math.Clamp(lifetime, 1, 1 / (turnover + 1e-300)));
        double lineages = (fresh * (1 + (1.35 * LogAge))) + (standing.Founders * Math.Exp(-turnover * age));
        var count = new GenotypeCount(model, sweeping, Supply(model), age, neutralAge);

        // Alleles combine only as often as mating makes lineages, but each mutation makes a genotype in any case.
        double combined = Math.Max(count.Among(Math.Min(Breeders, lineages)), Math.Min(rare, count.Among(Breeders)));
        double genotypes = CloneMerger.Suits(model) ? combined * standing.Genotypes : double.PositiveInfinity;
        Clones = 1 + Math.Min(Math.Min(Breeders + (2 * Mutations), lineages), 2 * genotypes);
        Merged = Math.Max(0, 1 - (genotypes / (1 + lineages)));

        // Where genotypes are few, the work follows the distinct outcomes of matings.
        double gametes = Breeders * (model.SexEvery > 1 ? ChangingRate(model) : Math.Min(1, mating * Span));
        double stepsPerMating = Math.Max(1, model.SexEvery / Span);
        (int? leastGametes, double outcomes) = model.Recombination switch
        {
            Recombination.Free or Recombination.Linear =>
                (BulkMating.LeastGametesPerClone, count.Outcomes(gametes / 2) * standing.Genotypes * standing.Genotypes),
            Recombination.Communal => (BulkDealing.LeastGametesPerClone, genotypes),
            _ => ((int?)null, gametes),
        };
        MatesInBulk = gametes > leastGametes * genotypes;
        Offspring = (MatesInBulk ? Math.Min(gametes, outcomes) : gametes) / (stepsPerMating * Span);
        double born = model.Recombination == Recombination.Minimal ? Math.Min(fresh, genotypes) : MatesInBulk ? genotypes : gametes;
        SureRows = model.Recombination is Recombination.Minimal or Recombination.Tracts ? 0 : Math.Min(born, genotypes / 100);
        PeakRows = Math.Max(standing.Founders, Clones + born + ((model.Dilution is null ? 1 : 2) * Mutations));
    }

    /// <summary>Generations in a step.</summary>
    public double Span { get; }

    /// <summary>Individuals that start a step: N, or those that are transferred.</summary>
    public double Breeders { get; }

    /// <summary>Mutations a generation.</summary>
    public double Mutations { get; }

    /// <summary>The variance of fitness that beneficial alleles make, in units of s².</summary>
    public double Variance { get; }

    /// <summary>The sites at which two individuals differ.</summary>
    public double Differences { get; }

    public bool HasLists { get; }

    public double Columns { get; }

    /// <summary>The columns whose alleles are common enough to be in a sample.</summary>
    public double Common { get; }

    /// <summary>The sites stored, columns included.</summary>
    public double Sites { get; }

    /// <summary>The length of a genome's list.</summary>
    public double Listed { get; }

    public double Clones { get; }

    /// <summary>The share of the lines made by mating and mutation that have merged with an equal one.</summary>
    public double Merged { get; }

    /// <summary>Generations since the start.</summary>
    public double Age { get; }

    /// <summary>The logarithm of the generations for which a clone can last.</summary>
    public double LogAge { get; }

    /// <summary>The generations back to a common ancestor, or to the start.</summary>
    public double Depth { get; }

    /// <summary>That depth, as a share of its steady value.</summary>
    public double Coalesced { get; }

    public bool MatesInBulk { get; }

    /// <summary>Offspring of matings that are built in a generation; those made in bulk count once.</summary>
    public double Offspring { get; }

    public double PeakRows { get; }

    /// <summary>Rows that are needed even if these laws are far out.</summary>
    public double SureRows { get; }

    /// <summary>Mutations a generation in the classes that have a given rate.</summary>
    public static double MutationsByRate(Model model) =>
        model.PopulationSize * ((model.BeneficialRate ?? 0) + model.DeleteriousRate + model.NeutralRate);

    /// <summary>
    /// Lists pay once the young, rare sites would fill a second cache line of every row. With frequent sex they pay later, since rare
    /// alleles then last longer, and lists are long.
    /// </summary>
    public static bool ListsRareSites(Model model) =>
        model.Recombination != Recombination.Minimal
        && (MutationsByRate(model) > 32 + (68 * LifeCycle.MeanMatingRate(model)) || model.Loci > 16384);

    /// <summary>The rate of adaptation, to a factor of about 2.</summary>
    public static double RoughRate(Model model)
    {
        // Few sweeps at once add up.
        double s = model.Selection;
        return 1 / ((1 / ((2 * Supply(model) * s * s) + 1e-300)) + (1 / InterferenceLimit(model, Supply(model))));
    }

    /// <summary>The rate to which recombination limits many sweeps at once; without it, the asexual rate.</summary>
    public static double InterferenceLimit(Model model, double supply)
    {
        double s = model.Selection;
        double mating = OncePerStep(model, ChangingRate(model) / model.SexEvery);
        double logSupply = Math.Log(2 + supply);
        double spread = Math.Log(3 + (mating / s));
        double limit = (s * s * logSupply / 3) + (1.5 * mating * mating * logSupply / (spread * spread)) + (mating * s);
        if (model.Recombination == Recombination.Minimal)
            limit += 4 * mating * s * logSupply;
        if (model.Map is { } map)
            limit = Math.Min(limit, (s * s * logSupply / 3) + (mating * s * (map.Morgans + map.Chromosomes.Count - 1) * logSupply / 6));
        return Math.Min(limit, 1);
    }

    /// <summary>What is left of a rate of mating where a cell mates at most once in a cycle of serial transfer.</summary>
    public static double OncePerStep(Model model, double rate) =>
        model.Dilution is double dilution and > 2 ? (1 - Math.Pow(1 - rate, Math.Log2(dilution))) / Math.Log2(dilution) : rate;

    private static double Supply(Model model) =>
        model.Loci is int loci ? loci / (3 * Math.Log(model.PopulationSize + 1.0)) : model.EffectiveSize * model.BeneficialRate!.Value;

    // The outcrossing rate; with tracts, only those count that cover a site at which donor and recipient differ.
    private static double ChangingRate(Model model)
    {
        if (model.Recombination != Recombination.Tracts || model.EpistaticVariance > 0)
            return model.OutcrossingRate;
        double s = model.Selection;
        double age = Math.Min(model.EffectiveSize, (10 / s) + (1 / (Supply(model) * s)));
        double load = model.DeleteriousRate > 0 ? model.DeleteriousRate * Math.Min(age, 1 / model.DeleteriousSelection) : 0;
        double differences = (2 * (Math.Log(1 + Supply(model)) + load + (age * model.NeutralRate))) + (model.StandingLoci / 2.0);
        return model.OutcrossingRate * Math.Min(1, differences * Tract.Coverage(Tract.MeanLength(model)));
    }

    // Between the time for which fitness is remembered, with little sex, and N, with much.
    private double CoalescenceTime(double spread, double mating)
    {
        double size = model.EffectiveSize, shortest = Math.Min(size, 10 / spread);
        double scale = Math.Max(spread, model.Selection);
        return shortest * Math.Pow(size / shortest, mating / (mating + (4 * scale)));
    }
}
