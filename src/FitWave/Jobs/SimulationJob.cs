using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>The commands <c>run</c> and <c>simulate</c> as library calls, with their files and checkpoints. Each returns the document of <c>result.json</c>.</summary>
public sealed class SimulationJob
{
    private const string ResultName = "result.json";
    private const string CheckpointFolder = "checkpoints";
    private const string CheckpointName = "simulation";

    /// <summary>The time between checkpoints. By default a minute, or longer if saving would take over a tenth of the time.</summary>
    public TimeSpan? CheckpointInterval { get; init; }

    /// <inheritdoc cref="SimulationOptions.Progress"/>
    public Action<SimulationProgress>? Progress { get; init; }

    /// <summary>Told what the user should know at once: a drawn seed, a damaged checkpoint, a job that was already finished.</summary>
    public Action<string>? Message { get; init; }

    /// <summary>Forecasts a simulation's time and memory, without running it or writing anything.</summary>
    public static JsonObject DryRun(Model model) => SimulationJson.Document(model, Simulator.Forecast(model));

    /// <summary>Theory beside simulation. With a target, it writes tables, figures and a report, and can be resumed.</summary>
    /// <exception cref="InvalidInputException">The model cannot be simulated, or the folder cannot be used.</exception>
    /// <exception cref="IncompleteJobException">The run outgrew its memory; its results so far were written.</exception>
    /// <exception cref="CannotComputeException">The run would not fit in memory, or a file cannot be written.</exception>
    /// <exception cref="OperationCanceledException">The job was cancelled, after saving a checkpoint if it has a folder.</exception>
    public JsonObject Run(Model model, OutputTarget? target = null, CancellationToken cancellation = default) => Start("run", model, target, cancellation);

    /// <summary>The simulation alone. With a target, it writes tables, and can be resumed.</summary>
    /// <inheritdoc cref="Run" path="/exception"/>
    public JsonObject Simulate(Model model, OutputTarget? target = null, CancellationToken cancellation = default) => Start("simulate", model, target, cancellation);

    /// <summary>Continues the job in a folder, to the result that it would have had without a break. A finished job is only read.</summary>
    /// <param name="folder">The job's folder.</param>
    /// <param name="resources">New values for <c>threads</c> and <c>max_memory</c>, the only settings that may change.</param>
    /// <param name="cancellation">Interrupts the job again.</param>
    /// <inheritdoc cref="Run" path="/exception"/>
    public JsonObject Resume(string folder, SettingValues? resources = null, CancellationToken cancellation = default)
    {
        if (resources?.Given.FirstOrDefault(setting => setting.Scope != SettingScope.Resources) is Setting changed)
            throw new InvalidInputException($"{changed.Key} cannot change when a job is resumed; only threads and max_memory can.");
        JobFile job = JobFile.Read(folder);
        if (job.Command is not ("run" or "simulate"))
            throw new InvalidInputException($"The job in '{folder}' is a {job.Command}, not a run or a simulate.");

        using var output = OutputFolder.Open(folder, job.Options["format"]?.ToString() == "parquet" ? TableFormat.Parquet : TableFormat.Csv);
        if (File.Exists(output.PathOf(ResultName)) && ResultJson.Read(output.PathOf(ResultName)) is var stored && SimulationJson.IsComplete(stored))
        {
            Message?.Invoke("This job is already finished. Its stored result follows.");
            return stored;
        }

        TimeSpan? interval = (double?)job.Options["checkpoint_interval"] is double seconds ? TimeSpan.FromSeconds(seconds) : null;
        Model model = WithoutDefaults(new Model(job.Settings.OverriddenBy(resources ?? SettingValues.Empty)));
        return Continue(job.Command, model, output, CheckpointInterval ?? interval, cancellation);
    }

