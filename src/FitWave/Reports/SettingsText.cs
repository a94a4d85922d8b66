using FitWave.Models;

namespace FitWave.Reports;

/// <summary>Settings as a report lists them, and as the flags that repeat them.</summary>
internal static class SettingsText
{
    /// <summary>Every value in force, defaults included.</summary>
    public static IReadOnlyList<(string Key, string Value)> Listed(Model model) => Listed(model.Resolved);

    public static IReadOnlyList<(string Key, string Value)> Listed(SettingValues values) => Listed(setting => values[setting]);

    /// <summary>The flags that give these values, without those that cannot change a result.</summary>
    public static IEnumerable<string> Flags(SettingValues values) =>
        values.Given.Where(setting => setting.Scope != SettingScope.Resources).SelectMany(setting => values[setting] switch
        {
            bool on => on ? [setting.Flag] : [],
            var value => setting.Write(value!) is { Count: > 0 } words ? words.Prepend(setting.ShortFlag ?? setting.Flag) : [],
        });

    /// <summary>A command for a POSIX shell, in which each word stays one word of text.</summary>
    public static string ShellCommand(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=:,+".Contains(c, StringComparison.Ordinal))
            ? word
            : "'" + word.Replace("'", @"'\''", StringComparison.Ordinal) + "'"));

    private static List<(string, string)> Listed(Func<Setting, object?> valueOf) =>
    [
        .. Settings.All.Where(setting => setting.Scope != SettingScope.Resources && valueOf(setting) is not null)
            .Select(setting => (setting.Key, string.Join(' ', setting.Write(valueOf(setting)!)))),
    ];
}
