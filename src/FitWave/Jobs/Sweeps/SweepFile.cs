using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Jobs;

/// <summary>A sweep as the <c>[sweep]</c> table of a model file gives it, and as its folder's <c>job.json</c> keeps it.</summary>
internal static class SweepFile
{
    /// <summary>The axes of a model file's <c>[sweep]</c> table. A key's value is a list, or a text as for <see cref="SweepAxis.Parse"/>.</summary>
    /// <exception cref="InvalidInputException">An entry is faulty. The message has the file and the line.</exception>
    public static IReadOnlyList<SweepAxis> Axes(ModelFile file) =>
        [.. file.Sweep.Select(entry => InvalidInputException.Within(entry.Location, () => Axis(entry, file)))];

    /// <summary>An axis as <c>--vary</c> gives it. Treatments are those of the model file.</summary>
    /// <exception cref="InvalidInputException">The text is faulty.</exception>
    public static SweepAxis Axis(string text, ModelFile? file)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [SweepAxis.TreatmentKey, string names])
            return SweepAxis.Read(text, (setting, path) => SettingText.Parse(setting, [path]));
        return file is null
            ? throw new InvalidInputException("To vary the treatment, give a model file with a table [treatments.NAME] for each.")
            : Treatments(file, [names]);
    }

    /// <summary>The sweep that a folder holds, with its seed.</summary>
    /// <exception cref="InvalidInputException">The folder holds no sweep, or its job file is damaged or from a newer version.</exception>
    public static Sweep Read(string folder)
    {
        JobFile job = JobFile.Read(folder);
        if (job.Command != "sweep")
            throw new InvalidInputException($"The folder '{folder}' holds a job of {Term($"'fitwave {job.Command}'")}, not a sweep. "
                + $"{Term("'fitwave resume'")} continues that job, or prints its result.");
        IEnumerable<SweepAxis> axes = job.Options["vary"]!.AsObject().Select(pair =>
        {
            if (pair.Key == SweepAxis.TreatmentKey)
            {
                return SweepAxis.OfTreatments(pair.Value!.AsArray()
                    .Select(term => ((string)term!["name"]!, SettingsJson.Read(term["values"]!.AsObject(), folder))));
            }

            Setting setting = SweepAxis.FindSetting(pair.Key);
            return new SweepAxis(setting, pair.Value!.AsArray().Select(term => term!["range"] is { } range
                ? ValueRange.Read(setting, (string)range!)!
                : SettingsJson.Read(term.AsObject(), folder)[setting]!));
        });
        return new Sweep(job.Settings, axes, (bool)job.Options["theory_only"]!) { Plan = job.Plan };
    }

    internal static JobFile Describe(Sweep sweep, string folder, TableFormat format)
    {
        JsonNode Term(SweepAxis axis, object term) => term switch
        {
            ValueRange range => new JsonObject { ["range"] = range.Text },
            SweptTreatment treatment =>
                new JsonObject { ["name"] = treatment.Name, ["values"] = SettingsJson.Write(treatment.Values, folder) },
            _ => SettingsJson.Write(SettingValues.Empty.WithValue(axis.Setting!, term), folder),
        };
        var vary = new JsonObject();
        foreach (SweepAxis axis in sweep.Axes)
            vary[axis.Key] = new JsonArray([.. axis.Terms.Select(term => Term(axis, term))]);
        JsonObject options = ResultJson.From(new { Vary = vary, sweep.TheoryOnly, Format = format });
        return new JobFile("sweep", sweep.Values, options) { Plan = sweep.Plan };
    }

    private static SweepAxis Treatments(ModelFile file, IEnumerable<string> lists) =>
        SweepAxis.OfTreatments(lists.SelectMany(file.TreatmentsNamed).Select(treatment => (treatment.Name, treatment.Values)));

    private static SweepAxis Axis(TomlEntry entry, ModelFile file)
    {
        if (entry.Key == SweepAxis.TreatmentKey)
            return Treatments(file, entry.Values.SelectMany(item => item));
        Setting setting = SettingText.Find(entry.Key);
        return new SweepAxis(setting, entry.Values.SelectMany(item => item is [string text] && !setting.IsFile
            ? SweepAxis.ReadTerms(setting, text, readFile: null)
            : [SettingText.Parse(setting, item, file.Folder)]));
    }
}
