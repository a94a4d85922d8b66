using FitWave.Models;
using FitWave.Simulation;
using static System.FormattableString;

namespace FitWave.Experiments;

/// <summary>A grid of models: every combination of the values of some settings, with the last varying fastest.</summary>
public sealed class Sweep
{
    /// <summary>The most points in a grid.</summary>
    public const int MaxPoints = 1_000_000;

    /// <summary>Checks the grid. Settings that contradict each other at only some points fail there, when the sweep runs.</summary>
    /// <param name="values">The settings that all points share. An axis replaces a value given here.</param>
    /// <param name="axes">The settings that vary.</param>
    /// <param name="theoryOnly">Whether to leave out the simulation.</param>
    /// <exception cref="InvalidInputException">The grid is empty or too large, or no point of it is a valid model.</exception>
    /// <exception cref="CannotComputeException">The theory alone is asked for, with <c>loci</c>.</exception>
    public Sweep(SettingValues values, IEnumerable<SweepAxis> axes, bool theoryOnly = false)
    {
        (Axes, TheoryOnly) = ([.. axes], theoryOnly);
        Values = Axes.Select(axis => axis.Setting).OfType<Setting>().Aggregate(values, (rest, setting) => rest.Without(setting));
        RequireUsableAxes();
        Count = Axes.Aggregate(1, (count, axis) => count * axis.Values.Count);
        RequireValidPoint();
        if (theoryOnly && ValuesAt(0)[Settings.Loci] is not null)
            throw new CannotComputeException("With loci, the theory needs the mutation supply that a simulation measures. "
                + $"Give beneficial_rate, or leave out {Term("--theory-only")}.");
    }

    /// <summary>The settings that all points share.</summary>
    public SettingValues Values { get; }

    /// <summary>The settings that vary.</summary>
    public IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>Whether the simulation is left out.</summary>
    public bool TheoryOnly { get; }

    /// <summary>The number of points.</summary>
    public int Count { get; }

    /// <summary>What its folder has decided.</summary>
    internal JobPlan Plan { get; init; } = new(Presets.None);

    /// <summary>The treatments that it varies, if any.</summary>
    internal IEnumerable<SweptTreatment> Treatments => Axes.SelectMany(axis => axis.Treatments);

    internal bool SharesGenome => Plan.Presets.OwnGenomes is null;

    /// <summary>Whether the points cannot be simulated until a seed is chosen.</summary>
    internal bool LacksSeed => !TheoryOnly && Values[Settings.Seed] is null && !Varies(Settings.Seed);

    /// <summary>Whether the settings describe an experiment of a set length, though only the steady theory is asked for.</summary>
    internal bool IsTheoryOfCourse => TheoryOnly && Values[Settings.BurnIn] is 0L && Values[Settings.Generations] is not null;

    internal bool HasStandingSites =>
        !TheoryOnly && (HasNamedSites(Values) || FiniteSites.Sources.Append(Settings.StandingLoci).Any(Varies));

    /// <summary>Whether any point may be of diploids.</summary>
    internal bool HasDiploids => Values[Settings.Ploidy] is 2L || Varies(Settings.Ploidy);

    /// <summary>The shared settings, with the genome's seed if there is one. Where seeds are varied, the first serves.</summary>
    internal SettingValues Shared
    {
        get
        {
            object? seed = Values[Settings.Seed] ?? Axes.FirstOrDefault(axis => axis.Setting == Settings.Seed)?.Values[0];
            bool isImplied = HasStandingSites && SharesGenome && !Varies(Settings.GenomeSeed);
            return isImplied && (Values[Settings.GenomeSeed] ?? seed) is long genome ? Values.With(Settings.GenomeSeed, genome) : Values;
        }
    }

    /// <summary>Equal for two sweeps exactly when they have the same points in the same order.</summary>
    internal PointKey Fingerprint => PointKey.Of(Describe(Values) + string.Concat(Axes.Select(axis =>
        $"vary {axis.Key}={string.Join(',', axis.Values.Select(axis.Canonical))}\n")));

