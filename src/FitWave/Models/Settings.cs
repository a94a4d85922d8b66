using static FitWave.Models.SettingScope;
using static FitWave.Models.ValueSyntax;

namespace FitWave.Models;

/// <summary>Every setting, declared once. Keys, flags, help, range checks and provenance follow from these.</summary>
public static class Settings
{
    internal const double HighestRate = 1000;
    internal const long MostGenerations = 1_000_000_000_000;
    private const long MostBasePairs = 1_000_000_000_000;
    private static readonly List<Setting> Declared = [];
    private static readonly ValueSyntax<double> Probability = Number("from 0 to 1", value => value is >= 0 and <= 1);
    private static readonly ValueSyntax<double> Rate = Number("from 0 to 1000", value => value is >= 0 and <= HighestRate);
    private static readonly ValueSyntax<double> Shape = Number("from 0.001 to 1e6", value => value is >= 1e-3 and <= 1e6);

    /// <summary>All settings, in the order of the help.</summary>
    public static IReadOnlyList<Setting> All { get; } = Declared.AsReadOnly();

    /// <summary>Number of individuals (N).</summary>
    public static Setting<long> PopulationSize { get; } = Declare(
        "population_size", Population, "Number of individuals, N; with dilution, the size before a transfer.",
        Whole(2, 1_000_000_000_000_000), "required", "-N").MayChange("the population size");

    /// <summary>Effect of a beneficial mutation on log fitness (s), or its mean.</summary>
    public static Setting<double> Selection { get; } = Declare(
        "selection", Population,
        "Effect of a beneficial mutation on log fitness, s; the mean, if effects vary; in diploids, the homozygote's.",
        Number("above 0, up to 1", value => value is > 0 and <= 1), "required", "-s");

    /// <summary>Probability of outcrossing per individual per generation (r).</summary>
    public static Setting<double> OutcrossingRate { get; } = Declare(
        "outcrossing_rate", Population, "Probability that an individual outcrosses in a generation, r; a rate in continuous time.",
        Probability, "required", "-r").MayChange("the outcrossing rate");

    /// <summary>Beneficial mutations per genome per generation (Ub).</summary>
    public static Setting<double> BeneficialRate { get; } = Declare(
        "beneficial_rate", Population, "Beneficial mutations per genome per generation, Ub.",
        Probability, "this or loci is required", "-U").MayChange("the rate of beneficial mutation");

    /// <summary>Number of loci kept polymorphic (L).</summary>
    public static Setting<long> Loci { get; } = Declare(
        "loci", Population, "Number of loci, L: each gets a new beneficial allele as soon as its last one is fixed or lost.",
        Whole(1, 10_000_000), "this or beneficial_rate is required", "-L");

    /// <summary>The number of genomes in an individual.</summary>
    public static Setting<long> Ploidy { get; } = DeclareWithDefault(
        "ploidy", Population, "Genomes in an individual: 1, or 2 for diploids. Rates of mutation stay per genome.", Whole(1, 2), 1);

    /// <summary>The share of a beneficial effect that a heterozygote has (h).</summary>
    public static Setting<double> Dominance { get; } = DeclareWithDefault(
        "dominance", Population,
        "Diploids: the share h of a beneficial effect that a heterozygote has. Log fitness is 0, hs and s.", Probability, 0.5);

    /// <summary>The share of a deleterious effect that a heterozygote has.</summary>
    public static Setting<double> DeleteriousDominance { get; } = DeclareWithDefault(
        "deleterious_dominance", Population, "Diploids: the share of a deleterious effect that a heterozygote has.", Probability, 0.5);

    /// <summary>The share of all offspring that are selfed (S).</summary>
    public static Setting<double> SelfingRate { get; } = DeclareWithDefault(
        "selfing_rate", Population,
        "Diploids: the share S of all offspring that are selfed. A share r are outcrossed, and 1 - r - S are clonal.",
        Probability, 0).MayChange("the selfing rate");

