namespace FitWave.Models;

/// <summary>What plans and the theory need to know of a model's targets, table of sites and founders, without drawing any site.</summary>
internal static class FiniteSites
{
    /// <summary>The settings that give a model such sites.</summary>
    public static IReadOnlyList<Setting> Sources { get; } = [Settings.Targets, Settings.SiteTable, Settings.Founders];

    /// <summary>The first of those that is given; null for a model of infinite sites, with or without <c>standing_loci</c>.</summary>
    public static Setting? SourceOf(SettingValues values) => Sources.FirstOrDefault(setting => values[setting] is not null);

    /// <summary>The same among those that can bear on fitness. Without a table, the variants of the founders are neutral.</summary>
    public static Setting? SelectedSourceOf(SettingValues values) => SourceOf(values.Without(Settings.Founders));

    public static bool AreIn(Model model) => SourceOf(model.Values) is not null;

    /// <summary>The rate at which the ancestral genome mutates at all of them together.</summary>
    public static double ForwardRate(Model model, Conditions phase) =>
        phase.TargetRate + Rows(model).Sum(site => phase.TableFactor * site.MutationRate);

    /// <summary>The part of that rate that raises fitness in the phase's environment.</summary>
    public static double BeneficialRate(Model model, Conditions phase) => phase.TargetRate
        + Rows(model).Where(site => site.Effects[phase.Environment] > 0).Sum(site => phase.TableFactor * site.MutationRate);

    /// <summary>The mean size of the table's effects, weighted by size, since large ones make the gain; 0 for none.</summary>
    public static double TypicalEffect(Model model, Conditions phase)
    {
        double sum = Rows(model).Sum(site => Math.Abs(site.Effects[phase.Environment]));
        return sum > 0 ? Rows(model).Sum(site => Math.Pow(site.Effects[phase.Environment], 2)) / sum : 0;
    }

    /// <summary>The frequencies of the table's sites that segregate among the founders.</summary>
    public static IEnumerable<double> StartingFrequencies(Model model) =>
        Rows(model).Select((site, row) => FrequencyInPanel(model.Biology.Sites.Markers, row) ?? site.Frequency)
            .Where(frequency => frequency is > 0 and < 1);

    private static double? FrequencyInPanel(MarkerSet? markers, int row) => markers?.VariantsOfTable[row] is int variant
        ? Enumerable.Range(0, markers.Panel.Genomes).Average(genome => markers.Panel.Carries(genome, variant) ? 1.0 : 0)
        : null;

    private static IReadOnlyList<NamedSite> Rows(Model model) => model.SiteTable?.Sites ?? [];
}
