namespace FitWave.Models;

/// <summary>An immutable, validated description of a population and of how to measure it. Engines and the theory read its biology.</summary>
public sealed class Model
{
    /// <summary>Checks that the values describe a population.</summary>
    /// <exception cref="InvalidInputException">A required setting is missing, or two settings contradict each other.</exception>
    public Model(SettingValues values)
    {
        Values = values;
        ModelRules.RequireCore(values);
        Map = (GeneticMap?)values[Settings.GeneticMap]
            ?? (values[Settings.Morgans] is IReadOnlyList<double> lengths ? GeneticMap.FromLengths(lengths) : null);
        if (Map is { HasBasePairs: false } && Founders is not null && GenomeLength is null)
            Map = PanelPlaces.WithBasePairs(Map, Founders, hasNames: values[Settings.GeneticMap] is not null || Map.Chromosomes.Count > 1);
        Recombination = Optional(Settings.Recombination) ?? (Map is null ? Recombination.Free : Recombination.Linear);
        ModelRules.RequireConsistent(this);
        Changes = ModelRules.PhasesAfterChanges(this);
    }

    /// <summary>The values that were given, without defaults.</summary>
    public SettingValues Values { get; }

    /// <inheritdoc cref="Settings.PopulationSize"/>
    public long PopulationSize => Get(Settings.PopulationSize);

    /// <summary>The effect of a beneficial mutation (s). If a table of sites takes its place, their typical effect, which only sets scales.</summary>
    public double Selection => Optional(Settings.Selection) ?? SiteTable?.TypicalEffect ?? SiteRules.NominalSelection;

    /// <inheritdoc cref="Settings.OutcrossingRate"/>
    public double OutcrossingRate => Get(Settings.OutcrossingRate);

    /// <summary>Beneficial mutations per genome per generation (Ub), before any <see cref="MutationFactor"/>; null with loci.</summary>
    public double? BeneficialRate => Loci is null ? Optional(Settings.BeneficialRate) ?? 0 : null;

    /// <summary>Number of loci kept polymorphic (L); null when <see cref="BeneficialRate"/> is given.</summary>
    public int? Loci => (int?)Optional(Settings.Loci);

    /// <inheritdoc cref="Settings.Ploidy"/>
    public int Ploidy => (int)Get(Settings.Ploidy);

    /// <inheritdoc cref="Settings.Dominance"/>
    public double Dominance => Get(Settings.Dominance);

    /// <inheritdoc cref="Settings.DeleteriousDominance"/>
    public double DeleteriousDominance => Get(Settings.DeleteriousDominance);

    /// <summary>The share of all offspring that are selfed (S), as given or as <see cref="OtherOffspring"/> makes it.</summary>
    public double SelfingRate => OtherOffspring == OtherOffspring.Selfed ? 1 - OutcrossingRate : Get(Settings.SelfingRate);

    /// <inheritdoc cref="Settings.OtherOffspring"/>
    public OtherOffspring OtherOffspring => Get(Settings.OtherOffspring);

    /// <inheritdoc cref="Settings.Recombination"/>
    public Recombination Recombination { get; }

    /// <summary>The map, from <c>morgans</c> or <c>genetic_map</c>; null unless recombination is linear.</summary>
    public GeneticMap? Map { get; }

    /// <summary>The length of the genome in base pairs; null if none is given.</summary>
    public long? GenomeLength => Optional(Settings.GenomeLength);

    /// <summary>The mean length of a transferred tract in base pairs; null unless recombination is by tracts.</summary>
    public double? TractLength => Optional(Settings.TractLength);

    /// <inheritdoc cref="Settings.CostOfSex"/>
    public double CostOfSex => Get(Settings.CostOfSex);

    /// <inheritdoc cref="Settings.Time"/>
    public TimeModel Time => Get(Settings.Time);

    /// <inheritdoc cref="Settings.Effects"/>
    public EffectDistribution Effects => Get(Settings.Effects);

    /// <summary>The gamma shape of the effects: 1 for exponential ones, null for fixed ones.</summary>
    public double? EffectShape => Effects == EffectDistribution.Exponential ? 1 : Optional(Settings.EffectShape);

    /// <inheritdoc cref="Settings.DeleteriousRate"/>
    public double DeleteriousRate => Get(Settings.DeleteriousRate);

    /// <inheritdoc cref="Settings.DeleteriousSelection"/>
    public double DeleteriousSelection => Get(Settings.DeleteriousSelection);

    /// <inheritdoc cref="Settings.DeleteriousEffects"/>
    public EffectDistribution DeleteriousEffects => Get(Settings.DeleteriousEffects);

    /// <summary>The gamma shape of the deleterious effects: 1 for exponential ones, null for fixed ones.</summary>
    public double? DeleteriousShape => DeleteriousEffects == EffectDistribution.Exponential ? 1 : Optional(Settings.DeleteriousShape);

