using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>The command <c>fit</c> as a library call: it reads a table, fits it, and writes the results.</summary>
public sealed class FitJob
{
    private const string Command = "fit";

    /// <summary>How to read the table.</summary>
    public FitnessTableOptions Reading { get; init; } = new();

    /// <summary>How to fit.</summary>
    public FitOptions Options { get; init; } = new();

    /// <summary>Told the number of populations simulated so far, and the most that there can be.</summary>
    public Action<int, int>? Progress { get; init; }

    /// <summary>Told, before the long work, how the table was read and which seed was drawn.</summary>
    public Action<string>? Message { get; init; }

    /// <inheritdoc cref="SimulationJob.Continue"/>
    public static JobResult<FitResult> Continue(string folder, SettingValues? resources = null, JobControl? control = null) =>
        Work(Job.Resume(folder, resources, control, Command));

    /// <summary>Reads the table, and forecasts the time and memory of the fit, without simulating or writing anything.</summary>
    /// <exception cref="InvalidInputException">The table or the settings cannot be used.</exception>
    public JobResult<WorkForecast> Forecast(string path, SettingValues settings)
    {
        FitnessTable table = Read(path, settings);
        (WorkForecast forecast, IReadOnlyList<string> warnings) = FitForecast.Of(table.Measurements, settings, Options);
        return Job.DryRun(Command, forecast, [.. table.Warnings, .. warnings], settings);
    }

    /// <summary>Fits a table of measured fitness. With a target, it writes tables, the fitted model, a figure and a report, and can be continued.</summary>
    /// <exception cref="InvalidInputException">The table, the settings or the folder cannot be used.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public JobResult<FitResult> Start(string path, SettingValues settings, OutputTarget? target = null, JobControl? control = null)
    {
        FitnessTable table = Read(path, settings);
        FitForecast.Of(table.Measurements, settings, Options);
        foreach (string note in table.Notes)
            control?.Message?.Invoke(note);

        string[] files = [.. ExperimentFiles.Names(Command, "region", "fitted_trajectory", "checks", "measurements"), "fitted.toml"];
        var stored = new Stored(Path.GetFileName(path), Reading, Options, StoredTable.Of(table));
        return Work(Job.Start(new JobRequest(Command, settings, stored, files), target?.Reading([path]), control));
    }

    /// <inheritdoc cref="Start"/>
    /// <returns>The fit, and the document of <c>result.json</c>.</returns>
    public (FitResult Result, JsonObject Document) Run(string path, SettingValues settings, OutputTarget? target = null, CancellationToken cancellation = default)
    {
        var control = new JobControl { Progress = now => Progress?.Invoke(now.Finished, now.Total), Message = Message, Cancellation = cancellation };
        JobResult<FitResult> result = Start(path, settings, target, control);
        return (result.Value!, result.Document);
    }

    private static JobResult<FitResult> Work(Job opened)
    {
        using Job job = opened;
        if (job.Finished<FitResult>() is { } finished)
            return finished;
        Stored stored = job.Options<Stored>();
        return new FitJob { Reading = stored.Reading, Options = stored.Fitting }.Fit(job, stored.File, stored.Data.ToTable());
    }

    private static SettingValues Reusable(Model model) => model.Values.Given.Where(setting => setting.Scope != SettingScope.Population)
        .Aggregate(model.Values, (values, setting) => values.Without(setting));

    private FitnessTable Read(string path, SettingValues settings)
    {
        // Faulty flags are named before a large table is read.
        Options.Validate();
        Fitter.BaseModel(settings);
        return FitnessTable.Read(path, Reading);
    }

    private JobResult<FitResult> Fit(Job job, string file, FitnessTable table)
    {
        FitResult result = Fitter.Fit(table.Measurements, job.Settings, Options, job.Batch("populations at most"));
        string[] warnings = [.. table.Warnings, .. result.Warnings];
        JsonObject document = ResultJson.Document(Command, Describe(result, table), warnings, Describe(result.Model, file, table));
        return job.Finish(result, document, folder =>
        {
            SettingValues used = ExperimentFiles.Used(job.Settings).Without(Settings.BeneficialRate).Without(Settings.Selection);
            used = Options.FitDiminishingReturns ? used.Without(Settings.DiminishingReturns) : used;
            ExperimentFiles.WriteModel(folder, "fitted.toml", Reusable(result.Model));
            Report report = FitReport.Of(result, table.Notes, [Command, file, .. SettingsText.Flags(used), .. Flags(table)]);
            folder.WriteAll([.. result.ToTables(), table.ToTable()], (report with { Warnings = warnings }).Files());
        });
    }

