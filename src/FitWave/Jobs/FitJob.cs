using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Jobs;

/// <summary>The command <c>fit</c> as a library call: it reads a table, fits it, and writes the results.</summary>
public sealed class FitJob
{
    internal const string Command = "fit";

    /// <summary>How to read the table.</summary>
    public FitnessTableOptions Reading { get; init; } = new();

    /// <summary>The treatments to fit together, as in <see cref="ModelFile.Treatments"/>. Without any, the whole table is one.</summary>
    public IReadOnlyList<TreatmentEntry> Treatments { get; init; } = [];

    /// <summary>A table of the mutations in sequenced clones, to be fitted too.</summary>
    public MutationCountOptions? MutationCounts { get; init; }

    /// <summary>How to fit.</summary>
    public FitOptions Options { get; init; } = new();

    /// <inheritdoc cref="SimulationJob.Continue"/>
    public static JobResult Continue(string folder, SettingValues? resources = null, JobControl? control = null) =>
        Job.Resume(folder, resources, control, Command).Run(Work);

    /// <summary>Reads the table, and forecasts the time and memory of the fit, without simulating or writing anything.</summary>
    /// <exception cref="InvalidInputException">The table or the settings cannot be used.</exception>
    public JobResult Forecast(string path, SettingValues settings, JobControl? control = null)
    {
        FitInput input = Read(path, settings);
        (WorkForecast forecast, IReadOnlyList<Notice> notices) = FitForecast.Of(input.ToExperiment(settings));
        foreach (Notice note in input.Notices.Where(notice => !notice.IsWarning))
            control?.Message?.Invoke(note);
        return DryRuns.Of(Command, forecast, [.. input.Notices, .. notices], settings);
    }

    /// <summary>Fits a table of measured fitness. With a target, it writes tables, the fitted model, a figure and a report, and can be continued.</summary>
    /// <exception cref="InvalidInputException">The table, the settings or the folder cannot be used.</exception>
    /// <exception cref="CannotComputeException">A simulated population died out, or outgrew the memory.</exception>
    public JobResult Start(string path, SettingValues settings, OutputTarget? target = null, JobControl? control = null)
    {
        using LongWork.Scope heeded = LongWork.Heed(control?.Cancellation ?? default);
        return Begin(path, settings, target, control).Run(Work);
    }

    // A method of its own, so that the tables that it read are garbage by the time the work has its own copy.
    private Job Begin(string path, SettingValues settings, OutputTarget? target, JobControl? control)
    {
        FitInput input = Read(path, settings);
        Experiment experiment = input.ToExperiment(settings);
        FitRules.Require(experiment);
        foreach (Notice note in input.Notices.Where(notice => !notice.IsWarning))
            control?.Message?.Invoke(note);

        string[] tables = MutationCounts is null ? [path] : [path, MutationCounts.Path];
        target = target?.Reading(tables).Reading(Treatments.Select(treatment => treatment.Values));
        return Job.Start(new JobRequest(Command, settings, input, experiment.Plan, FitOutput.FileNames), target, control);
    }

    private static JobResult Work(Job job)
    {
        FitInput input = job.Options<FitInput>();
        Experiment experiment = input.ToExperiment(job.Settings, job.File.Plan);
        var output = new FitOutput(input, experiment, Fitter.Fit(experiment, job.Batch("populations at most")));
        Result result = output.ToResult();
        return job.Finish(result, folder => output.Write(folder, result));
    }

    private FitInput Read(string path, SettingValues settings)
    {
        IReadOnlyList<TreatmentEntry> treatments = Treatments.Count > 0 ? Treatments : [new(TreatmentData.Only, SettingValues.Empty)];

        // Faulty flags are named before a large table is read.
        Options.Validate();
        Setting[] fitted = Unknown.Choose(Options, treatments.Select(treatment => settings.OverriddenBy(treatment.Values)));
        foreach (TreatmentEntry treatment in treatments)
            TreatmentData.Within(treatment.Name, () => Experiment.BaseModel(settings, treatment.Values, fitted, Options));
        return FitInput.Read(path, treatments, Reading, MutationCounts, Options);
    }
}