    /// <summary>The model of one point. If the sweep has a seed, the model has the point's own, which follows from that and from its settings.</summary>
    /// <param name="index">The point's row in the results, from 0.</param>
    /// <exception cref="InvalidInputException">The settings contradict each other at this point.</exception>
    public Model ModelAt(int index)
    {
        SettingValues values = ValuesAt(index);

        // Only what the key covers, so that a checkpoint still fits when the same point is spelt another way.
        SettingValues own = CanonicalSettings.Shortest(Varies(Settings.Ploidy) ? ModelRules.FittedToPloidy(values) : values, Affects);
        if (HasNamedSites(values) && values[Settings.GenomeSeed] is long genome && !TheoryOnly)
            own = own.With(Settings.GenomeSeed, genome);
        return new Model(SeedOf(values) is long seed ? own.With(Settings.Seed, seed) : own);
    }

    private static bool HasNamedSites(SettingValues values) =>
        values[Settings.StandingLoci] is > 0L || FiniteSites.SourceOf(values) is not null;

    /// <summary>The plan of a simulated point. One that could not be planned fails again now, and so gives its reason.</summary>
    /// <exception cref="InvalidInputException">The settings contradict each other at this point, or no engine can run it.</exception>
    internal Plan PlanAt(int index) => Plan.Points?.At(index)?.For(ModelAt(index)) ?? Planning.For(ModelAt(index), Plan.Presets);

    /// <summary>The rows of one shard, or else of all, the one with the most work first.</summary>
    internal int[] Order(Shard? shard = null) => [.. (Plan.Points?.Ranked() ?? Enumerable.Range(0, Count))
        .Where((_, rank) => shard is null || Shard.Owning(rank, shard.Count) == shard.Index - 1)];

    /// <summary>The sweep with its points planned together. Those that an earlier sweep has planned stay as they are.</summary>
    /// <param name="earlier">The sweep that its folder holds.</param>
    /// <param name="begun">The points with a checkpoint, which fits only its own plan. Their plans are kept even outside the grid.</param>
    internal Sweep Planned(Sweep? earlier = null, IEnumerable<PointKey>? begun = null)
    {
        if (TheoryOnly)
            return this;
        if (earlier?.Plan.Points is not null && earlier.Fingerprint == Fingerprint)
            return With(SettingValues.Empty, earlier.Plan);

        IEnumerable<Model?> models = Enumerable.Range(0, HasStandingSites ? Count : 0).Select(index => UnlessFaulty(() => ModelAt(index)));
        Presets presets = EngineChoice.Together(models.OfType<Model>(), Plan.Presets);
        Dictionary<PointKey, int> rows = earlier?.Plan.Points is null ? []
            : Enumerable.Range(0, earlier.Count).DistinctBy(earlier.KeyAt).ToDictionary(earlier.KeyAt);
        Plan? Earlier(PointKey key) =>
            rows.TryGetValue(key, out int row) ? earlier!.Plan.Points!.At(row) : earlier?.Plan.Models.GetValueOrDefault(key.ToString());
        Plan PlanOf(int index) =>
            (rows.Count > 0 ? Earlier(KeyAt(index)) : null)?.For(ModelAt(index)) ?? Planning.For(ModelAt(index), presets);
        var points = PointPlans.Of(Count, index => UnlessFaulty(() => PlanOf(index)));
        var kept = (begun ?? []).Distinct().Where(key => Earlier(key) is not null).ToDictionary(key => $"{key}", key => Earlier(key)!);
        return With(SettingValues.Empty, new JobPlan(presets) { Points = points, Models = kept });
    }

    /// <summary>Null for a point that is at fault. It will fail as quickly when it is run, and its reason is recorded then.</summary>
    internal static T? UnlessFaulty<T>(Func<T> make)
        where T : class
    {
        try
        {
            return make();
        }
        catch (Exception error) when (error is InvalidInputException or CannotComputeException)
        {
            return null;
        }
    }