    // The job file spells out every default, so that it means the same to a later version. The job itself goes by the shortest form.
    private static Model WithoutDefaults(Model model)
    {
        SettingValues values = model.Recombination is Recombination.Free or Recombination.Linear ? model.Values.Without(Settings.Recombination) : model.Values;
        return new Model(values.Given.Where(setting => values[setting]!.Equals(setting.DefaultValue)).Aggregate(values, (rest, setting) => rest.Without(setting)));
    }

    private static SettingValues WithDefaults(Model model) => Settings.All.Aggregate(
        SettingValues.Empty, (values, setting) => model.Resolved(setting) is object value ? values.WithValue(setting, value) : values);

    private JsonObject Start(string command, Model given, OutputTarget? target, CancellationToken cancellation)
    {
        // Whatever can be refused is refused before the folder is touched.
        Model model = WithoutDefaults(given.Seeded());
        if (Simulator.Forecast(model).Refusal is string refusal)
            throw new MemoryLimitException(refusal);
        using OutputFolder? output = target is null ? null : OutputFolder.Create(target, SimulationFiles.Names(model));
        if (output is not null)
        {
            JsonObject options = ResultJson.From(new { output.Format, CheckpointInterval = CheckpointInterval?.TotalSeconds });
            new CheckpointedSimulation(model, output.WorkFolder(CheckpointFolder), CheckpointName).Delete();
            new JobFile(command, WithDefaults(model), options).Save(output);
        }

        if (given.Seed is null)
            Message?.Invoke(FormattableString.Invariant($"Drew the seed {model.Seed}; give --seed {model.Seed} to repeat this run."));
        return Continue(command, model, output, CheckpointInterval, cancellation);
    }

    private JsonObject Continue(string command, Model model, OutputFolder? output, TimeSpan? interval, CancellationToken cancellation)
    {
        string? directory = output?.WorkFolder(CheckpointFolder);
        var simulation = new CheckpointedSimulation(model, directory, CheckpointName)
        {
            Interval = interval,
            SavesAtEnd = true,
            Options = new SimulationOptions { Progress = Progress, RecordsWave = command == "run" && output is not null },
            Warn = warning => Message?.Invoke("warning: " + warning),
        };
        try
        {
            JsonObject document = Conclude(command, simulation.Run(cancellation), output);
            simulation.Delete();
            if (directory is not null && !Directory.EnumerateFileSystemEntries(directory).Any())
                Directory.Delete(directory);
            return document;
        }
        catch (MemoryLimitException error) when (simulation.Partial is SimulationResult partial)
        {
            string kept = output is null ? "" : $" The results so far are in '{output.Path}'; 'fitwave resume' with a larger --max-memory goes on from the last checkpoint.";
            throw new IncompleteJobException(error.Message + kept, Conclude(command, partial, output), error);
        }
        catch (CannotComputeException error) when (output is not null && error is not MemoryLimitException)
        {
            throw new CannotComputeException($"{error.Message} 'fitwave resume' on the folder goes on from the last checkpoint.", error);
        }
    }

    private static JsonObject Conclude(string command, SimulationResult result, OutputFolder? output)
    {
        TheoryBesideSimulation? both = command == "run" ? TheoryBesideSimulation.Of(result) : null;
        JsonObject document = both is null ? SimulationJson.Document(result) : SimulationJson.Document(both);
        if (output is not null)
        {
            SimulationFiles.Write(output, result, both);
            output.WriteJson(ResultName, document);
        }

        // As a reader of the file would get it, so that a fresh result and a stored one are alike.
        return JsonNode.Parse(ResultJson.ToText(document))!.AsObject();
    }
}

/// <summary>A job had to stop part of the way through, and kept its results so far.</summary>
/// <param name="message">Why it stopped, and what to try.</param>
/// <param name="result">The document of the results so far.</param>
/// <param name="inner">The underlying error.</param>
public sealed class IncompleteJobException(string message, JsonObject result, Exception inner) : CannotComputeException(message, inner)
{
    /// <summary>The document of the results so far.</summary>
    public JsonObject Result => result;
}
