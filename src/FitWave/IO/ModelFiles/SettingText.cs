using FitWave.Models;

namespace FitWave.IO;

/// <summary>Turns what a user wrote, in a flag or in a model file, into settings and their values.</summary>
internal static class SettingText
{
    /// <summary>The setting with this key.</summary>
    /// <exception cref="InvalidInputException">There is none. The message suggests the nearest.</exception>
    public static Setting Find(string key)
    {
        if (Settings.Find(key) is { } found)
            return found;
        var abbreviated = Settings.All.FirstOrDefault(setting => setting.ShortFlag is { } flag
            && flag[1..].Equals(key is "Ub" or "ub" or "U_b" ? "U" : key, StringComparison.OrdinalIgnoreCase));
        string hint = abbreviated is null ? Spelling.Suggestion(key, Settings.All.Select(setting => setting.Key)) : $" Did you mean {abbreviated.Key}?";
        throw new InvalidInputException(
            $"{UserText.Quote(key)} is not a setting.{(hint.Length > 0 ? hint : $" {Term("'fitwave init'")} lists them all.")}");
    }

    /// <summary>Reads and checks a value. Where the text is a path, the file is loaded.</summary>
    /// <param name="setting">The setting.</param>
    /// <param name="texts">One text, or one for each item of a list.</param>
    /// <param name="folder">What a path is relative to; null for the current folder.</param>
    /// <exception cref="InvalidInputException">The text is not an allowed value.</exception>
    public static object Parse(Setting setting, IReadOnlyList<string> texts, string? folder = null)
    {
        if (!setting.IsFile || texts is not [{ Length: > 0 } text])
            return setting.Parse(texts);
        string path = Path.Combine(folder ?? "", text);
        // A model written on Windows should run on a cluster.
        string slashed = Path.Combine(folder ?? "", text.Replace('\\', '/'));
        return FileKind.Of(setting).Read(!File.Exists(TableSource.Parse(path).Path) && File.Exists(TableSource.Parse(slashed).Path) ? slashed : path);
    }
}