    /// <summary>What becomes of the offspring that are not outcrossed.</summary>
    public static Setting<OtherOffspring> OtherOffspring { get; } = DeclareWithDefault(
        "other_offspring", Population,
        "Diploids: whether the offspring that are not outcrossed are clonal, but for selfing_rate, or all selfed, so that S = 1 - r.",
        Choice<OtherOffspring>(), Models.OtherOffspring.Clonal);

    /// <summary>How mating shuffles alleles.</summary>
    public static Setting<Recombination> Recombination { get; } = Declare(
        "recombination", Population,
        "How mating shuffles alleles: all sites unlinked (free), on chromosomes (linear), by copying a piece of a donor (tracts), "
        + "each site from another mate (communal), or one site at a time (minimal).",
        Choice<Recombination>(), "linear if a map is given, else free");

    /// <summary>The map length of each chromosome.</summary>
    public static Setting<IReadOnlyList<double>> Morgans { get; } = Declare(
        "morgans", Population, "Map length of each chromosome, in Morgans.",
        List("one number from 0 to 10000 for each chromosome", Number("", value => value is >= 0 and <= 1e4), least: 1), "none");

    /// <summary>A genetic map, in place of <see cref="Morgans"/>.</summary>
    public static Setting<GeneticMap> GeneticMap { get; } = Declare(
        "genetic_map", Population,
        "A genetic map: HapMap, PLINK .map, pos chr cM, or a table of chromosome lengths. Its columns can be named: map.txt:chr=1:Mb=2:cM=3.",
        Map, "none");

    /// <summary>The length of the genome, in base pairs.</summary>
    public static Setting<long> GenomeLength { get; } = Declare(
        "genome_length", Population, "Length of the genome in base pairs, for positions of mutations and diversity per site.",
        Whole(1, MostBasePairs), "none; required for tracts");

    /// <summary>The mean length of a transferred tract, in base pairs.</summary>
    public static Setting<double> TractLength { get; } = Declare(
        "tract_length", Population, "Mean length of a transferred tract, in base pairs; lengths are exponential.",
        Number("above 0", value => value > 0), "required for tracts");

    /// <summary>The probability that a sexual gamete dies (c).</summary>
    public static Setting<double> CostOfSex { get; } = DeclareWithDefault(
        "cost_of_sex", Population, "Probability that a sexual gamete dies, c; the twofold cost is 0.5.",
        Number("from 0, below 1", value => value is >= 0 and < 1), 0).MayChange("the cost of sex");

    /// <summary>Discrete generations or continuous time.</summary>
    public static Setting<TimeModel> Time { get; } = DeclareWithDefault(
        "time", Population, "Discrete generations, or single births and deaths in continuous time.", Choice<TimeModel>(), TimeModel.Discrete);

    /// <summary>The distribution of beneficial effects.</summary>
    public static Setting<EffectDistribution> Effects { get; } = DeclareWithDefault(
        "effects", Population, "Distribution of the effects of beneficial mutations.", Choice<EffectDistribution>(), EffectDistribution.Fixed);

    /// <summary>The shape of gamma effects.</summary>
    public static Setting<double> EffectShape { get; } = Declare(
        "effect_shape", Population, "Shape of gamma effects; 1 is exponential.", Shape, "required for gamma effects");

    /// <summary>Deleterious mutations per genome per generation.</summary>
    public static Setting<double> DeleteriousRate { get; } = DeclareWithDefault(
        "deleterious_rate", Population, "Deleterious mutations per genome per generation.", Rate, 0)
        .MayChange("the rate of harmful mutation");

    /// <summary>The loss of log fitness from one deleterious mutation.</summary>
    public static Setting<double> DeleteriousSelection { get; } = DeclareWithDefault(
        "deleterious_selection", Population,
        "Loss of log fitness from each deleterious mutation, as a positive number; in diploids, the homozygote's.", Rate, 0);

