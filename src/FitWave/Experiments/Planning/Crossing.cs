using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>Settings that change together in a design.</summary>
/// <param name="Settings">The settings.</param>
/// <param name="Levels">The level of each treatment, counted from 0 in the order in which the levels first occur.</param>
internal sealed record Factor(IReadOnlyList<Setting> Settings, int[] Levels)
{
    public int Count => Levels.Max() + 1;

    public static Factor Of(IReadOnlyList<Setting> settings, IReadOnlyList<Model> models)
    {
        string[] texts = [.. models.Select(model => string.Join('\n', settings.Select(setting => TextOf(model, setting))))];
        string[] distinct = [.. texts.Distinct()];
        return new(settings, [.. texts.Select(text => Array.IndexOf(distinct, text))]);
    }

    /// <summary>Whether each of its levels occurs with each of the other's.</summary>
    public bool Crosses(Factor other) => Levels.Zip(other.Levels).Distinct().Count() == Count * other.Count;

    // A default is the same level whether it is written out or not.
    private static string TextOf(Model model, Setting setting) =>
        CanonicalSettings.Stated(model.Values, setting) is { } value and not IReadOnlyList<Change> { Count: 0 }
            ? CanonicalSettings.Text(setting, value)
            : "";
}

/// <summary>A design with one treatment for each combination of the levels of two factors.</summary>
/// <param name="Effect">The factor whose effect is followed: the one that changes first in the list of treatments.</param>
/// <param name="Background">The factor on which that effect may depend.</param>
internal sealed record Crossing(Factor Effect, Factor Background)
{
    /// <summary>The crossing that these treatments form; null if they form none, or one of more than two factors.</summary>
    public static Crossing? Of(IReadOnlyList<Model> models)
    {
        // Settings of different factors cross each other, so any two that do not must belong to one factor.
        List<List<Factor>> groups = [];
        IEnumerable<Setting> biology = Settings.All.Where(setting => setting.Scope == SettingScope.Population);
        foreach (Factor single in biology.Select(setting => Factor.Of([setting], models)).Where(factor => factor.Count > 1))
        {
            List<List<Factor>> tied = groups.FindAll(group => !group.TrueForAll(single.Crosses));
            groups = [.. groups.Except(tied), [.. tied.SelectMany(group => group), single]];
        }

        Factor[] factors =
        [
            .. groups.Select(group => Factor.Of([.. group.SelectMany(single => single.Settings)], models))
                .OrderBy(factor => Array.IndexOf(factor.Levels, 1)),
        ];
        return factors is [Factor one, Factor other] && one.Crosses(other) && one.Count * other.Count == models.Count
            ? new Crossing(one, other)
            : null;
    }

    /// <summary>Each two of so many things, in order.</summary>
    public static IEnumerable<int[]> Pairs(int count) =>
        from first in Enumerable.Range(0, count)
        from second in Enumerable.Range(first + 1, count - first - 1)
        select new[] { first, second };

    /// <summary>For each interaction, its four treatments: two levels of the effect on one background, and then on another.</summary>
    public IEnumerable<int[]> Squares() =>
        from effect in Pairs(Effect.Count)
        from backgrounds in Pairs(Background.Count)
        select backgrounds.SelectMany(background => effect.Select(level => TreatmentAt(level, background))).ToArray();

    private int TreatmentAt(int level, int background) =>
        Enumerable.Range(0, Effect.Levels.Length).Single(i => Effect.Levels[i] == level && Background.Levels[i] == background);
}
