using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>The values of a parameter that a fit searches, both ends included.</summary>
/// <param name="Low">The smallest value.</param>
/// <param name="High">The largest value.</param>
public readonly record struct SearchRange(double Low, double High);

/// <summary>How to fit. The defaults suit most experiments.</summary>
public sealed record FitOptions
{
    /// <summary>
    /// The keys of up to five settings to estimate; by default <c>beneficial_rate</c> and <c>selection</c>. Those two are also fitted
    /// if the model has no value for them. A fitted value is shared by the treatments that do not set it.
    /// </summary>
    public IReadOnlyList<string> Fit { get; init; } = [];

    /// <summary>The range searched for any fitted setting, by its key.</summary>
    public IReadOnlyDictionary<string, SearchRange> Ranges { get; init; } = new Dictionary<string, SearchRange>();

    /// <summary>Standard deviation of one measurement, in log fitness; null to estimate it.</summary>
    public double? Noise { get; init; }

    /// <summary>Whether to fit the strength of diminishing returns (g) too, rather than take it from the model.</summary>
    public bool FitDiminishingReturns { get; init; }

    /// <summary>Whether to compare each population with its own fitness at generation 0.</summary>
    public bool SubtractStart { get; init; }

    /// <summary>
    /// Whether to fit the ancestor's log fitness, as assays against a reference strain need, rather than take it to be 0.
    /// By default it is fitted if the earliest measurements rule out 0.
    /// </summary>
    public bool? FitBaseline { get; init; }

    /// <summary>
    /// Neutral mutations per genome per generation among those counted in clones, before <c>mutation_factor</c>.
    /// With 0, only beneficial ones were counted; otherwise a count includes the model's harmful mutations too.
    /// By default it is a treatment's <c>neutral_rate</c> where that is above 0, and is otherwise fitted.
    /// </summary>
    public double? PassengerRate { get; init; }

    /// <summary>The range searched for Ub. By default from about one mutation in a population's whole history, up to 0.01 (as low as 1e-4 if effects vary and N is large).</summary>
    public SearchRange? BeneficialRateRange { get; init; }

    /// <summary>The range searched for s. By default from 0.001 (less in experiments beyond 1,000 generations), up to 0.5.</summary>
    public SearchRange? SelectionRange { get; init; }

    /// <summary>The range searched for g. By default from 0 to 20 divided by the final log fitness.</summary>
    public SearchRange? DiminishingReturnsRange { get; init; }

    /// <summary>
    /// The most populations to simulate for each treatment in the search. By default the search plans 1,000, or 4,000 for haploids
    /// without sex or harmful mutations, and half as many again for each unknown beyond three. It may double that while in doubt.
    /// </summary>
    public int? Simulations { get; init; }

    /// <summary>Every range that was given, by key.</summary>
    internal Dictionary<string, SearchRange> AllRanges
    {
        get
        {
            (Setting Setting, SearchRange? Range)[] own =
            [
                (Settings.BeneficialRate, BeneficialRateRange), (Settings.Selection, SelectionRange),
                (Settings.DiminishingReturns, DiminishingReturnsRange),
            ];
            var all = own.Where(one => one.Range is not null).ToDictionary(one => one.Setting.Key, one => one.Range!.Value);
            foreach ((string key, SearchRange range) in Ranges)
                all[Unknown.Find(key).Key] = range;
            return all;
        }
    }

    internal SearchRange? RangeOf(Setting setting) => AllRanges.TryGetValue(setting.Key, out SearchRange range) ? range : null;

    internal void Validate()
    {
        if (Noise is double noise && noise is not (>= 0 and <= 100))
            throw new InvalidInputException($"{Term("--noise")} is {Format.Exact(noise)}, but must be a standard deviation from 0 to 100.");
        if (Simulations is int simulations && simulations is not (>= 100 and <= 1_000_000))
            throw new InvalidInputException($"{Term("--simulations")} is {Format.Exact(simulations)}, but must be from 100 to 1e6.");
        if (FitBaseline == true && SubtractStart)
            throw new InvalidInputException($"{Term("--fit-baseline")} finds one ancestor for all populations, "
                + $"and {Term("--subtract-start")} gives each its own. Give one of them.");
        if (PassengerRate is double passengers && passengers is not (>= 0 and <= 1000))
            throw new InvalidInputException(
                $"{Term("--passenger-rate")} is {Format.Exact(passengers)}, but must be from 0 to 1000 mutations a generation.");
        Require(BeneficialRateRange, Term("--beneficial-rate-range"), 1e-30, 1);
        Require(SelectionRange, Term("--selection-range"), 1e-12, 1);
        Require(DiminishingReturnsRange, Term("--diminishing-returns-range"), 0, 1e6);
        foreach ((string key, (double low, double high)) in AllRanges)
        {
            if (!(low < high))
            {
                throw new InvalidInputException(
                    $"The range of {key} is {Format.Exact(low)}..{Format.Exact(high)}, but must be two rising numbers.");
            }

            foreach (double end in new[] { low, high })
                InvalidInputException.Within($"In the range of {key}", () => Unknown.Set(SettingValues.Empty, Unknown.Find(key), end));
        }
    }

    private static void Require(SearchRange? range, string flag, double least, double most)
    {
        if (range is (double low, double high) && !(least <= low && low < high && high <= most))
        {
            throw new InvalidInputException(
                $"{flag} is {Format.Exact(low)} {Format.Exact(high)}, but must be two rising numbers from {Format.Exact(least)} to {Format.Exact(most)}.");
        }
    }
}
