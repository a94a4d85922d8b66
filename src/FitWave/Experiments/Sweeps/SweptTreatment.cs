using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>A value on a sweep's axis of treatments.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Values">The settings in which it differs from what all points share.</param>
internal sealed record SweptTreatment(string Name, SettingValues Values)
{
    /// <summary>Defaults count too, since they may replace a shared value.</summary>
    public string Canonical =>
        Name + string.Concat(Values.Given.Select(setting => $"\t{setting.Key}={CanonicalSettings.Text(setting, Values[setting]!)}"));

    public override string ToString() => Name;
}
