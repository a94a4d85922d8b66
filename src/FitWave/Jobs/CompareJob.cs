using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>The command <c>compare</c> as a library call: it plans an experiment with several treatments, and writes the results.</summary>
public static class CompareJob
{
    private const string Command = "compare", DesignFile = "compared.toml";

    private static readonly string[] PairFiles = ["first.toml", "second.toml"];

    /// <summary>Forecasts the time and memory of a comparison, without simulating or writing anything.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, or no engine can run a model.</exception>
    public static JobResult Forecast(Model first, Model second, PlanOptions options) => ForecastAll(Planner.Pair(first, second), options);

    /// <inheritdoc cref="Forecast"/>
    public static JobResult ForecastAll(IReadOnlyList<(string Name, Model Model)> treatments, PlanOptions options)
    {
        (WorkForecast forecast, IReadOnlyList<Notice> notices) = Planner.Forecast(treatments, options);
        return DryRuns.Of(Command, forecast, notices, treatments[0].Model.Values);
    }

    /// <summary>Compares two models. With a target, it writes tables, both models, a figure and a report, and can be continued.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, or the folder cannot be used.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public static JobResult Start(
        Model first, Model second, PlanOptions options, OutputTarget? target = null, JobControl? control = null) =>
        StartAll(Planner.Pair(first, second), options, target, control);

    /// <summary>The same for two or more named treatments, as in <see cref="Planner.CompareAll"/>.</summary>
    /// <inheritdoc cref="Start" path="/exception"/>
    public static JobResult StartAll(
        IReadOnlyList<(string Name, Model Model)> treatments, PlanOptions options, OutputTarget? target = null, JobControl? control = null)
    {
        JobPlan plan = Planner.PlanOf(treatments, options);
        var stored = new Options([.. treatments.Select(one => one.Name)], [.. treatments.Skip(1).Select(one => one.Model.Values)], options);
        List<string> files = [.. ExperimentFiles.Names(Command, PlanTables.Names)];
        if (treatments.Count == 2)
            files.AddRange(PairFiles);
        if (Planner.AreNames(stored.Names))
            files.Add(DesignFile);
        var request = new JobRequest(Command, treatments[0].Model.Values, stored, plan, [.. files]);
        return Job.Start(request, target?.Reading(stored.Others), control).Run(Work);
    }

    /// <inheritdoc cref="SimulationJob.Continue"/>
    public static JobResult Continue(string folder, SettingValues? resources = null, JobControl? control = null) =>
        Job.Resume(folder, resources, control, Command).Run(Work);

    private static JobResult Work(Job job)
    {
        (string[] names, SettingValues[] others, PlanOptions options) = job.Options<Options>();
        IEnumerable<Model> models = others.Prepend(job.Settings).Select(values => new Model(values));
        ExperimentPlan plan = Planner.Compare([.. names.Zip(models)], options, job.File.Plan, job.Batch("populations"));
        Result result = PlanResults.Of(Command, plan);
        return job.Finish(result, folder => Write(folder, plan, result));
    }

    private static void Write(OutputFolder folder, ExperimentPlan plan, Result result)
    {
        SettingValues[] models = [.. plan.Treatments.Select(treatment => ExperimentFiles.Used(treatment.Model.Values))];
        if (plan.IsPair)
        {
            foreach ((string name, SettingValues values) in PairFiles.Zip(models))
                ExperimentFiles.WriteModel(folder, name, values);
        }

        if (plan.HasNames)
            WriteDesign(folder, plan, models);
        PlanOptions options = plan.Options;
        string[] command =
        [
            Command, .. plan.HasNames ? [DesignFile] : PairFiles,
            "--at-generation", Format.Exact(options.Generation), "--noise", Format.Exact(options.Noise),
            "--assays", Format.Exact(options.Assays), "--power", Format.Exact(options.Power),
            "--significance", Format.Exact(options.Significance), "--simulations", Format.Exact(options.Simulations),
            .. options.Bonferroni ? ["--bonferroni"] : Array.Empty<string>(),
        ];
        folder.WriteAll([], PlanReport.Of(plan, command).Showing(result).Files());
    }

    /// <summary>One model file, with what all treatments share at its top.</summary>
    private static void WriteDesign(OutputFolder folder, ExperimentPlan plan, SettingValues[] models)
    {
        static string? Written(Setting setting, object? value) =>
            value is FileValue file ? file.FullPath + file.ColumnNames : value is null ? null : CanonicalSettings.Text(setting, value);
        bool IsShared(Setting setting) => models.DistinctBy(values => Written(setting, values[setting])).Count() == 1;
        SettingValues Part(SettingValues values, bool shared) =>
            values.Given.Where(setting => IsShared(setting) != shared).Aggregate(values, (rest, setting) => rest.Without(setting));

        TreatmentEntry[] own = [.. plan.Treatments.Zip(models, (one, values) => new TreatmentEntry(one.Name, Part(values, shared: false)))];
        ExperimentFiles.WriteModel(folder, DesignFile, Part(models[0], shared: true), own);
    }

    /// <param name="Names">The name of each treatment.</param>
    /// <param name="Others">The settings of all but the first, whose settings are the job's.</param>
    /// <param name="Design">The design.</param>
    private sealed record Options(string[] Names, SettingValues[] Others, PlanOptions Design);
}
