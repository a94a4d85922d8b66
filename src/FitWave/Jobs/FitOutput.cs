using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>The result and the files of a finished fit.</summary>
internal sealed class FitOutput(FitInput input, Experiment experiment, FitResult result)
{
    private const string ModelName = "fitted.toml";

    public static string[] FileNames { get; } =
    [
        .. ExperimentFiles.Names(FitJob.Command, "region", "pairs", "fitted_trajectory", "checks", "treatments", "measurements"),
        .. ExperimentFiles.Names(PairFigure.Name),
        ModelName,
    ];

    /// <summary>The treatments that the user declared.</summary>
    private TreatmentEntry[] Declared => input.Treatments is [{ Entry: { Name: TreatmentData.Only, Where: [] } only }] && !only.Values.Given.Any()
        ? []
        : [.. input.Treatments.Select(treatment => treatment.Entry)];

    /// <summary>What the treatments share, with the values found.</summary>
    private SettingValues Shared => experiment.Fitted.Aggregate(experiment.Shared, (values, setting) =>
        values.WithValue(setting,
            result.Treatments.Where((_, i) => experiment.Arms[i].Data.Settings[setting] is null).First().Model.Resolved(setting)!));

    public Result ToResult()
    {
        var measurements = new Table(
            "measurements",
            [new("population", ColumnKind.Text), new("generation"), new("log_fitness"), new("treatment", ColumnKind.Text)],
            experiment.Arms.SelectMany(arm => arm.Data.Measurements.Select(m => new object?[] { m.Population, m.Generation, m.LogFitness, arm.Name })));
        NamedEstimate[] estimates =
        [
            .. from parameter in result.Parameters
               let value = parameter.Value
               let interval = new Interval(value.Lower, value.Upper, value.LowerDetermined, value.UpperDetermined)
               let label = Gloss(parameter.Key) is string gloss ? $"{parameter.Key} ({gloss})" : parameter.Key
               select NamedEstimate.Plain(parameter.Key, label, value.Estimate) with { Interval = interval },
        ];
        return new Result(FitJob.Command, Origin())
        {
            Estimates = estimates,
            Values = ResultJson.From(NotFitted(), Values()),
            Tables = [.. result.ToTables(), measurements],
            Notices = [.. input.Notices, .. result.Notices],
            Passages = [.. FitSummary.Of(result, estimates), .. Passage.Lines(result.Notices.Notes())],
        };
    }

    public void Write(OutputFolder folder, Result shown)
    {
        // The values found hold for the standing alleles that were drawn, so the model keeps their seed.
        SettingValues shared = Reusable(Shared);
        if (result.Treatments.Select(one => one.Model.Values[Settings.GenomeSeed]).FirstOrDefault(seed => seed is not null) is long genome)
            shared = shared.With(Settings.GenomeSeed, genome);
        TreatmentEntry[] treatments = [.. Declared.Select(entry => entry with { Values = Reusable(entry.Values) })];
        ExperimentFiles.WriteModel(folder, ModelName, shared, treatments);
        folder.WriteAll([], FitReport.Of(result, input.Notices.Notes(), [.. Command()]).Showing(shown).Files());
    }

    private static string? Gloss(string key) => key switch
    {
        "beneficial_rate" => "Ub",
        "diminishing_returns" => "g",
        "baseline" => "the ancestor's log fitness",
        "passenger_rate" => "per generation",
        _ => Settings.Find(key)!.Letter,
    };

    private static SettingValues Reusable(SettingValues values) =>
        values.Given.Where(setting => setting.Scope != SettingScope.Population).Aggregate(values, (rest, setting) => rest.Without(setting));

    private static IEnumerable<object> Trajectory(TreatmentFit treatment) =>
        treatment.Observed.Join(treatment.Trajectory, data => data.Generation, fitted => fitted.Generation, (data, fitted) => new
        {
            data.Generation,
            ObservedMean = data.Mean,
            ObservedMeanSe = data.StandardError,
            FittedMean = fitted.Mean,
            FittedSd = fitted.StandardDeviation,
            Treatment = treatment.Name,
        });

