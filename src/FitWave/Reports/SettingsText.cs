using FitWave.Models;

namespace FitWave.Reports;

/// <summary>Settings as a report lists them, and as the flags that repeat them.</summary>
internal static class SettingsText
{
    private const int MostChangesTold = 8;

    /// <summary>Every value in force, defaults included.</summary>
    public static IReadOnlyList<(string Key, string Value)> Listed(Model model) => Listed(model.Resolved);

    public static IReadOnlyList<(string Key, string Value)> Listed(SettingValues values) => Listed(setting => values[setting]);

    /// <summary>The flags that give these values, without those that cannot change a result.</summary>
    public static IEnumerable<string> Flags(SettingValues values) =>
        values.Given.Where(setting => setting.Scope != SettingScope.Resources).SelectMany(setting => values[setting] switch
        {
            bool on => on ? [setting.Flag] : [],
            IReadOnlyList<Change> changes => changes.SelectMany(change => new[] { setting.ShortFlag!, change.ToString() }),
            var value => setting.Write(value!) is { Count: > 0 } words ? words.Prepend(setting.ShortFlag ?? setting.Flag) : [],
        });

    /// <summary>What changes when, in sentences.</summary>
    public static IEnumerable<string> Changes(Model model)
    {
        static string Show(object? value) => value as string ?? (value is long whole ? Format.Count(whole) : Format.Exact((double)value!));
        string origin = model.ChangesRepeat is not null ? " of each period" : model.BurnIn > 0 ? " after the burn-in" : "";
        Model before = model;
        foreach ((Change change, Phase phase) in model.GivenChanges.Zip(model.Changes).Take(MostChangesTold))
        {
            var clauses = change.Values.Given.Select(setting =>
                $"{setting.ChangeWords} goes from {Show(before.Resolved(setting))} to {Show(change.Values[setting])}");
            yield return $"At generation {Format.Count(change.At)}{origin}, {string.Join(", and ", clauses)}.";
            before = phase.Model;
        }

        if (model.Changes.Count > MostChangesTold)
            yield return $"There are {Format.Count(model.Changes.Count)} changes in all, the last at {Format.Count(model.Changes[^1].At)}.";
        if (model.ChangesRepeat is long period)
            yield return $"Every {Format.Count(period)} generations from the start, the first values return.";
    }

    /// <summary>A command for a POSIX shell, in which each word stays one word of text.</summary>
    public static string ShellCommand(IEnumerable<string> words) => string.Join(' ', words.Select(IO.UserText.ShellWord));

    private static List<(string, string)> Listed(Func<Setting, object?> valueOf) =>
    [
        .. Settings.All.Where(setting => setting.Scope != SettingScope.Resources)
            .Where(setting => valueOf(setting) is not (null or IReadOnlyList<Change> { Count: 0 }))
            .Select(setting => (setting.Key, string.Join(' ', setting.Write(valueOf(setting)!)))),
    ];
}
