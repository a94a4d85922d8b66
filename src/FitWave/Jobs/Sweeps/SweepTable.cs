using FitWave.Experiments;
using FitWave.IO;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>A sweep's tables: a row a point in the order of the grid, read from the store as they are written.</summary>
internal static class SweepTable
{
    private static readonly Field[] Rates =
    [
        new("theory_v", point => point.TheoryV),
        new("theory_valid", point => point.TheoryValid, ColumnKind.Flag),
        .. Estimates("v"),
    ];

    private static readonly Field[] Theory =
    [
        new("theory_regime", point => point.TheoryRegime, ColumnKind.Text),
        new("theory_fixation_probability", point => point.TheoryFixationProbability),
    ];

    // Three names say "run", since the settings of the plain names may be varied too.
    private static readonly Field[] Simulation =
    [
        .. Estimates("fitness_variance", "mutation_supply", "fixation_probability", "mean_log_fitness"),
        new("run_burn_in", point => point.BurnIn),
        new("run_generations", point => point.Generations),
        new("run_engine", point => point.Engine, ColumnKind.Text),
    ];

    // These groups come last, so that no released column moves.
    private static readonly Field[] Bias = Estimates("v_bias");

    private static readonly Field[] Theories =
    [
        new("theory_method", point => point.TheoryMethod, ColumnKind.Text),
        new("full_wave_v", point => point.FullWaveV),
        new("gaussian_wave_v", point => point.GaussianWaveV),
    ];

    private static readonly Field[] Gains = Estimates("gain");

    private static readonly Field Version = new("run_version", point => point.SimulatedBy ?? Provenance.Version, ColumnKind.Text);
    private static readonly Field Status = new("status", ColumnKind.Text, (_, _, point) => point is null ? "pending" : point.Failure is null ? "ok" : "failed");
    private static readonly Field Seed = new("point_seed", ColumnKind.Whole, (sweep, index, _) => sweep.SeedAt(index));
    private static readonly Field Error = new("error", point => point.Failure?.Text, ColumnKind.Text);
    private static readonly Field TheoryWarnings = new("theory_warnings", point => point.TheoryWarnings, ColumnKind.Text);
    private static readonly Field TheoryNotes =
        new("theory_notes", point => PointResult.Join(point.TheoryNotices.Notes()), ColumnKind.Text);
    private static readonly Field Warnings = new("warnings", point => point.Warnings, ColumnKind.Text);

    public static Table Results(Sweep sweep, PointStore store)
    {
        if (sweep.TheoryOnly)
            return Of("results", sweep, store, [.. Rates, Status, .. Theory, Error, TheoryWarnings, .. Theories, TheoryNotes]);

        // Any other estimate of a simulation follows those that have a fixed place.
        Field[] placed =
        [
            .. Rates, Status, .. Theory, .. Simulation, Seed, Error, TheoryWarnings, Warnings,
            .. Bias, .. Theories, .. Gains, Version, TheoryNotes,
        ];
        Field[] all = Estimates(SimulationEstimate.All.Select(estimate => estimate.Key).Concat(sweep.HasDiploids ? InbreedingSummary.Keys : []));
        return Of("results", sweep, store, [.. placed.UnionBy(all, field => field.Name)]);
    }

    /// <summary>The main columns only, for a page.</summary>
    public static Table Brief(Sweep sweep, PointStore store, bool hasCourses, bool hasRates)
    {
        Field[] rates = [.. sweep.TheoryOnly ? Rates[..2] : Rates, Theory[0]];
        return Of("results", sweep, store, [.. hasCourses ? Gains : [], .. hasRates ? rates : [], Status]);
    }

    public static Table Timings(Sweep sweep, PointStore store) => Of("timings", sweep, store,
    [
        new("seconds", point => point.Seconds),
        new("seconds_per_generation", point => point.SecondsPerGeneration),
        new("threads", point => point.Threads, ColumnKind.Whole),
    ]);

    /// <summary>An axis as VALUES for <c>--vary</c>.</summary>
    public static string AxisText(SweepAxis axis) =>
        string.Join(',', axis.Terms.Select(term => term is ValueRange range ? range.Text : axis.Text(term)));

    private static Field[] Estimates(params IEnumerable<string> keys) =>
        [.. keys.SelectMany(key => new[] { key, key + "_se" }).Select(column => new Field(column, point => point[column]))];

    private static Table Of(string name, Sweep sweep, PointStore store, Field[] fields)
    {
        ColumnKind[] kinds = [.. sweep.Axes.Select(KindOf)];
        return new Table(
            name,
            [
                .. sweep.Axes.Select((axis, i) => new Column(axis.Key, kinds[i])),
                .. fields.Select(field => new Column(field.Name, field.Kind)),
            ],
            Enumerable.Range(0, sweep.Count).Select(index =>
            {
                PointResult? point = ShownPoint.At(sweep, store, index);
                return sweep.PlacesOf(index).Select((place, i) => Cell(sweep.Axes[i], place, kinds[i]))
                    .Concat(fields.Select(field => field.Read(sweep, index, point))).ToArray();
            }));
    }

    private static ColumnKind KindOf(SweepAxis axis) => axis.Values[0] switch
    {
        long => ColumnKind.Whole,
        bool => ColumnKind.Flag,
        _ => axis.Values.All(value => value is double or IReadOnlyList<double> { Count: 1 }) ? ColumnKind.Number : ColumnKind.Text,
    };

    private static object? Cell(SweepAxis axis, int place, ColumnKind kind) =>
        kind == ColumnKind.Text ? axis.Text(axis.Values[place])
        : axis.Values[place] is IReadOnlyList<double> one ? one[0] : axis.Values[place];

    private sealed record Field(string Name, ColumnKind Kind, Func<Sweep, int, PointResult?, object?> Read)
    {
        public Field(string name, Func<PointResult, object?> read, ColumnKind kind = ColumnKind.Number)
            : this(name, kind, (_, _, point) => point is null ? null : read(point))
        {
        }
    }
}
