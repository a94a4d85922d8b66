using System.Diagnostics;
using System.Text;
using FitWave.IO;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>Runs one simulation with checkpoints, continuing from the newest good one if there is any.</summary>
/// <param name="model">The model, with its seed. Its threads and memory may differ from those of the checkpoint.</param>
/// <param name="directory">The folder of the checkpoints, which a run shorter than the interval does not touch; null to keep none.</param>
/// <param name="name">The start of the checkpoints' file names.</param>
internal sealed class CheckpointedSimulation(Model model, string? directory, string name)
{
    public static readonly TimeSpan DefaultInterval = TimeSpan.FromMinutes(1);
    private readonly CheckpointStore? store = directory is null ? null : new(directory, name, Identity(model));

    /// <summary>The time between checkpoints; null for a minute, or for ten times as long as a save takes if that is more.</summary>
    public TimeSpan? Interval { get; init; }

    public SimulationOptions? Options { get; init; }

    /// <summary>Told of each damaged checkpoint that is passed over.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>The result so far, after <see cref="Run"/> has thrown a <see cref="MemoryLimitException"/> part of the way through.</summary>
    public SimulationResult? Partial { get; private set; }

    /// <summary>Whether a run that took more than a few seconds saves its finished state too, so that a failure to write its results costs nothing.</summary>
    public bool SavesAtEnd { get; init; }

    /// <summary>Runs to the end. On cancellation it saves, and then throws <see cref="OperationCanceledException"/>.</summary>
    public SimulationResult Run(CancellationToken cancellation)
    {
        using SimulationRun run = store?.Load(reader => SimulationRun.Load(model, Options, reader), Warn ?? (_ => { })) ?? new SimulationRun(model, Options);
        TimeSpan interval = Interval ?? DefaultInterval;
        while (!run.IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            long started = Stopwatch.GetTimestamp();
            using var pause = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            pause.CancelAfter(store is null ? Timeout.InfiniteTimeSpan : interval);
            if (Advance(run, pause.Token) && !(SavesAtEnd && Stopwatch.GetElapsedTime(started).TotalSeconds > 3))
                break;

            started = Stopwatch.GetTimestamp();
            store?.Save(run.Save);
            interval = Interval ?? TimeSpan.FromTicks(Math.Max(DefaultInterval.Ticks, 10 * Stopwatch.GetElapsedTime(started).Ticks));
        }

        return run.Result();
    }

    /// <summary>Removes the checkpoints. Call it once the result is safely stored.</summary>
    public void Delete() => store?.Delete();

    /// <summary>The settings that were given and can change the result, one a line. A map is stood for by its checksum.</summary>
    private static string Identity(Model model)
    {
        if (model.Seed is null)
            throw new ArgumentException("A run with checkpoints needs a seed.", nameof(model));
        return string.Join('\n', model.Values.Given.Where(setting => setting.Scope is not (SettingScope.Resources or SettingScope.Theory))
            .Select(setting => $"{setting.Key} = {(model.Values[setting] is GeneticMap map ? Checksum(map) : string.Join(' ', setting.Write(model.Values[setting]!)))}"));
    }

    private static string Checksum(GeneticMap map)
    {
        using var summed = new ChecksumStream(Stream.Null);
        using var writer = new BinaryWriter(summed, Encoding.UTF8);
        foreach (Chromosome chromosome in map.Chromosomes)
        {
            writer.Write(chromosome.Morgans);
            foreach (Marker marker in chromosome.Markers)
            {
                writer.Write(marker.BasePair);
                writer.Write(marker.Morgans);
            }
        }

        return $"a map with checksum {summed.Checksum:x8}";
    }

    private bool Advance(SimulationRun run, CancellationToken pause)
    {
        try
        {
            return run.Advance(pause);
        }
        catch (MemoryLimitException)
        {
            run.Dispose();
            Partial = run.Result();
            throw;
        }
    }
}
