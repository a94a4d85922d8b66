using FitWave.Models;
using FitWave.Numerics;
using MathNet.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// The named sites, as every engine reads them, by their numbers in the <see cref="SiteSet"/>. What is drawn of a site follows from
/// <c>genome_seed</c> and its number alone, so it takes no memory, and more loci leave the earlier ones as they were.
/// </summary>
/// <param name="biology">The biology of a model with a seed.</param>
/// <param name="populationKey">Takes the place of the genome's seed in a job that draws a genome for each population.</param>
internal sealed class NamedSites(Biology biology, ulong populationKey)
{
    // Replicates are numbered from 0, and so are the streams of a step, so no population shares the genome's random numbers.
    private const long GenomePart = -1;
    private const double QuantileTolerance = 1e-12;

    // The quantiles 0 and 1 have no logarithm.
    private const double LeastTail = 1e-15;

    private readonly ulong key = biology.Standing.Seed is long seed ? RandomStream.Derive((ulong)seed, GenomePart) : populationKey;

    public int Count => biology.Sites.Count;

    /// <summary>The founders' genomes that have a site's derived allele.</summary>
    public long Copies(int site) => site < biology.Standing.Loci ? biology.Standing.Copies
        : (long)Math.Round((biology.Sites.RowOf(site)?.Frequency ?? 0) * biology.Sites.FoundingGenomes, MidpointRounding.AwayFromZero);

    /// <summary>Whether an allele is standing variation, from a frequency or from the panel of founders, and so is no new mutation.</summary>
    public bool IsStanding(long site) => site < biology.Sites.FirstTarget && (Copies((int)site) > 0 || IsInPanel((int)site));

    /// <summary>The probabilities in a generation that an ancestral copy becomes derived, and a derived one ancestral.</summary>
    public (double Forward, double Back) Rates(int site, Conditions conditions)
    {
        if (biology.Sites.RowOf(site) is { } row)
            return (conditions.TableFactor * row.MutationRate, conditions.TableFactor * row.BackMutationRate);
        double rate = site < biology.Sites.FirstTarget ? 0 : conditions.TargetRate / biology.Sites.Targets;
        return (rate, biology.Sites.TargetsMutateBack ? rate : 0);
    }

    /// <summary>
    /// Whether a site can change again once it is lost or fixed: by mutation, or in its effect. Such a site has no single origin and no
    /// fate, so observers are told of neither.
    /// </summary>
    public bool Recurs(long site) => site >= biology.Sites.FirstOfTable && site < Count && (biology.Sites.RowOf(site) is not { } row
        || row.Mutates || row.Effects.Count > 1);

    /// <summary>The class of a site, by its effect in the first environment of the run.</summary>
    public MutationKind Kind(int site) => biology.Sites.RowOf(site)?.Effects[biology.Timetable.First.Environment] switch
    {
        0 => MutationKind.Neutral,
        < 0 => MutationKind.Deleterious,
        _ => MutationKind.Beneficial,
    };

    /// <summary>The share of a site's effect that one copy gives: its own, or else that of its class.</summary>
    public double Dominance(int site) =>
        (biology.Ploidy == 2 ? biology.Sites.RowOf(site)?.Dominance : null)
        ?? (Kind(site) == MutationKind.Deleterious ? biology.Deleterious : biology.Beneficial).Dominance;

    /// <summary>The effect as a multiple of s. A drawn one has a quantile, so s only scales it, and another shape keeps its rank.</summary>
    public double RelativeEffect(int site, int environment = 0)
    {
        if (biology.Sites.RowOf(site) is { } row)
            return row.Effects[environment] / biology.Selection;
        if (biology.Beneficial.Shape is not double shape)
            return 1;
        double quantile = Math.Clamp(new RandomStream(key, site, GenomePart).NextDouble(), LeastTail, 1 - LeastTail);
        if (shape == 1)
            return -Precise.Log1P(-quantile);

        // In logarithms, since the effects of a small shape span hundreds of decades.
        double Shortfall(double logEffect) => quantile - SpecialFunctions.GammaLowerRegularized(shape, shape * Math.Exp(logEffect));
        return Math.Exp(Roots.OfDecreasing(Shortfall, start: 0, step: Math.Min(1, 1 / Math.Sqrt(shape)), QuantileTolerance));
    }

    /// <summary>The place along the genome, in [0, 1).</summary>
    public double Position(int site) =>
        (biology.Sites.RowOf(site) is null ? null : biology.Sites.TablePositions[site - biology.Sites.FirstOfTable]) ?? Workspace.PositionOf(key, site);

    private bool IsInPanel(int site) => biology.Sites is { Markers: { } markers } sites && site >= sites.FirstOfTable
        && markers.VariantsOfTable[site - sites.FirstOfTable] is int variant && markers.Panel.Carriers(variant).ContainsAnyExcept(0ul);
}