    /// <inheritdoc cref="Settings.NeutralRate"/>
    public double NeutralRate => Get(Settings.NeutralRate);

    /// <inheritdoc cref="Settings.MutationFactor"/>
    public double MutationFactor => Get(Settings.MutationFactor);

    /// <inheritdoc cref="Settings.SexEvery"/>
    public long SexEvery => Get(Settings.SexEvery);

    /// <summary>The dilution at each serial transfer (D); null without transfers.</summary>
    public double? Dilution => Optional(Settings.Dilution);

    /// <summary>The size that sets the strength of drift (Ne): N, or (N/D) log2 D in serial transfer.</summary>
    public double EffectiveSize => Conditions.EffectiveSize;

    /// <inheritdoc cref="Settings.DiminishingReturns"/>
    public double DiminishingReturns => Get(Settings.DiminishingReturns);

    /// <inheritdoc cref="Settings.EpistaticVariance"/>
    public double EpistaticVariance => Get(Settings.EpistaticVariance);

    /// <summary>Number of beneficial alleles present at the start; 0 for none.</summary>
    public int StandingLoci => (int)(Optional(Settings.StandingLoci) ?? 0);

    /// <inheritdoc cref="Settings.StandingFrequency"/>
    public double StandingFrequency => Optional(Settings.StandingFrequency) ?? 0;

    /// <summary>The number of sites that share the beneficial rate; null if every mutation is at a new site.</summary>
    public int? Targets => (int?)Optional(Settings.Targets);

    /// <inheritdoc cref="Settings.BackMutation"/>
    public bool BackMutation => Get(Settings.BackMutation);

    /// <inheritdoc cref="Settings.SiteTable"/>
    public SiteTable? SiteTable => (SiteTable?)Values[Settings.SiteTable];

    /// <inheritdoc cref="Settings.Founders"/>
    public FounderPanel? Founders => (FounderPanel?)Values[Settings.Founders];

    /// <inheritdoc cref="Settings.Environment"/>
    public string? Environment => (string?)Values[Settings.Environment];

    /// <summary>The phase that each change begins, in order. The other properties of this model are the first values.</summary>
    public IReadOnlyList<Phase> Changes { get; }

    /// <summary>The period with which the changes recur, in generations; null if they happen once.</summary>
    public long? ChangesRepeat => Optional(Settings.ChangesRepeat);

    /// <inheritdoc cref="Settings.Theory"/>
    public TheoryKind Theory => Get(Settings.Theory);

    /// <inheritdoc cref="Settings.WeakSelection"/>
    public bool WeakSelection => Get(Settings.WeakSelection);

    /// <summary>Generations before measuring; null to wait until the wave is steady.</summary>
    public long? BurnIn => Optional(Settings.BurnIn);

    /// <inheritdoc cref="Settings.Start"/>
    public StartKind Start => Get(Settings.Start);

    /// <summary>Generations measured; null to run until <see cref="Precision"/> is reached.</summary>
    public long? Generations => Optional(Settings.Generations);

    /// <inheritdoc cref="Settings.Precision"/>
    public double Precision => Get(Settings.Precision);

    /// <inheritdoc cref="Settings.Replicates"/>
    public int Replicates => (int)Get(Settings.Replicates);

    /// <summary>The seed of all random numbers; null if one is yet to be drawn.</summary>
    public long? Seed => Optional(Settings.Seed);

    /// <inheritdoc cref="Settings.Engine"/>
    public Engine Engine => Get(Settings.Engine);

    /// <inheritdoc cref="Settings.Resolution"/>
    public double Resolution => Get(Settings.Resolution);

    /// <inheritdoc cref="Settings.Observe"/>
    public IReadOnlyList<Observation> Observe => [.. ((IReadOnlyList<Observation>?)Values[Settings.Observe] ?? []).Distinct()];

    /// <summary>Generations between the observers' snapshots; null to suit the run.</summary>
    public long? ObserveEvery => Optional(Settings.ObserveEvery);

    /// <inheritdoc cref="Settings.SampleSize"/>
    public int SampleSize => (int)Get(Settings.SampleSize);

    /// <inheritdoc cref="Settings.GenealogyPositions"/>
    public IReadOnlyList<double> GenealogyPositions =>
        (IReadOnlyList<double>?)Values[Settings.GenealogyPositions] ?? TreePositions.Default(this);

    /// <inheritdoc cref="Settings.LineageThreshold"/>
    public double LineageThreshold => Get(Settings.LineageThreshold);

    /// <inheritdoc cref="Settings.ReadDepth"/>
    public double ReadDepth => Get(Settings.ReadDepth);

    /// <summary>Number of threads; null for as many as the process may use.</summary>
    public int? Threads => (int?)Optional(Settings.Threads);

    /// <summary>The most memory to use, in bytes; null for what the process may use.</summary>
    public long? MaxMemory => Optional(Settings.MaxMemory);