    /// <summary>The distribution of deleterious effects.</summary>
    public static Setting<EffectDistribution> DeleteriousEffects { get; } = DeclareWithDefault(
        "deleterious_effects", Population, "Distribution of the effects of deleterious mutations; deleterious_selection is the mean.",
        Choice<EffectDistribution>(), EffectDistribution.Fixed);

    /// <summary>The shape of gamma deleterious effects.</summary>
    public static Setting<double> DeleteriousShape { get; } = Declare(
        "deleterious_shape", Population, "Shape of gamma deleterious effects; 1 is exponential.", Shape, "required for gamma effects");

    /// <summary>Neutral mutations per genome per generation.</summary>
    public static Setting<double> NeutralRate { get; } = DeclareWithDefault(
        "neutral_rate", Population, "Neutral mutations per genome per generation.", Rate, 0).MayChange("the rate of neutral mutation");

    /// <summary>A factor on every rate of mutation.</summary>
    public static Setting<double> MutationFactor { get; } = DeclareWithDefault(
        "mutation_factor", Population, "Multiplies every rate of mutation, as for a mutator.",
        Number("above 0, up to 1e6", value => value is > 0 and <= 1e6), 1).MayChange("the mutation factor");

    /// <summary>Generations from one round of mating to the next (k).</summary>
    public static Setting<long> SexEvery { get; } = DeclareWithDefault(
        "sex_every", Population, "Mate only in every k-th generation, with probability r there.", Whole(1, MostGenerations), 1)
        .MayChange("the time between rounds of sex");

    /// <summary>The dilution at each serial transfer (D).</summary>
    public static Setting<double> Dilution { get; } = Declare(
        "dilution", Population, "Serial transfer: the dilution D at each transfer. A cycle is log2 D generations.",
        Number("above 1", value => value > 1), "no transfers").MayChange("the dilution");

    /// <summary>The strength of diminishing returns (g).</summary>
    public static Setting<double> DiminishingReturns { get; } = DeclareWithDefault(
        "diminishing_returns", Population, "Diminishing returns g: effects that sum to A give log fitness ln(1 + gA)/g.",
        Number("from 0 to 1e6", value => value is >= 0 and <= 1e6), 0);

    /// <summary>The variance of the random term that each mating adds to log fitness.</summary>
    public static Setting<double> EpistaticVariance { get; } = DeclareWithDefault(
        "epistatic_variance", Population, "Variance of a random term in log fitness, drawn afresh by each offspring of a mating.", Rate, 0);

    /// <summary>Number of beneficial alleles present at the start.</summary>
    public static Setting<long> StandingLoci { get; } = Declare(
        "standing_loci", Population, "Number of beneficial alleles present at the start, in linkage equilibrium.", Whole(0, 10_000_000), "none");

    /// <summary>The frequency of each standing allele.</summary>
    public static Setting<double> StandingFrequency { get; } = Declare(
        "standing_frequency", Population, "Frequency of each standing allele.",
        Number("above 0 and below 1", value => value is > 0 and < 1), "required with standing_loci");

    /// <summary>The number of sites at which beneficial mutations can arise (L).</summary>
    public static Setting<long> Targets { get; } = Declare(
        "targets", Population, "Number of sites that share beneficial_rate. Each can mutate again and again, until it is used up.",
        Whole(1, 10_000_000), "every mutation is at a new site");

    /// <summary>Whether targets also mutate back.</summary>
    public static Setting<bool> BackMutation { get; } = DeclareWithDefault(
        "back_mutation", Population, "Targets mutate back, at the rate at which they mutate forward.", Switch, false);

    /// <summary>Sites with effects and rates of their own.</summary>
    public static Setting<SiteTable> SiteTable { get; } = Declare(
        "site_table", Population, "A table with a row for each named site: its place, effects, rates of mutation and first frequency.",
        Sites, "none");

    /// <summary>The phased genomes from which the first generation is drawn.</summary>
    public static Setting<FounderPanel> Founders { get; } = Declare(
        "founders", Population, "A phased VCF, perhaps gzipped, from which the first generation is drawn. Its variants are neutral "
        + "unless site_table lists them.", File<FounderPanel>("a phased VCF file"), "none");

