using System.Text.RegularExpressions;

namespace FitWave.Models;

/// <summary>A site with two alleles, which has effects and rates of its own.</summary>
/// <param name="Effects">The derived allele's effect on log fitness in each environment; in diploids, the homozygote's.</param>
public sealed record NamedSite(IReadOnlyList<double> Effects)
{
    /// <summary>What the tables of results call it; null for its number.</summary>
    public string? Name { get; init; }

    /// <summary>Its chromosome, as the map names it; null if the genome has only one, or its place is drawn.</summary>
    public string? Chromosome { get; init; }

    /// <summary>Its whole position on that chromosome, from 1; null for one drawn from <c>genome_seed</c>.</summary>
    public double? Position { get; init; }

    /// <summary>The share of the effect that a heterozygote has; null for the model's.</summary>
    public double? Dominance { get; init; }

    /// <summary>The probability in a generation that an ancestral copy becomes derived.</summary>
    public double MutationRate { get; init; }

    /// <summary>The probability in a generation that a derived copy becomes ancestral.</summary>
    public double BackMutationRate { get; init; }

    /// <summary>The share of the founders' genomes that have the derived allele.</summary>
    public double Frequency { get; init; }

    internal bool Mutates => MutationRate > 0 || BackMutationRate > 0;
}

/// <summary>The named sites of a model, and the environments in which they have effects.</summary>
public sealed partial class SiteTable : FileValue
{
    // As for selection. A larger one is more likely a percentage, or a fitness, than an effect on log fitness.
    private const double LargestEffect = 1, LowestEffect = -10;

    /// <summary>Checks the sites, and copies them.</summary>
    /// <param name="sites">The sites, in order.</param>
    /// <param name="environments">The name of the environment of each effect; none if sites have only one effect.</param>
    /// <param name="source">The name of the file that it was read from.</param>
    /// <exception cref="InvalidInputException">A value is out of range, or two sites have the same name or place.</exception>
    public SiteTable(IReadOnlyList<NamedSite> sites, IReadOnlyList<string>? environments = null, string? source = null)
        : base(source, notes: null)
    {
        Sites = Array.AsReadOnly([.. sites.Select(site => site with { Effects = [.. site.Effects] })]);
        Environments = Array.AsReadOnly([.. environments ?? []]);
        if (FirstFault(Sites, Environments) is var (faulty, fault, _))
            throw new InvalidInputException($"{(faulty is int index ? Describe(index) : "site_table")}: {fault}");
        double[] sizes = [.. Sites.SelectMany(site => site.Effects).Where(effect => effect != 0).Select(Math.Abs)];
        TypicalEffect = sizes.Length == 0 ? null : Math.Min(LargestEffect, sizes.Average());
    }

    /// <summary>The sites, in order.</summary>
    public IReadOnlyList<NamedSite> Sites { get; }

    /// <summary>The name of the environment of each effect; empty if sites have only one effect.</summary>
    public IReadOnlyList<string> Environments { get; }

    /// <summary>The mean size of the effects that are not 0, in all environments; null if there are none.</summary>
    internal double? TypicalEffect { get; }

    private protected override string Kind => "sites";

    /// <summary>Whether a name can stand in a flag, a change and a sweep.</summary>
    internal static bool IsEnvironment(string name) => EnvironmentName().IsMatch(name);

    /// <summary>What is wrong with a table, at which site, if at any one, and in which columns.</summary>
    internal static (int? Site, string Fault, string[] Columns)? FirstFault(IReadOnlyList<NamedSite> sites, IReadOnlyList<string> environments)
    {
        if (sites.Count == 0)
            return (null, "the table has no sites.", []);
        if (environments.FirstOrDefault(name => !IsEnvironment(name)) is { } odd)
            return (null, $"the name of the environment '{odd}' must be letters, digits, points, hyphens and underscores.", []);
        if (environments.Distinct().Count() < environments.Count)
            return (null, "two environments have the same name.", []);
        HashSet<string> names = [];
        HashSet<(string, double)> places = [];
        for (int index = 0; index < sites.Count; index++)
        {
            NamedSite site = sites[index];
            if (FaultOf(site, Math.Max(1, environments.Count)) is var (column, fault))
                return (index, fault, [column]);
            if (site.Name is not null && !names.Add(site.Name))
                return (index, $"an earlier site also has the name {site.Name}.", ["name"]);
            if (site.Position is double position && !places.Add((GenomePlaces.Canonical(site.Chromosome ?? ""), position)))
                return (index, "an earlier site has the same position. A site has one row, and two alleles.", ["position", "chromosome"]);
        }

        return null;
    }

    /// <summary>The place of each site as a share of a model's genome; null where it is to be drawn.</summary>
    /// <exception cref="InvalidInputException">That genome has no such chromosome or position.</exception>
    internal double?[] PlacesIn(Model model)
    {
        var genome = new GenomePlaces(model);
        var places = new double?[Sites.Count];
        for (int index = 0; index < places.Length; index++)
        {
            try
            {
                places[index] = Sites[index].Position is double position ? genome.Place(Sites[index].Chromosome, position) : null;
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException($"{Describe(index)}: {error.Marked}", error);
            }
        }

        return places;
    }

    private protected override void WriteIdentity(BinaryWriter writer)
    {
        writer.Write(string.Join(' ', Environments));
        foreach (NamedSite site in Sites)
        {
            writer.Write(site.Name ?? "");
            writer.Write(site.Chromosome ?? "");
            double[] numbers =
            [
                site.Position ?? 0, site.Dominance ?? double.MaxValue,
                site.MutationRate, site.BackMutationRate, site.Frequency, .. site.Effects,
            ];

            // Adding 0 makes -0 the same as 0.
            foreach (double number in numbers)
                writer.Write(number + 0.0);
        }
    }

    private static (string Column, string Fault)? FaultOf(NamedSite site, int effects)
    {
        if (site.Effects.Count != effects)
            return ("effect", FormattableString.Invariant($"it has {site.Effects.Count} effects, but needs {effects}: one an environment."));
        if (site is { Chromosome: not null, Position: null })
            return ("chromosome", "it has a chromosome but no position. Give both, or neither for a random place.");
        if (site.Position is double position && !(position >= 1 && double.IsInteger(position)))
            return ("position", $"position is {Format.Exact(position)}, but must be a whole number of base pairs from 1.");
        return site.Effects.Select(effect => OutOfRange("effect", effect, LowestEffect, LargestEffect)).FirstOrDefault(fault => fault is not null)
            ?? OutOfRange("dominance", site.Dominance ?? 0, 0, 1)
            ?? OutOfRange("mutation_rate", site.MutationRate, 0, 1)
            ?? OutOfRange("back_mutation_rate", site.BackMutationRate, 0, 1)
            ?? OutOfRange("frequency", site.Frequency, 0, 1);
    }

    private static (string, string)? OutOfRange(string column, double value, double least, double most) =>
        value >= least && value <= most ? null
        : (column, $"{column} is {Format.Exact(value)}, but must be from {Format.Exact(least)} to {Format.Exact(most)}.");

    [GeneratedRegex(@"\A[\p{L}\p{N}_.-]+\z")]
    private static partial Regex EnvironmentName();

    private string Describe(int index) =>
        FormattableString.Invariant($"{Source ?? "site_table"}, site {index + 1}{(Sites[index].Name is { } name ? $" ({name})" : "")}");
}
