using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>A setting that a fit estimates.</summary>
/// <param name="Setting">The setting.</param>
/// <param name="Axis">The values searched.</param>
/// <param name="Start">The value at which the search begins. It is one at which simulation is cheap.</param>
internal sealed record Unknown(Setting Setting, SearchAxis Axis, double Start)
{
    public const int Most = 5;

    /// <summary>No default range has a narrower bottleneck, at which a simulated population might die out.</summary>
    private const double FewestTransferred = 30;

    private static readonly double Decade = Math.Log(10);

    /// <summary>The settings that a fit finds, in the order of their declaration but with Ub and s first.</summary>
    /// <exception cref="InvalidInputException">One of them cannot be fitted, or they are too many.</exception>
    public static Setting[] Choose(FitOptions options, IEnumerable<SettingValues> treatments)
    {
        Setting[] usual = [Settings.BeneficialRate, Settings.Selection];
        Setting[] named =
            [.. options.Fit.Select(Find), .. options.FitDiminishingReturns ? [Settings.DiminishingReturns] : Array.Empty<Setting>()];
        IEnumerable<Setting> implied = usual.Where(setting => options.Fit.Count == 0 || treatments.Any(values => values[setting] is null));
        Setting[] chosen = [.. usual.Concat(Settings.All).Intersect(named.Concat(implied))];
        if (chosen.Length > Most)
        {
            throw new InvalidInputException($"A fit estimates at most {Most} settings, but these are {chosen.Length}: "
                + $"{string.Join(", ", chosen.Select(setting => setting.Key))}. Give a value for one of them.");
        }

        return options.AllRanges.Keys.FirstOrDefault(key => !chosen.Contains(Find(key))) is not { } idle ? chosen
            : throw new InvalidInputException($"A range is given for {idle}, which applies only with {Term($"--fit {idle}")}.");
    }

    /// <summary>The setting with a key or a letter.</summary>
    /// <exception cref="InvalidInputException">There is none, or it cannot be fitted.</exception>
    public static Setting Find(string key)
    {
        string plain = key switch
        {
            "Ub" => Settings.BeneficialRate.Key,
            "g" => Settings.DiminishingReturns.Key,
            _ => key.TrimStart('-').Replace('-', '_'),
        };
        Setting? setting = Settings.Find(plain) ?? Settings.All.FirstOrDefault(one => one.Letter == plain);
        if (setting == Settings.NeutralRate)
            throw new InvalidInputException($"neutral_rate changes no fitness. With {Term("--counts")} it is fitted as passenger_rate.");
        return setting is not null && CanBeFitted(setting) ? setting : throw new InvalidInputException(
            $"'{key}' cannot be fitted. The settings that can are "
            + $"{string.Join(", ", Settings.All.Where(CanBeFitted).Select(one => one.Key))}.");
    }

    /// <summary>The same values with a number for one setting, which is rounded if that is whole.</summary>
    public static SettingValues Set(SettingValues values, Setting setting, double value) =>
        values.WithValue(setting, setting.ValueType == typeof(long) ? (object)(long)Math.Round(value) : value);

    /// <summary>Values with which a model may be built and planned before the search: the usual one, then ever farther ones.</summary>
    public static IEnumerable<double> StandIns(Setting setting, FitOptions options)
    {
        Scale usual = Usual(setting);
        SearchRange range = options.RangeOf(setting) ?? usual.Range;
        SearchAxis axis = usual.Over(range);
        double start = Math.Clamp(usual.Start, range.Low, range.High);
        return Enumerable.Range(0, axis.Steps + 1)
            .OrderBy(step => Math.Abs(step - axis.PositionOf(start))).Select(step => axis.ValueAt(step)).Prepend(start);
    }

    /// <param name="setting">The setting.</param>
    /// <param name="fitted">All that are fitted.</param>
    /// <param name="options">They may give its range.</param>
    /// <param name="arms">The treatments that share its value.</param>
    /// <param name="gain">The size of the final log fitness.</param>
    /// <exception cref="InvalidInputException">The setting has no effect in those treatments, or cannot vary in one of them.</exception>
    public static Unknown Of(Setting setting, IReadOnlyList<Setting> fitted, FitOptions options, Arm[] arms, double gain)
    {
        double length = arms.Max(arm => arm.Grid.Generations[^1]);
        double size = arms.Max(arm => arm.Model.Highest.EffectiveSize * arm.Model.MutationFactor);
        Scale usual = Usual(setting);

        // A rate matters only once it gives a lineage a fair chance of one event in the whole experiment.
        Scale scale = setting == Settings.BeneficialRate ? usual with
        {
            Range = new(Math.Min(1e-5, PowerOfTenBelow(1 / (size * length))), arms.Min(arm => HighestRate(arm.Model))),
            Start = 1 / size,
        }
            : setting == Settings.Selection ? usual with { Range = new(Math.Min(1e-3, PowerOfTenBelow(1 / length)), usual.Range.High) }
            : setting == Settings.DiminishingReturns
                ? usual with { Range = new(0, Math.Min(1e6, 20 / gain)), Offset = 1 / gain, Start = 1.5 / gain }
            : setting == Settings.OutcrossingRate || setting == Settings.DeleteriousRate ? usual with { Offset = 0.1 / length }
            : setting == Settings.PopulationSize ? ForTransfers(usual, arms.Max(arm => arm.Model.Dilution ?? 1))
            : setting == Settings.Dilution ? usual with { Range = new(usual.Range.Low, HighestDilution(usual.Range, arms)) }
            : usual;
        var possible = new PossibleValues(setting, fitted, arms);
        SearchRange range = possible.Confine(options.RangeOf(setting) ?? scale.Range);
        SearchAxis axis = scale.Over(range) with { IsClosed = possible.AreClosed(range), IsWhole = setting.ValueType == typeof(long) };
        return new(setting, axis, Math.Clamp(scale.Start, range.Low, range.High));
    }

