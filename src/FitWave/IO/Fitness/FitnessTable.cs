using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.IO;

/// <summary>Measured fitness, read from a user's table, with an account of how it was read.</summary>
public sealed class FitnessTable
{
    private readonly List<FitnessMeasurement> measurements;
    private readonly InvalidInputException? unsettled;

    internal FitnessTable(List<FitnessMeasurement> measurements, FitnessScale? scale, InvalidInputException? unsettled)
    {
        (this.measurements, Scale, this.unsettled) = (measurements, scale, unsettled);
        Populations = [.. measurements.Select(measurement => measurement.Population).Distinct()];
        var byGeneration = measurements
            .AggregateBy(m => m.Generation, (Sum: 0.0, Count: 0), (total, m) => (total.Sum + m.LogFitness, total.Count + 1))
            .OrderBy(pair => pair.Key).ToList();
        Generations = [.. byGeneration.Select(pair => pair.Key)];
        Counts = [.. byGeneration.Select(pair => pair.Value.Count)];
        MeanLogFitness = scale is null ? null : [.. byGeneration.Select(pair => pair.Value.Sum / pair.Value.Count)];
    }

    /// <summary>Every value, as log fitness, in the order of the file.</summary>
    /// <exception cref="InvalidInputException">Neither the options nor the file settle the <see cref="Scale"/>.</exception>
    public IReadOnlyList<FitnessMeasurement> Measurements => unsettled is not null ? throw unsettled : measurements.AsReadOnly();

    /// <summary>The number of values read.</summary>
    public int Count => measurements.Count;

    /// <summary>The number of values left out because they were missing. Rows that a condition excludes are not counted.</summary>
    public int Skipped { get; internal init; }

    /// <summary>What the values in the file mean; null if that is not settled.</summary>
    public FitnessScale? Scale { get; }

    /// <summary>The labels of the populations, in order of first appearance.</summary>
    public IReadOnlyList<string> Populations { get; }

    /// <summary>The distinct generations, ascending.</summary>
    public IReadOnlyList<double> Generations { get; }

    /// <summary>The number of values in each of the <see cref="Generations"/>.</summary>
    public IReadOnlyList<int> Counts { get; }

    /// <summary>The unweighted mean of the values in each of the <see cref="Generations"/>; null without a <see cref="Scale"/>.</summary>
    public IReadOnlyList<double>? MeanLogFitness { get; }

    /// <summary>How the file was read, and what was guessed.</summary>
    public IReadOnlyList<string> Notes => Notices.Notes();

    /// <summary>What was left out, and what looks wrong.</summary>
    public IReadOnlyList<string> Warnings => Notices.Warnings();

    /// <summary>The warnings and notes, with their codes.</summary>
    public IReadOnlyList<Notice> Notices { get; internal init; } = [];

    /// <summary>The measurements; without a <see cref="Scale"/>, as they are written.</summary>
    internal IReadOnlyList<FitnessMeasurement> Values => measurements;

    /// <summary>The line of the file on which each measurement stands. In a wide table, several share one.</summary>
    internal IReadOnlyList<int> Lines { get; init; } = [];

    /// <summary>Reads a long or wide table from CSV, TSV, space-separated text, gzip or xlsx.</summary>
    /// <exception cref="InvalidInputException">The file is missing, faulty or ambiguous. The message shows the way on.</exception>
    public static FitnessTable Read(string path, FitnessTableOptions? options = null) =>
        Read(TableSource.Parse(path) with { Options = options });

    internal static FitnessTable Read(TableSource source, bool startIsFree = false)
    {
        var table = new StatedTable(source, FitnessColumns.Kind);
        return new FitnessReader(table, new FitnessLayout(table), startIsFree).Read();
    }

    /// <summary>The <see cref="Measurements"/> as a tidy table.</summary>
    public Table ToTable() => unsettled is not null ? throw unsettled : ToTable("log_fitness");

    internal Table ToTable(string values) => new(
        "measurements",
        [new("population", ColumnKind.Text), new("generation"), new(values)],
        measurements.Select(m => new object?[] { m.Population, m.Generation, m.LogFitness }));
}
