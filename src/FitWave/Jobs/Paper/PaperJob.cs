using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>How far <see cref="PaperJob"/> has come.</summary>
/// <param name="Fraction">The share that is done of the work that was left when this call began.</param>
/// <param name="Finished">The simulations that are finished, in all.</param>
/// <param name="Points">The simulations in the plan.</param>
public readonly record struct PaperProgress(double Fraction, int Finished, int Points);

/// <summary>
/// The command <c>paper</c> as a library call: redraws the figures of Neher, Shraiman and Fisher 2010 from new simulations,
/// and tests the paper's claims on larger populations. Each call returns the document of <c>result.json</c>.
/// </summary>
public sealed class PaperJob
{
    private const string Command = "paper";

    /// <inheritdoc cref="SimulationJob.CheckpointInterval"/>
    public TimeSpan? CheckpointInterval { get; init; }

    /// <summary>Called a few times a second, from any thread.</summary>
    public Action<PaperProgress>? Progress { get; init; }

    /// <summary>Told what the user should know at once: a drawn seed, work already done, a damaged checkpoint.</summary>
    public Action<string>? Message { get; init; }

    /// <summary>Makes the points for a quick or full run with a seed. Tests put a small plan here.</summary>
    internal Func<bool, long, IReadOnlyList<PaperPoint>> Plan { get; init; } = PaperPlan.Points;

    /// <summary>Starts the job, or continues it if the folder holds the same one. No finished simulation is run again.</summary>
    /// <param name="target">The folder for the figures, tables and report.</param>
    /// <param name="quick">Whether to reduce the precision and the range, so that it takes minutes.</param>
    /// <param name="settings">Values for <c>seed</c>, <c>threads</c> and <c>max_memory</c>.</param>
    /// <param name="cancellation">Interrupts the job, which first saves its work.</param>
    /// <exception cref="InvalidInputException">Another setting is given, or the folder cannot be used.</exception>
    /// <exception cref="IncompleteJobException">Some points did not fit in memory; all else was written.</exception>
    /// <exception cref="OperationCanceledException">The job was cancelled.</exception>
    public JsonObject Run(OutputTarget target, bool quick = false, SettingValues? settings = null, CancellationToken cancellation = default)
    {
        settings ??= SettingValues.Empty;
        RequireResources(settings.Without(Settings.Seed), "seed, threads and max_memory");
        JsonObject options = ResultJson.From(new { Quick = quick, target.Format });
        long? given = (long?)settings[Settings.Seed];
        if (!target.Overwrite && File.Exists(Path.Combine(target.Path, JobFile.Name)) && JobFile.Read(target.Path) is { Command: Command } earlier
            && JsonNode.DeepEquals(earlier.Options, options) && (given is null || given == (long?)earlier.Settings[Settings.Seed]))
        {
            return Resume(target.Path, settings.Without(Settings.Seed), cancellation);
        }

        using var folder = OutputFolder.Create(target, [.. PaperReport.Stems.Select(stem => stem + ".*")]);
        long seed = given ?? Model.DrawSeed();
        settings = settings.With(Settings.Seed, seed);
        new JobFile(Command, SettingValues.Empty.With(Settings.Seed, seed), options).Save(folder);
        if (given is null)
            Message?.Invoke(FormattableString.Invariant($"Drew the seed {seed}; give --seed {seed} to repeat this run."));
        return Continue(folder, quick, settings, cancellation);
    }

    /// <summary>Continues the job in a folder. A finished job is drawn again from its stored simulations.</summary>
    /// <param name="folder">The job's folder.</param>
    /// <param name="resources">Values for <c>threads</c> and <c>max_memory</c>.</param>
    /// <param name="cancellation">Interrupts the job again.</param>
    /// <inheritdoc cref="Run" path="/exception"/>
    public JsonObject Resume(string folder, SettingValues? resources = null, CancellationToken cancellation = default)
    {
        RequireResources(resources ??= SettingValues.Empty, "threads and max_memory");
        JobFile job = JobFile.Read(folder);
        if (job.Command != Command)
            throw new InvalidInputException($"The job in '{folder}' is a {job.Command}, not a {Command}.");
        using var output = OutputFolder.Open(folder, job.Options["format"]?.ToString() == "parquet" ? TableFormat.Parquet : TableFormat.Csv);
        return Continue(output, (bool)job.Options["quick"]!, job.Settings.OverriddenBy(resources), cancellation);
    }

    private static void RequireResources(SettingValues values, string allowed)
    {
        if (values.Given.FirstOrDefault(setting => setting.Scope != SettingScope.Resources) is Setting other)
            throw new InvalidInputException($"{other.Key} cannot be set for {Command}; only {allowed} can.");
    }

    private JsonObject Continue(OutputFolder folder, bool quick, SettingValues settings, CancellationToken cancellation)
    {
        long seed = (long)settings[Settings.Seed]!;
        IReadOnlyList<PaperPoint> plan = Plan(quick, seed);
        string checkpoints = folder.WorkFolder("checkpoints");
        IReadOnlyDictionary<string, PointMeasurement> measured =
            new PaperSimulations(this, new PaperPointStore(folder.WorkFolder("points")), checkpoints).Run(plan, settings, cancellation);
        if (!Directory.EnumerateFileSystemEntries(checkpoints).Any())
            Directory.Delete(checkpoints);

        int points = plan.DistinctBy(point => point.Key).Count();
        string? shortfall = measured.Count == points ? null
            : $"{Format.Exact(points - measured.Count)} of the {Format.Exact(points)} simulations did not fit in memory, and the figures and findings leave them out. "
                + "To add them, run 'fitwave resume' with more memory.";
        PaperResults results = PaperAnalysis.Of(
            plan.Where(point => measured.ContainsKey(point.Key)).Select(point => (point, measured[point.Key])), LineageTracer.Trace(seed, cancellation));
        string?[] notes = [shortfall, quick ? "This is a quick run: its errors are large, and its populations too small to test the paper's main claim." : null];
        results = results with { Warnings = [.. notes.OfType<string>(), .. results.Warnings] };

        string[] figures = Write(folder, results, quick, settings, cancellation);
        JsonObject body = ResultJson.From(new { Quick = quick, Points = points, Completed = measured.Count, Figures = figures, results.Findings });
        JsonObject document = ResultJson.Document(Command, body, results.Warnings, Provenance.Of(settings));
        folder.WriteJson("result.json", document);
        return shortfall is null ? document : throw new IncompleteJobException(shortfall, document, new MemoryLimitException(shortfall));
    }

    private static string[] Write(OutputFolder folder, PaperResults results, bool quick, SettingValues settings, CancellationToken cancellation)
    {
        IReadOnlyList<Table> tables = PaperTables.Of(results);
        foreach (Table table in tables)
            folder.WriteTable(table);
        Report report = PaperReport.Of(results, tables, quick, settings);
        foreach ((string name, byte[] bytes) in report.Files())
        {
            cancellation.ThrowIfCancellationRequested();
            folder.Write(name, stream => stream.Write(bytes));
        }

        return [.. report.Sections.SelectMany(section => section.Figures).Select(figure => figure.Name)];
    }
}