    /// <summary>The environment whose effects the named sites have.</summary>
    public static Setting<string> Environment { get; } = Declare(
        "environment", Population, "The NAME of the site_table's column effect_NAME that is in force.", Name, "required if there are several")
        .MayChange("the environment");

    /// <summary>New values of settings, from chosen generations on.</summary>
    public static Setting<IReadOnlyList<Change>> Changes { get; } = Declare(
        "changes", Population, "New values from a generation on, for any of " + ChangeableKeys + ".",
        Change.Syntax, "none", shortFlag: "--change", Change.Syntax.Copy([]));

    /// <summary>The period with which the changes recur, in generations.</summary>
    public static Setting<long> ChangesRepeat { get; } = Declare(
        "changes_repeat", Population, "Generations after which the settings return to their first values, and the changes recur.",
        Whole(1, MostGenerations), "none");

    /// <summary>The theory that predicts the rate of adaptation.</summary>
    public static Setting<TheoryKind> Theory { get; } = DeclareWithDefault(
        "theory", SettingScope.Theory, "The theory: gaussian_wave is the paper's equation, and full_wave holds for any rate of sex.",
        Choice<TheoryKind>(), TheoryKind.Auto);

    /// <summary>Whether the theory uses the weak-selection equation.</summary>
    public static Setting<bool> WeakSelection { get; } = DeclareWithDefault(
        "weak_selection", SettingScope.Theory, "Theory only: solve the weak-selection equation of the paper.", Switch, false);

    /// <summary>Generations before measuring.</summary>
    public static Setting<long> BurnIn { get; } = Declare(
        "burn_in", Measurement, "Generations before measuring.", Whole(0, MostGenerations), "until steady; 0 where no steady state exists");

    /// <summary>How a population reaches its size before it is measured.</summary>
    public static Setting<StartKind> Start { get; } = DeclareWithDefault(
        "start", Measurement, "Whether the population grows to its size during the burn-in (gradual), or has it at once (abrupt).",
        Choice<StartKind>(), StartKind.Auto);

    /// <summary>Generations measured.</summary>
    public static Setting<long> Generations { get; } = Declare(
        "generations", Measurement, "Generations measured.", Whole(1, MostGenerations), "until precision is reached");

    /// <summary>The relative standard error of v at which a run stops.</summary>
    public static Setting<double> Precision { get; } = DeclareWithDefault(
        "precision", Measurement, "Relative standard error of v at which to stop.", Number("above 0, up to 1", value => value is > 0 and <= 1), 0.02);

    /// <summary>Number of independent populations.</summary>
    public static Setting<long> Replicates { get; } = DeclareWithDefault(
        "replicates", Measurement, "Number of independent populations.", Whole(1, 1_000_000), 1);

    /// <summary>The seed of all random numbers.</summary>
    public static Setting<long> Seed { get; } = Declare(
        "seed", Measurement, "Seed of the random numbers.", Whole(0, long.MaxValue), "drawn, and printed");

    /// <summary>The seed of the effects and positions of the standing alleles.</summary>
    public static Setting<long> GenomeSeed { get; } = Declare(
        "genome_seed", Measurement, "Seed of the effects and positions of standing_loci and named sites, which a job's populations share.",
        Whole(0, long.MaxValue), "the job's seed");

    /// <summary>The simulation engine.</summary>
    public static Setting<Engine> Engine { get; } = DeclareWithDefault(
        "engine", Measurement,
        "How a simulation stores the population: each genotype with a count (clones), a count for each fitness (classes; no sex), "
        + "every individual (reference), or approximately, for huge sizes (packets).",
        Choice<Engine>(), Models.Engine.Auto);

    /// <summary>A factor on the fineness of the packet engine (q).</summary>
    public static Setting<double> Resolution { get; } = DeclareWithDefault(
        "resolution", Measurement, "Fineness with which engine = packets starts; a run raises it to 0.3, and further if the precision needs that.",
        Number("from 0.01 to 1e9", value => value is >= 0.01 and <= 1e9), 1);