    internal bool Varies(Setting setting) => Axes.Any(axis => axis.Sets(setting));

    internal bool Affects(Setting setting) =>
        setting.Scope is SettingScope.Population or SettingScope.Theory || (setting.Scope == SettingScope.Measurement && !TheoryOnly);

    /// <summary>A copy with other values. Unless it is given a plan, it keeps only the presets.</summary>
    internal Sweep With(SettingValues values, JobPlan? plan = null) =>
        new(Values.OverriddenBy(values), Axes, TheoryOnly) { Plan = plan ?? new JobPlan(Plan.Presets) };

    /// <summary>For each axis, the place of the point's value on it.</summary>
    internal int[] PlacesOf(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        int[] places = new int[Axes.Count];
        for (int axis = Axes.Count - 1; axis >= 0; axis--)
            (index, places[axis]) = Math.DivRem(index, Axes[axis].Values.Count);
        return places;
    }

    // The treatment comes first, so that a varied setting replaces its value.
    internal SettingValues ValuesAt(int index) => Axes.Zip(PlacesOf(index)).OrderBy(pair => pair.First.Setting is not null)
        .Aggregate(Shared, (values, pair) => pair.First.Apply(values, pair.Second));

    internal PointKey KeyAt(int index) => PointKey.Of(Describe(ValuesAt(index)));

    internal long? SeedAt(int index) => SeedOf(ValuesAt(index));

    /// <summary>The point's varied settings, for a message.</summary>
    internal string NameAt(int index) => string.Join(", ", Axes.Zip(PlacesOf(index),
        (axis, place) => $"{axis.Key} = {axis.Text(axis.Values[place])}"));

    private string Describe(SettingValues values) => (TheoryOnly ? "theory\n" : "simulation\n") + CanonicalSettings.Text(values, Affects);

    // Replicates are left out, so that asking for more keeps the first ones. 48 bits survive R and spreadsheets.
    private long? SeedOf(SettingValues values) => TheoryOnly || values[Settings.Seed] is null
        ? null
        : (long)(PointKey.Of("seed\n" + CanonicalSettings.Text(
            MultipliedRates.WrittenOut(values),
            setting => setting.Scope is SettingScope.Population or SettingScope.Measurement && setting != Settings.Replicates)).High >> 16);

    private void RequireUsableAxes()
    {
        if (Axes.Count == 0)
            throw new InvalidInputException($"Nothing is varied. Give {Term("--vary KEY=VALUES")}, or a [sweep] table in the model file.");
        if (Axes.GroupBy(axis => axis.Key).FirstOrDefault(group => group.Count() > 1) is { } twice)
            throw new InvalidInputException($"{twice.Key} is varied twice. Put all its values in one list.");
        if (Axes.FirstOrDefault(axis => axis.Setting is not null && !Affects(axis.Setting)) is { } idle)
            throw new InvalidInputException(
                $"{idle.Key} changes only simulations, so it cannot be varied with {Term("--theory-only")}.");
        if (Varies(Settings.GenomeSeed) && !HasStandingSites)
            throw new InvalidInputException("genome_seed draws the effects and positions of named sites, and this model has none.");
        if (Axes.Aggregate(1.0, (count, axis) => count * axis.CountAsGiven) is > MaxPoints and double asked)
        {
            throw new InvalidInputException(Invariant(
                $"The grid has {asked:N0} points, but a sweep may have at most {MaxPoints:N0}. Use fewer values, or split it into several sweeps."));
        }
    }

    private void RequireValidPoint()
    {
        // A large grid is sampled. The stride is a prime above MaxPoints, so it falls in step with no axis.
        InvalidInputException? first = null;
        for (long tried = 0; tried < Math.Min(Count, 10_000); tried++)
        {
            try
            {
                _ = new Model(ValuesAt((int)(tried * 2_654_435_761 % Count)));
                return;
            }
            catch (InvalidInputException error)
            {
                first ??= error;
            }
        }

        throw first!;
    }
}
