namespace FitWave.Models;

/// <summary>
/// The settings that a theory or an engine has been written for. It is refused any other, so that a new setting, or a new word
/// of an old one, is never silently ignored.
/// </summary>
/// <param name="scopes">The scopes whose settings it must answer for.</param>
internal sealed class SettingSupport(params SettingScope[] scopes)
{
    // The words allowed for each setting; none for a setting that is not a choice.
    private readonly Dictionary<Setting, IReadOnlyList<string>> declared = [];
    private readonly HashSet<Setting> irrelevant = [];

    /// <summary>The settings that it must answer for.</summary>
    public IEnumerable<Setting> InScope => Settings.All.Where(setting => scopes.Contains(setting.Scope));

    /// <summary>Declares settings that enter the result. For a choice, use the overloads that list its words.</summary>
    public SettingSupport Handles(params Setting[] settings)
    {
        foreach (Setting setting in settings)
            declared[setting] = [];
        return this;
    }

    /// <summary>Declares the words of a choice that enter the result.</summary>
    public SettingSupport Handles<T>(Setting<T> setting, params T[] words)
        where T : struct, Enum
    {
        declared[setting] = [.. declared.GetValueOrDefault(setting, []), .. words.SelectMany(word => setting.Write(word))];
        return this;
    }

    /// <summary>Declares the words of a list of choices that enter the result.</summary>
    public SettingSupport Handles<T>(Setting<IReadOnlyList<T>> setting, params T[] words)
        where T : struct, Enum
    {
        declared[setting] = [.. declared.GetValueOrDefault(setting, []), .. setting.Write(words)];
        return this;
    }

    /// <summary>Declares settings whose values rightly make no difference to the result.</summary>
    public SettingSupport IsIndifferentTo(params Setting[] settings)
    {
        irrelevant.UnionWith(settings);
        return this;
    }

    public bool IsIndifferent(Setting setting) => irrelevant.Contains(setting);

    /// <summary>The first of the model's settings that was not declared, as "key = value"; null if there is none.</summary>
    public string? FirstUnsupported(Model model)
    {
        foreach (Setting setting in InScope.Where(setting => !IsIndifferent(setting)))
        {
            if (model.Values[setting] is not { } value || value.Equals(setting.DefaultValue))
                continue;
            IReadOnlyList<string>? allowed = declared.GetValueOrDefault(setting);
            if (allowed is not null && setting.Choices.Count == 0)
                continue;
            string[] refused = [.. setting.Write(value).Except(allowed ?? [])];
            if (refused.Length > 0)
                return $"{setting.Key} = {string.Join(", ", refused)}";
        }

        return null;
    }
}