    private JsonObject Describe(FitResult result, FitnessTable table)
    {
        var body = new JsonObject();
        (Setting, FittedValue?)[] values =
            [(Settings.BeneficialRate, result.BeneficialRate), (Settings.Selection, result.Selection), (Settings.DiminishingReturns, result.DiminishingReturns)];
        foreach ((Setting setting, FittedValue? value) in values)
        {
            body[setting.Key] = value?.Estimate ?? result.Model.DiminishingReturns;
            body[setting.Key + "_interval"] = value is null ? null : new JsonArray(value.Lower, value.Upper);
            body[setting.Key + "_determined"] = value is null ? null : new JsonArray(value.LowerDetermined, value.UpperDetermined);
        }

        JsonObject rest = ResultJson.From(new
        {
            result.Noise,
            result.NoiseEstimated,
            Rows = table.Count,
            Populations = table.Populations.Count,
            result.Simulations,
            result.RmsDifference,
            result.TrajectoryError,
            GoodnessOfFit = new { result.ChiSquare, result.DegreesOfFreedom, result.PValue, result.ModelRejected, result.Checks },
            result.Region,
            Trajectory = result.Observed.Join(result.Trajectory, data => data.Generation, fitted => fitted.Generation, (data, fitted) =>
                new { data.Generation, ObservedMean = data.Mean, ObservedMeanSe = data.StandardError, FittedMean = fitted.Mean, FittedSd = fitted.StandardDeviation }),
            table.Notes,
        });
        foreach ((string key, JsonNode? value) in rest)
            body[key] = value?.DeepClone();
        return body;
    }

    private JsonObject Describe(Model model, string file, FitnessTable table)
    {
        JsonObject provenance = Provenance.Of(model);
        provenance["file"] = file;
        provenance["reading"] = ResultJson.From(Reading with { Scale = table.Scale });
        provenance["options"] = ResultJson.From(Options with { Simulations = Search.LimitFor(model, Options) });
        return provenance;
    }

    /// <summary>The flags, other than settings, that repeat the fit.</summary>
    private IEnumerable<string> Flags(FitnessTable table)
    {
        static string[] Text(string flag, string? value) => value is null ? [] : [flag, value];
        static string[] Number(string flag, double? value) => value is double number ? [flag, Format.Exact(number)] : [];
        static string[] Range(string flag, SearchRange? range) => range is (double low, double high) ? [flag, Format.Exact(low), Format.Exact(high)] : [];
        static string[] Switch(string flag, bool on) => on ? [flag] : [];
        return
        [
            .. Text("--fitness-scale", table.Scale switch { FitnessScale.Log => "log", FitnessScale.Relative => "relative", _ => "growth-ratio" }),
            .. Text("--generation-column", Reading.GenerationColumn), .. Text("--population-column", Reading.PopulationColumn),
            .. Reading.FitnessColumns.SelectMany(column => Text("--fitness-column", column)), .. Reading.Where.SelectMany(condition => Text("--where", condition)),
            .. Number("--at-generation", Reading.AtGeneration), .. Number("--generations-per-unit", Reading.GenerationsPerUnit),
            .. Text("--sheet", Reading.Sheet), .. Text("--decimal-mark", Reading.DecimalMark switch { null => null, ',' => "comma", _ => "point" }),
            .. Number("--noise", Options.Noise), .. Number("--simulations", Options.Simulations),
            .. Switch("--fit-diminishing-returns", Options.FitDiminishingReturns), .. Switch("--subtract-start", Options.SubtractStart),
            .. Range("--beneficial-rate-range", Options.BeneficialRateRange), .. Range("--selection-range", Options.SelectionRange),
            .. Range("--diminishing-returns-range", Options.DiminishingReturnsRange),
        ];
    }

    private sealed record Stored(string File, FitnessTableOptions Reading, FitOptions Fitting, StoredTable Data);
}