    private static object Describe(TreatmentFit treatment, Arm arm) => new
    {
        treatment.Name,
        Settings = new JsonObject(arm.Data.Settings.Given.Select(setting =>
            KeyValuePair.Create(setting.Key, Provenance.Of(treatment.Model)["settings"]![setting.Key]?.DeepClone()))),
        Rows = arm.Data.Measurements.Count,
        treatment.Populations,
        treatment.Simulations,
        treatment.ChiSquare,
        treatment.RmsDifference,
        treatment.TrajectoryError,
        Trajectory = Trajectory(treatment),
        MutationCounts = treatment.MutationCounts is not { } counts ? null : new
        {
            counts.Clones,
            counts.Populations,
            counts.Generation,
            ObservedMean = counts.Mean,
            ObservedMeanSe = counts.StandardError,
            FittedBeneficial = counts.Beneficial,
            FittedHarmful = counts.Harmful,
            FittedPassengers = counts.Passengers,
        },
    };

    /// <summary>The usual parameters keep their keys when they are not fitted, with any value that all treatments were given.</summary>
    private Dictionary<string, object?> NotFitted()
    {
        Setting[] settings = [Settings.BeneficialRate, Settings.Selection, Settings.DiminishingReturns];
        string[] endings = ["", "_interval", "_determined"];
        var keys = settings.Select(setting => setting.Key).Concat(["baseline", "passenger_rate"])
            .SelectMany(key => endings.Select(ending => key + ending));
        Dictionary<string, object?> values = keys.ToDictionary(key => key, _ => (object?)null);
        bool IsCommon(Setting setting) => result.Treatments.DistinctBy(one => one.Model.Resolved(setting)).Count() == 1;
        foreach (Setting setting in settings.Where(IsCommon))
            values[setting.Key] = result.Model.Resolved(setting);
        return values;
    }

    private object Values() => new
    {
        result.Noise,
        result.NoiseEstimated,
        Rows = experiment.Arms.Sum(arm => arm.Data.Measurements.Count),
        Populations = input.Treatments.Sum(treatment => treatment.Data.Populations.Count),
        result.Simulations,
        result.RmsDifference,
        result.TrajectoryError,
        GoodnessOfFit = new
        {
            result.ChiSquare,
            result.DegreesOfFreedom,
            result.PValue,
            PValueSe = result.PValueError,
            result.ModelRejected,
            result.Checks,
        },
        result.Agreement,
        result.OneModelExplainsAll,
        Doubtful = result.IsDoubtful,
        Fitted = result.Estimates.Keys,
        Inseparable = result.Pairs.Where(pair => pair.TradeOff != 0).Select(pair => new[] { pair.First, pair.Second }),
        Treatments = result.Treatments.Zip(experiment.Arms, Describe),
        result.Region,
        result.Pairs,
        Trajectory = result.Treatments.SelectMany(Trajectory),
    };

    private JsonObject Origin() => ResultJson.From(result.Treatments.Count == 1 ? Provenance.Of(result.Model) : Provenance.Of(Shared), new
    {
        input.File,
        input.Reading,
        Counts = input.Counting,
        Options = input.Fitting,
        Treatments = Declared.Select(entry => new { entry.Name, entry.Where, entry.CountsWhere }),
    });

    /// <summary>The words that repeat the fit. Treatments need a model file, and the fitted one serves.</summary>
    private IEnumerable<string> Command()
    {
        static string[] Text(string flag, string? value) => value is null ? [] : [flag, value];
        static string[] Number(string flag, double? value) => value is double number ? [flag, Format.Exact(number)] : [];
        static string[] Switch(string flag, bool on) => on ? [flag] : [];

        FitOptions options = input.Fitting;
        MutationCountOptions? counts = input.Counting;
        SettingValues used =
            experiment.Fitted.Aggregate(ExperimentFiles.Used(experiment.Shared), (values, setting) => values.Without(setting));
        SettingValues flags = Declared.Length == 0 ? used : Reusable(used).Given.Aggregate(used, (values, setting) => values.Without(setting));
        return
        [
            FitJob.Command, input.File, .. Switch(ModelName, Declared.Length > 0), .. SettingsText.Flags(flags), .. input.Reading.Flags(),
            .. Text("--counts", counts?.Path), .. counts?.Flags() ?? [],
            .. Number("--passenger-rate", options.PassengerRate), .. Number("--noise", options.Noise), .. Number("--simulations", options.Simulations),
            .. Switch("--subtract-start", options.SubtractStart),
            .. Switch("--fit-baseline", options.FitBaseline == true),
            .. options.AllRanges.SelectMany(range =>
                Text("--range", $"{range.Key}={Format.Exact(range.Value.Low)}..{Format.Exact(range.Value.High)}")),
            .. experiment.Fitted.SelectMany(setting => Text("--fit", setting.Key)),
        ];
    }
}
