using static FitWave.Models.ModelRules;

namespace FitWave.Models;

/// <summary>The rates of mutation that <c>mutation_factor</c> gives.</summary>
internal static class MultipliedRates
{
    // A product such as 1e-5 times 1e5 may pass 1 in binary.
    private const double Rounding = 1e-12;

    private static readonly (Setting<double> Setting, double Most)[] Rates =
        [(Settings.BeneficialRate, 1), (Settings.DeleteriousRate, Settings.HighestRate), (Settings.NeutralRate, Settings.HighestRate)];

    /// <summary>The highest factor that the rates of new mutations allow.</summary>
    public static double HighestFactor(SettingValues values) => Rates.Min(rate => rate.Most / ((double?)values[rate.Setting] ?? 0));

    public static void Require(Model model)
    {
        double factor = model.MutationFactor;
        if (factor == 1)
            return;
        Refuse(model.Loci is not null, "mutation_factor needs beneficial_rate; with loci there is no rate of mutation to multiply.");
        foreach ((Setting<double> setting, double most) in Rates)
            RequireAtMost(setting.Key, (double?)model.Values[setting] ?? 0, most);
        if (model.SiteTable?.Sites is { Count: > 0 } sites)
        {
            RequireAtMost("the highest mutation_rate of site_table", sites.Max(site => site.MutationRate), 1);
            RequireAtMost("the highest back_mutation_rate of site_table", sites.Max(site => site.BackMutationRate), 1);
        }

        void RequireAtMost(string name, double rate, double most) => Refuse(factor * rate > most * (1 + Rounding),
            $"mutation_factor is {Format.Exact(factor)} and {name} is {Format.Exact(rate)}, "
            + $"but their product must be at most {Format.Exact(most)}. Lower one of them.");
    }

    /// <summary>The same population, with its factor and any further one put into its rates. A table of sites keeps its factor.</summary>
    public static SettingValues WrittenOut(SettingValues values, double further = 1)
    {
        if (values[Settings.SiteTable] is not null)
            return values;
        SettingValues written = Multiplied(values, values, further), inForce = values;
        if (values[Settings.Changes] is not IReadOnlyList<Change> given)
            return written;
        List<Change> changes = [];
        foreach (Change change in given)
        {
            inForce = inForce.OverriddenBy(change.Values);
            changes.Add(change with { Values = Multiplied(change.Values, inForce, further) });
        }

        return written.With(Settings.Changes, changes.FindAll(change => change.Values.Given.Any()));
    }

    // Values that set the factor set every rate with it.
    private static SettingValues Multiplied(SettingValues values, SettingValues inForce, double further)
    {
        double factor = (double)inForce.InForce(Settings.MutationFactor)!;
        SettingValues source = values[Settings.MutationFactor] is null ? values : inForce;
        foreach ((Setting<double> setting, double most) in Rates)
        {
            if (source[setting] is double rate)
                values = values.With(setting, Math.Min(most, factor * rate * further));
        }

        return values.Without(Settings.MutationFactor);
    }
}
