using System.Text.RegularExpressions;
using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>A setting that a sweep varies, or the treatment, and the values that it takes.</summary>
public sealed class SweepAxis
{
    internal const string TreatmentKey = "treatment";

    // Ranges are expanded late, so that a grid that is too large costs nothing to refuse.
    private readonly Lazy<object[]> values;

    /// <param name="setting">The setting.</param>
    /// <param name="terms">Its values and <see cref="ValueRange"/>s.</param>
    internal SweepAxis(Setting setting, IEnumerable<object> terms)
    {
        if (setting.Scope is SettingScope.Output or SettingScope.Resources)
            throw new InvalidInputException($"{setting.Key} cannot be varied, since it changes no result of a sweep.");
        Setting = setting;
        Terms = [.. terms.Select(term => term as ValueRange ?? setting.Accept(term))];
        if (Terms.Count == 0)
            throw new InvalidInputException($"{setting.Key} is varied, but has no values.");
        values = new(() =>
        [
            .. Terms.SelectMany(term => term is ValueRange range ? range.Values() : [term])
                .DistinctBy(value => value is ValueType ? value : CanonicalSettings.Text(setting, value)),
        ]);
    }

    private SweepAxis(SweptTreatment[] treatments)
    {
        Terms = treatments;
        values = new(() => [.. treatments.DistinctBy(treatment => treatment.Name)]);
    }

    /// <summary>The setting that is varied; null if it is the treatment.</summary>
    public Setting? Setting { get; }

    /// <summary>Its values in the order given, each once.</summary>
    public IReadOnlyList<object> Values => values.Value;

    internal IReadOnlyList<object> Terms { get; }

    internal string Key => Setting?.Key ?? TreatmentKey;

    /// <summary>The treatments that it varies; none for a setting.</summary>
    internal IEnumerable<SweptTreatment> Treatments => Setting is null ? Values.Cast<SweptTreatment>() : [];

    /// <summary>The number of values asked for, repeats included.</summary>
    internal double CountAsGiven => Terms.Sum(term => term is ValueRange range ? range.Count : 1.0);

    /// <summary>An axis with the values listed.</summary>
    /// <exception cref="InvalidInputException">A value is out of range, or the setting cannot be varied.</exception>
    public static SweepAxis Of<T>(Setting<T> setting, params IEnumerable<T> values)
        where T : notnull => new(setting, values.Cast<object>());

    /// <summary>An axis of treatments, each with the settings in which it differs. Other axes override those.</summary>
    /// <exception cref="InvalidInputException">There are none, or one sets a seed or a resource.</exception>
    public static SweepAxis OfTreatments(params IEnumerable<(string Name, SettingValues Values)> treatments)
    {
        SweptTreatment[] all = [.. treatments.Select(treatment => new SweptTreatment(treatment.Name, treatment.Values))];
        if (all.Length == 0)
            throw new InvalidInputException($"{TreatmentKey} is varied, but has no values.");
        if (all.SelectMany(treatment => treatment.Values.Given).FirstOrDefault(IsOfWholeSweep) is Setting shared)
            throw new InvalidInputException($"{shared.Key} cannot differ between treatments.");
        return new(all);

        static bool IsOfWholeSweep(Setting setting) =>
            setting == Settings.Seed || setting == Settings.GenomeSeed || setting.Scope == SettingScope.Resources;
    }

    /// <summary>Reads <c>KEY=VALUES</c>, where VALUES is <c>a,b,c</c>, <c>a..b:n</c>, <c>a..b:n:log</c> or a mixture of these.</summary>
    /// <param name="text">The text. KEY may also be a flag's name, such as <c>r</c>.</param>
    /// <param name="readMap">Reads a file named as a value of <c>genetic_map</c>. For other files, use <see cref="Of"/>.</param>
    /// <exception cref="InvalidInputException">The text cannot be read, or a value is out of range.</exception>
    public static SweepAxis Parse(string text, Func<string, GeneticMap>? readMap = null) =>
        Read(text, (setting, path) => setting == Settings.GeneticMap && readMap is not null ? readMap(path) : setting.Parse([path]));

    /// <summary>Reads <c>KEY=VALUES</c>, and any files that those name.</summary>
    internal static SweepAxis Read(string text, Func<Setting, string, object> readFile)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [string key, string list])
            throw new InvalidInputException(
                $"{Term("--vary")} is '{text}', but must be KEY=VALUES without spaces, such as r=0,0.01,0.1 or r=0.001..1:7:log.");
        Setting setting = FindSetting(key);
        return new(setting, ReadTerms(setting, list, readFile));
    }

    internal bool Sets(Setting setting) => Setting == setting || Treatments.Any(treatment => treatment.Values[setting] is not null);

    /// <summary>The settings, with the value at this place of the axis.</summary>
    internal SettingValues Apply(SettingValues settings, int place) =>
        Setting is null ? settings.OverriddenBy(((SweptTreatment)Values[place]).Values) : settings.WithValue(Setting, Values[place]);

    /// <summary>One of its values, as the user writes it.</summary>
    internal string Text(object value) => Setting is null ? ((SweptTreatment)value).Name : string.Join(' ', Setting.Write(value));

    /// <summary>One text for each meaning of a value.</summary>
    internal string Canonical(object value) => Setting is null ? ((SweptTreatment)value).Canonical : CanonicalSettings.Text(Setting, value);

    internal static Setting FindSetting(string key) =>
        Settings.All.FirstOrDefault(setting => setting.Key == key || setting.Flag == "--" + key.TrimStart('-') || setting.ShortFlag == "-" + key.TrimStart('-'))
        ?? throw new InvalidInputException($"There is no setting '{key}' to vary. These can be varied: {TreatmentKey}, "
            + string.Join(", ", Settings.All.Where(setting => setting.Scope is not (SettingScope.Output or SettingScope.Resources))) + ".");

    internal static IEnumerable<object> ReadTerms(Setting setting, string list, Func<Setting, string, object>? readFile)
    {
        // A comma also stands between the values of one change, but is then followed by a key and not by a generation.
        string[] items = setting == Settings.Changes
            ? Regex.Split(list, @",(?! *\w+ *=) *")
            : list.Split(',', StringSplitOptions.TrimEntries);
        if (setting.IsFile && readFile is not null)
            return items.Select(path => readFile(setting, path));

        // "0,01" would otherwise pass as 0 and 1, and "10,000" as 10 and 0.
        if (items.Skip(1).Any(item => item is ['0', >= '0' and <= '9', ..]))
        {
            throw new InvalidInputException(
                $"The values '{list}' of {setting.Key} seem to have a comma inside a number. Commas separate values: write 0.01 and 1e4 or 10_000.");
        }

        return items.Select(item => ValueRange.Read(setting, item) ?? setting.Parse(setting.IsList ? item.Split(' ') : [item]));
    }
}
