using FitWave.Experiments;
using FitWave.Models;

namespace FitWave.Jobs;

/// <summary>Decides whether a sweep may take the place of the one in a folder: its grid may differ, but not what both hold fixed.</summary>
internal static class SweepChange
{
    /// <summary>How the model of <paramref name="asked"/> differs, as words that follow "a sweep"; null if it does not.</summary>
    public static string? Conflict(Sweep stored, Sweep asked)
    {
        if (asked.TheoryOnly && !stored.TheoryOnly)
            return "with simulations, and this one is --theory-only";
        foreach (Setting setting in Settings.All.Where(setting => stored.Affects(setting) && !stored.Varies(setting) && !asked.Varies(setting)))
        {
            if (Canonical(stored, setting) != Canonical(asked, setting))
                return $"with {Words(stored, setting)}, and this one has {(Words(stored, setting) == Words(asked, setting) ? "a map with other contents" : Words(asked, setting))}";
        }

        return null;
    }

    /// <summary>The sweep with the folder's automatic choices, and with a seed if it needs one: the folder's, or else a new one.</summary>
    public static Sweep Following(Sweep asked, Sweep? stored, bool sharded, Action<string> tell)
    {
        asked = asked.With(SettingValues.Empty, stored?.Choices);
        if (!asked.LacksSeed)
            return asked;
        if (stored?.Values[Settings.Seed] is long earlier)
            return asked.With(SettingValues.Empty.With(Settings.Seed, earlier));

        // Shards may start in folders of their own, where drawn seeds would differ and the merge would refuse them after all the work.
        long seed = sharded ? (long)(asked.Fingerprint.High >> 16) : new Random().NextInt64(1L << 48);
        tell($"The sweep's seed is {Format.Exact(seed)}" + (sharded ? ", derived from its settings so that all shards agree. For another, give --seed." : "."));
        return asked.With(SettingValues.Empty.With(Settings.Seed, seed));
    }

    private static string Canonical(Sweep sweep, Setting setting) => CanonicalSettings.Text(sweep.Values, other => other == setting);

    private static string Words(Sweep sweep, Setting setting) => (sweep.Values[setting] ?? setting.DefaultValue) is { } value
        ? $"{setting.Key} = {string.Join(' ', setting.Write(value))}"
        : $"no {setting.Key}";
}
