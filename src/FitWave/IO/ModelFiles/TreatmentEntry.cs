using FitWave.Models;

namespace FitWave.IO;

/// <summary>One table <c>[treatments.NAME]</c> of a model file: how a treatment differs, and which data are its own.</summary>
/// <param name="Name">The treatment's name.</param>
/// <param name="Values">The settings in which it differs from the top level of the file.</param>
public sealed record TreatmentEntry(string Name, SettingValues Values)
{
    internal const string WhereKey = "where", CountsWhereKey = "counts_where";

    /// <summary>Conditions that its rows of the fitness table meet, written as in <see cref="TableOptions.Where"/>.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Conditions that its rows of the table of mutation counts meet, if <see cref="Where"/> does not suit that table.</summary>
    public IReadOnlyList<string> CountsWhere { get; init; } = [];

    /// <summary>A warning for each of these settings that a treatment sets itself, since that may be all that sets it apart.</summary>
    internal static IEnumerable<Notice> Overridden(IReadOnlyList<TreatmentEntry> treatments, IEnumerable<Setting> settings) =>
        from setting in settings
        let names = treatments.Where(treatment => treatment.Values[setting] is not null).Select(treatment => treatment.Name)
        where names.Any()
        select Notice.Warning("overridden_treatments", $"The {Term(setting.Key)} that you gave applies to every treatment, "
            + $"and replaces the value of {string.Join(", ", names)}. To keep the treatments' own values, set it at the top of the model.");
}
