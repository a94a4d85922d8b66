using FitWave.Experiments;

namespace FitWave.Reports;

/// <summary>The page of a fit.</summary>
internal static class FitReport
{
    /// <param name="result">The fit.</param>
    /// <param name="notes">How the data were read.</param>
    /// <param name="command">The command that repeats it.</param>
    public static Report Of(FitResult result, IReadOnlyList<string> notes, IReadOnlyList<string> command)
    {
        return new Report("A model fitted to measured fitness", command,
        [
            new Section("Estimates")
            {
                Paragraphs =
                [
                    "Each interval allows the other parameters to take any value. " +
                    "One setting can make up for another, so only the pairs inside a joint region fit.",
                ],
                Figures = [FitFigure.Of(result), .. PairFigure.Of(result)],
            },
            new Section("Treatments") { Tables = [.. result.ToTables().Where(table => table.Name == "treatments")] },
            new Section("How the data were read") { Paragraphs = notes },
        ])
        { Settings = Settings(result.Treatments) };
    }

    /// <summary>What all treatments share, and then what each has of its own.</summary>
    private static List<(string Key, string Value)> Settings(IReadOnlyList<TreatmentFit> treatments)
    {
        var lists = treatments.Select(treatment => (treatment.Name, Settings: SettingsText.Listed(treatment.Model))).ToList();
        var shared = lists[0].Settings.Where(setting => lists.TrueForAll(list => list.Settings.Contains(setting))).ToList();
        return [.. shared, .. lists.SelectMany(list => list.Settings.Except(shared).Select(own => ($"{own.Key} ({list.Name})", own.Value)))];
    }
}
