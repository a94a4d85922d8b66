using System.Reflection;
using System.Text.Json.Nodes;
using FitWave.Models;

namespace FitWave.IO;

/// <summary>What is needed to repeat a result: the program's version, every resolved setting and the seed. No host, user or folder is named.</summary>
internal static class Provenance
{
    /// <summary>The version of FitWave.</summary>
    public static string Version { get; } =
        typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    /// <summary>The provenance of a result of one model.</summary>
    public static JsonObject Of(Model model) => Describe(model.Resolved);

    /// <summary>The provenance of a result whose settings are not a whole model, such as a sweep's.</summary>
    public static JsonObject Of(SettingValues values) => Describe(values.InForce);

    /// <summary>Only the settings that have a value.</summary>
    public static JsonObject Given(SettingValues values) => Listed(values.Given, setting => values[setting]);

    private static JsonObject Describe(Func<Setting, object?> valueOf) => new()
    {
        ["program"] = "fitwave",
        ["version"] = Version,
        ["seed"] = (long?)valueOf(Settings.Seed),
        ["settings"] = Listed(Settings.All, valueOf),
    };

    private static JsonObject Listed(IEnumerable<Setting> settings, Func<Setting, object?> valueOf) =>
        new(settings.Select(setting => KeyValuePair.Create(
            setting.Key,
            valueOf(setting) is FileValue { Source: string source }
                ? Path.GetFileName(source)
                : SettingsJson.ValueOf(setting, valueOf(setting)))));
}