    // With serial transfer, the search starts where the bottleneck has the usual size.
    private static Scale ForTransfers(Scale usual, double dilution) => usual with
    {
        Range = new(
            Math.Max(usual.Range.Low, Math.Ceiling(FewestTransferred * dilution)), Math.Max(usual.Range.High, 10 * usual.Start * dilution)),
        Start = usual.Start * dilution,
    };

    private static double HighestDilution(SearchRange usual, Arm[] arms) =>
        Math.Clamp(arms.Min(arm => arm.Model.PopulationSize) / FewestTransferred, 2 * usual.Low, usual.High);

    private static bool CanBeFitted(Setting setting) => Usual(setting) != default;

    /// <summary>The range, steps and start that suit a setting in most experiments.</summary>
    private static Scale Usual(Setting setting) => setting.Key switch
    {
        "beneficial_rate" => new(new(0, 0.01), Decade / 3, Bend: 3.5, Start: 0),
        "selection" => new(new(1e-3, 0.5), Decade / 10, Bend: 0.8, Start: 0.01),
        "diminishing_returns" => new(new(0, 1e6), 0.15, Bend: 0.6, Start: 0),
        "outcrossing_rate" => new(new(0, 1), Decade / 4, Bend: 3, Start: 0.003),
        "deleterious_rate" => new(new(0, 1), Decade / 5, Bend: 1.8, Start: 0.003),
        "deleterious_selection" => new(new(1e-5, 0.5), Decade / 4, Bend: 2.5, Start: 0.01),
        "mutation_factor" => new(new(0.1, 1e3), Decade / 3, Bend: 3.5, Start: 10),
        "population_size" => new(new(1e2, 1e9), Decade / 3, Bend: 3.5, Start: 1e4),
        "effect_shape" or "deleterious_shape" => new(new(0.2, 50), Decade / 6, Bend: 1.8, Start: 1),
        "dominance" or "deleterious_dominance" => new(new(0, 1), 0.15, Bend: 0.65, Start: 0.5, Offset: 0.2),
        "selfing_rate" => new(new(0, 1), 0.2, Bend: 1, Start: 0.1, Offset: 0.05),
        "cost_of_sex" => new(new(0, 0.9), 0.07, Bend: 0.35, Start: 0.3, Offset: 1),
        "epistatic_variance" => new(new(0, 0.1), Decade / 4, Bend: 2.5, Start: 1e-4, Offset: 1e-6),
        "sex_every" => new(new(1, 1e3), Decade / 4, Bend: 3, Start: 100),
        "dilution" => new(new(2, 1e4), Decade / 3, Bend: 3.5, Start: 100),
        "tract_length" => new(new(10, 1e6), Decade / 4, Bend: 3, Start: 1e3),
        "standing_loci" => new(new(1, 1e3), Decade / 5, Bend: 1.8, Start: 10),
        "standing_frequency" => new(new(1e-3, 0.9), Decade / 5, Bend: 2, Start: 0.1),
        _ => default,
    };

    // With unequal effects, the cost of a large population rises steeply once it has thousands of mutations a generation.
    private static double HighestRate(Model model)
    {
        double highest = model.Effects == EffectDistribution.Fixed
            ? 0.01
            : Math.Clamp(PowerOfTenBelow(1e4 / model.Highest.EffectiveSize), 1e-4, 0.01);
        return Math.Min(highest, 0.1 / model.MutationFactor);
    }

    private static double PowerOfTenBelow(double value) => 1 / Math.Pow(10, Math.Ceiling(-Math.Log10(value) - 1e-9));

    /// <summary>See <see cref="SearchAxis"/>.</summary>
    private readonly record struct Scale(SearchRange Range, double Step, double Bend, double Start, double Offset = 0)
    {
        public SearchAxis Over(SearchRange range) => new(range, Step, Bend, range.Low + Offset > 0 ? Offset : range.High / 1e4);
    }
}