    /// <summary>The changes as they were given, each with only the values that it sets.</summary>
    internal IReadOnlyList<Change> GivenChanges => (IReadOnlyList<Change>)Values.InForce(Settings.Changes)!;

    /// <summary>The chromosomes that name places in its files and results: those of the map, or else of the founders, if any.</summary>
    internal GeneticMap? Layout => field ??= Map ?? (Founders is null ? null : PanelPlaces.Layout(Founders, GenomeLength));

    /// <summary>The panel of founders as it lies on the genome; null without one.</summary>
    internal MarkerSet? Markers => field ??= Founders is null ? null : PanelPlaces.Of(this, Founders);

    /// <summary>Whether an observer reads neutral markers of the founders, which are otherwise not simulated.</summary>
    internal bool FollowsMarkers => Markers?.Count > 0 && Observe.Any(observation => observation is Observation.Reads or Observation.Genomes);

    /// <summary>What its files left in doubt.</summary>
    internal IEnumerable<Notice> FileNotices => Values.Given
        .SelectMany(setting => (Values[setting] as FileValue)?.Notices(setting) ?? [])
        .Concat(SiteRules.Warnings(this));

    /// <summary>The first values, as a model without changes.</summary>
    internal Model Unchanging => GivenChanges.Count == 0 ? this : new(Values.Without(Settings.Changes).Without(Settings.ChangesRepeat));

    /// <summary>All that an engine or the theory sees of it.</summary>
    internal Biology Biology => field ??= new Biology(this);

    /// <summary>The sizes and rates that it states.</summary>
    internal Conditions Conditions => field ??= new Conditions(
        PopulationSize, Dilution, OutcrossingRate, CostOfSex, SexEvery,
        new MutationRates(
            Targets is null ? MutationFactor * BeneficialRate ?? 0 : 0, MutationFactor * DeleteriousRate, MutationFactor * NeutralRate),
        Ploidy, SelfingRate,
        TargetRate: Targets is null ? 0 : MutationFactor * BeneficialRate ?? 0,
        Environment: Math.Max(0, SiteTable?.Environments.ToList().IndexOf(Environment ?? "") ?? 0),
        TableFactor: SiteTable is null ? 1 : MutationFactor);

    /// <summary>Its sizes and rates at each time.</summary>
    internal Phases Phases => Biology.Timetable.Phases;

    /// <inheritdoc cref="Timetable.Highest"/>
    internal Conditions Highest => Biology.Timetable.Highest;

    /// <summary>Number of genomes that carry each standing allele at the start.</summary>
    internal long StandingCopies => (long)Math.Round(StandingFrequency * PopulationSize * Ploidy, MidpointRounding.AwayFromZero);

    /// <summary>The plain model: free recombination, discrete generations, equal effects. Change the rest with <see cref="With"/>.</summary>
    /// <param name="populationSize">Number of individuals (N).</param>
    /// <param name="selection">Effect of a beneficial mutation on log fitness (s).</param>
    /// <param name="outcrossingRate">Probability of outcrossing per individual per generation (r).</param>
    /// <param name="beneficialRate">Beneficial mutations per genome per generation (Ub). Give this or <paramref name="loci"/>.</param>
    /// <param name="loci">Number of loci kept polymorphic (L).</param>
    public static Model Create(long populationSize, double selection, double outcrossingRate, double? beneficialRate = null, int? loci = null)
    {
        SettingValues values = SettingValues.Empty
            .With(Settings.PopulationSize, populationSize).With(Settings.Selection, selection).With(Settings.OutcrossingRate, outcrossingRate);
        values = beneficialRate is double rate ? values.With(Settings.BeneficialRate, rate) : values;
        return new Model(loci is int count ? values.With(Settings.Loci, count) : values);
    }

    /// <summary>A validated copy with one setting changed. To change settings that depend on each other, start from <see cref="Values"/>.</summary>
    public Model With<T>(Setting<T> setting, T value)
        where T : notnull => new(Values.With(setting, value));

    /// <summary>This model if it has a seed, else a copy with a freshly drawn one.</summary>
    public Model Seeded() => Seed is null ? With(Settings.Seed, DrawSeed()) : this;

    /// <summary>The value in force for a setting, defaults included; null if it has none.</summary>
    public object? Resolved(Setting setting) => setting == Settings.Recombination ? Recombination : Values.InForce(setting);

    /// <summary>A fresh seed below 2^53, so that a reader that holds JSON numbers as doubles, as R does, keeps every digit.</summary>
    internal static long DrawSeed() => Random.Shared.NextInt64(1_000_000_000_000_000);

    private T Get<T>(Setting<T> setting)
        where T : struct => (T)(Values[setting] ?? setting.DefaultValue)!;

    private T? Optional<T>(Setting<T> setting)
        where T : struct => (T?)Values[setting];
}
