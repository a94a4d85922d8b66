using FitWave.Experiments;
using FitWave.Numerics;

namespace FitWave.Reports;

/// <summary>The page of a fit.</summary>
internal static class FitReport
{
    /// <param name="result">The fit.</param>
    /// <param name="notes">How the data were read.</param>
    /// <param name="command">The command that repeats it.</param>
    public static Report Of(FitResult result, IReadOnlyList<string> notes, IReadOnlyList<string> command)
    {
        var estimates = new Table(
            "estimates",
            [
                new("parameter", ColumnKind.Text), new("estimate"), new("lower_95"), new("upper_95"),
                new("lower_determined", ColumnKind.Flag), new("upper_determined", ColumnKind.Flag),
            ],
            result.Parameters.Where(parameter => parameter.Value is not null).Select(parameter => Row(parameter.Key, parameter.Value!)));
        IReadOnlyList<Table> tables = result.ToTables();

        return new Report("Beneficial mutations fitted to measured fitness", command,
        [
            new Section("Estimates")
            {
                Paragraphs =
                [
                    "Each interval allows the other parameters to take any value. " +
                    "A higher rate can make up for a smaller effect, so only the pairs inside the joint region fit.",
                ],
                Figures = [FitFigure.Of(result)],
                Tables = [estimates],
            },
            new Section("How well the model fits")
            {
                Paragraphs =
                [
                    result.Verdict,
                    $"The fitted mean trajectory lies {Format.Number(result.RmsDifference, 2)} from the data's (root mean square, in log fitness), " +
                    $"and has itself a standard error of {Format.Number(result.TrajectoryError, 2)}.",
                    "The checks set each statistic that was fitted beside the model's expectation; a score is their difference in standard deviations.",
                ],
                Tables = [.. tables.Where(table => table.Name is "checks" or "treatments")],
            },
            new Section("How the data were read") { Paragraphs = notes },
        ])
        { Settings = Settings(result.Treatments) };
    }

    private static object?[] Row(string name, FittedValue value) =>
        [name, value.Estimate, value.Lower, value.Upper, value.LowerDetermined, value.UpperDetermined];

    /// <summary>What all treatments share, and then what each has of its own.</summary>
    private static List<(string Key, string Value)> Settings(IReadOnlyList<TreatmentFit> treatments)
    {
        var lists = treatments.Select(treatment => (treatment.Name, Settings: SettingsText.Listed(treatment.Model))).ToList();
        var shared = lists[0].Settings.Where(setting => lists.TrueForAll(list => list.Settings.Contains(setting))).ToList();
        return [.. shared, .. lists.SelectMany(list => list.Settings.Except(shared).Select(own => ($"{own.Key} ({list.Name})", own.Value)))];
    }
}
