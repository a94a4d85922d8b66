using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>The command <c>fit</c> as a library call: it reads a table, fits it, and writes the results.</summary>
public sealed class FitJob
{
    /// <summary>How to read the table.</summary>
    public FitnessTableOptions Reading { get; init; } = new();

    /// <summary>How to fit.</summary>
    public FitOptions Options { get; init; } = new();

    /// <summary>Told the number of populations simulated so far, and the most that there can be.</summary>
    public Action<int, int>? Progress { get; init; }

    /// <summary>Told, before the long work, how the table was read and which seed was drawn.</summary>
    public Action<string>? Message { get; init; }

    /// <summary>Fits a table of measured fitness. With a target, it writes tables, the fitted model, a figure and a report.</summary>
    /// <returns>The fit, and the document of <c>result.json</c>.</returns>
    /// <exception cref="InvalidInputException">The table, the settings or the folder cannot be used.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public (FitResult Result, JsonObject Document) Run(string path, SettingValues settings, OutputTarget? target = null, CancellationToken cancellation = default)
    {
        Options.Validate();
        long seed = Fitter.BaseModel(settings).Seeded().Seed!.Value;
        FitnessTable table = FitnessTable.Read(path, Reading);
        IReadOnlyList<FitnessMeasurement> measurements = table.Measurements;
        using OutputFolder? folder = target is null ? null : OutputFolder.Create(target, ExperimentFiles.Names("fit", "region", "fitted_trajectory", "checks", "measurements").Append("fitted.toml").ToArray());
        foreach (string note in table.Notes)
            Message?.Invoke(note);
        if (settings[Settings.Seed] is null)
            Message?.Invoke(FormattableString.Invariant($"Drew the seed {seed}; give --seed {seed} to repeat this fit."));

        settings = settings.With(Settings.Seed, seed);
        FitResult result = Fitter.Fit(measurements, settings, Options, Progress, cancellation);

        SettingValues used = ExperimentFiles.Used(settings).Without(Settings.BeneficialRate).Without(Settings.Selection);
        used = Options.FitDiminishingReturns ? used.Without(Settings.DiminishingReturns) : used;
        string[] warnings = [.. table.Warnings, .. result.Warnings];
        JsonObject document = ResultJson.Document("fit", Describe(result, table), warnings, Describe(result.Model, path, table));
        if (folder is not null)
        {
            ExperimentFiles.WriteModel(folder, "fitted.toml", Reusable(result.Model));
            Report report = FitReport.Of(result, table.Notes, ["fit", Path.GetFileName(path), .. SettingsText.Flags(used), .. Flags(table)]);
            ExperimentFiles.Write(folder, [.. result.ToTables(), table.ToTable()], report with { Warnings = warnings }, document);
        }

        return (result, document);
    }

    private static SettingValues Reusable(Model model) => model.Values.Given.Where(setting => setting.Scope != SettingScope.Population)
        .Aggregate(model.Values, (values, setting) => values.Without(setting));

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
            NoiseEstimated = Options.Noise is null,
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

    private JsonObject Describe(Model model, string path, FitnessTable table)
    {
        JsonObject provenance = Provenance.Of(model);
        provenance["file"] = Path.GetFileName(path);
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
}