    /// <summary>The built-in observers to run.</summary>
    public static Setting<IReadOnlyList<Observation>> Observe { get; } = Declare(
        "observe", Output, "Further tables to record.",
        List("any of " + string.Join(", ", Choice<Observation>().Choices), Choice<Observation>(), least: 0), "none");

    /// <summary>Generations between the observers' snapshots.</summary>
    public static Setting<long> ObserveEvery { get; } = Declare(
        "observe_every", Output, "Generations between the observers' snapshots.", Whole(1, MostGenerations), "chosen to suit the run");

    /// <summary>Number of genomes sampled.</summary>
    public static Setting<long> SampleSize { get; } = DeclareWithDefault(
        "sample_size", Output, "Number of individuals in a sample. A diploid gives two genomes.", Whole(1, 100_000), 100);

    /// <summary>Where along the genome the genealogy is recorded, as shares of its length.</summary>
    public static Setting<IReadOnlyList<double>> GenealogyPositions { get; } = Declare(
        "genealogy_positions", Output, "Where observe = genealogy records a tree, as shares of the genome's length.",
        List("one or more numbers from 0 to 1", Probability, least: 1), "the middle of each chromosome");

    /// <summary>The frequency that a mutation must reach to be recorded as a lineage.</summary>
    public static Setting<double> LineageThreshold { get; } = DeclareWithDefault(
        "lineage_threshold", Output, "The frequency that a mutation must reach to be recorded by observe = lineages.",
        Number("from 0.001 to 1", value => value is >= 0.001 and <= 1), 0.05);

    /// <summary>The mean number of reads that cover a site in a sample.</summary>
    public static Setting<double> ReadDepth { get; } = DeclareWithDefault(
        "read_depth", Output, "The mean number of reads at a site, for observe = reads.",
        Number("above 0, up to 1e9", value => value is > 0 and <= 1e9), 100);

    /// <summary>Number of threads.</summary>
    public static Setting<long> Threads { get; } = Declare(
        "threads", Resources, "Number of threads. Results do not depend on it.", Whole(1, 4096), "what the process may use");

    /// <summary>The most memory to use, in bytes.</summary>
    public static Setting<long> MaxMemory { get; } = Declare(
        "max_memory", Resources, "The most memory to use.", Memory, "what the process may use");

    private static string ChangeableKeys => string.Join(", ", Declared.Where(setting => setting.CanChange));

    /// <summary>The setting with this key, or null.</summary>
    public static Setting? Find(string key) => Declared.Find(setting => setting.Key == key);

    /// <summary>The setting that a change names by its key, or by the letter of its short flag.</summary>
    internal static Setting Changeable(string key) => (Find(key) ?? Declared.Find(setting => setting.ShortFlag == "-" + key)) switch
    {
        { CanChange: true } setting => setting,
        null => throw new InvalidInputException($"'{key}' is not a setting. A change can set {ChangeableKeys}."),
        _ => throw new InvalidInputException($"{key} cannot change in time. A change can set {ChangeableKeys}. "
            + "In a model file, other settings belong above the first [[changes]]."),
    };

    private static Setting<T> MayChange<T>(this Setting<T> setting, string words)
        where T : notnull
    {
        setting.ChangeWords = words;
        return setting;
    }

    private static Setting<T> Declare<T>(
        string key, SettingScope scope, string help, ValueSyntax<T> syntax, string absent, string? shortFlag = null, object? value = null)
        where T : notnull
    {
        var setting = new Setting<T>(key, scope, help, syntax) { Default = absent, ShortFlag = shortFlag, DefaultValue = value };
        Declared.Add(setting);
        return setting;
    }

    private static Setting<T> DeclareWithDefault<T>(string key, SettingScope scope, string help, ValueSyntax<T> syntax, T value)
        where T : notnull => Declare(key, scope, help, syntax, syntax.Write(value)[0], value: value);
}
