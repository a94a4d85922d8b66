using System.Text.RegularExpressions;
using FitWave.Models;

namespace FitWave.IO;

/// <summary>Joins the arms of a chromosome, such as 2L and 2R or 1p and 1q, which would otherwise assort independently.</summary>
internal static partial class ChromosomeArms
{
    public static List<Chromosome> Join(List<Chromosome> chromosomes, StatedTable table)
    {
        var joined = new List<Chromosome>();
        var pairs = new List<string>();
        foreach (var group in chromosomes.GroupBy(chromosome => Arm().Replace(GenomePlaces.Canonical(chromosome.Name), "")))
        {
            List<Chromosome> arms = [.. group.OrderBy(Side)];
            bool isPair = string.Concat(arms.Select(Side)) is "LR" or "PQ";
            joined.AddRange(isPair ? [Join(arms[0], arms[1])] : group);
            if (isPair)
                pairs.Add($"{arms[0].Name} and {arms[1].Name}");
        }

        if (pairs.Count > 0)
            table.Warn("joined_arms", $"the arms {UserText.Some(pairs)} were joined end to start, each pair into one chromosome. "
                + "If they are separate chromosomes, rename them.");
        return joined;
    }

    private static char Side(Chromosome arm) => char.ToUpperInvariant(arm.Name[^1]);

    /// <summary>The second arm's positions may start afresh, or go on from the first's.</summary>
    private static Chromosome Join(Chromosome first, Chromosome second)
    {
        string name = first.Name[..^1].TrimEnd('_', '.', '-', ' ');
        if (first.Markers.Count == 0)
            return new Chromosome(name, first.Morgans + second.Morgans);
        Marker end = first.Markers[^1];
        double bases = Math.Max(0, end.BasePair - second.Markers[0].BasePair);
        double morgans = Math.Max(0, end.Morgans - second.Markers[0].Morgans);
        // The larger of the two guards against rounding at the joint.
        Marker Shifted(Marker one) => new(Math.Max(end.BasePair, one.BasePair + bases), Math.Max(end.Morgans, one.Morgans + morgans));
        return new Chromosome(name, [.. first.Markers, .. second.Markers.Select(Shifted)]);
    }

    [GeneratedRegex(@"(?<=[0-9]|^[IVXYZW]+)[ _.-]?[LRPQ]$")]
    private static partial Regex Arm();
}
