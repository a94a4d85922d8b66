using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Counts the most storage that the reference engine has needed against its population's budget.</summary>
internal sealed class ReferenceMemory(Population owner)
{
    // Bytes, with room for the garbage of one step.
    public const double BytesPerIndividual = 160, BytesPerSite = 200, BytesPerAllele = 24;
    private long accounted;

    public static bool FoundersDiffer(Biology biology) =>
        biology.Standing.Loci > 0 || biology.Sites.Markers is not null || biology.Sites.Table.Any(site => site.Frequency > 0);

    /// <summary>The individuals that are listed at once, at the least: all founders if they differ, else those that breed.</summary>
    public static double Individuals(Biology biology) =>
        FoundersDiffer(biology) ? biology.Timetable.Highest.Size : biology.Timetable.Highest.Bottleneck;

    /// <summary>The bytes of the founders and of one generation's mutations.</summary>
    public static double Least(Biology biology)
    {
        Conditions highest = biology.Timetable.Highest;
        double alleles = ((double)biology.Standing.Loci * biology.Standing.Copies)
            + (biology.Sites.Table.Sum(site => site.Frequency) * biology.Sites.FoundingGenomes);
        double namedRate = highest.TargetRate + biology.Sites.Table.Sum(site => highest.TableFactor * site.MutationRate);
        double sites = (biology.Loci ?? 0) + highest.MutationSupply + (namedRate * highest.Size * biology.Ploidy);
        return (Individuals(biology) * biology.Ploidy * BytesPerIndividual) + (alleles * BytesPerAllele) + (sites * BytesPerSite);
    }

    public void Account(GenePool pool)
    {
        double genomes = (double)pool.Individuals.Count * owner.Biology.Ploidy;
        double retired = pool.Retired.Count * BytesPerSite;
        double markers = 2.0 * (owner.Markers?.Living().Sum(genome => genome.Mosaic.Bytes) ?? 0);
        Account((genomes * BytesPerIndividual) + retired + markers + pool.Sites.Sum(site => BytesPerSite + (site.Carriers * BytesPerAllele)));
    }

    public void Account(double bytes)
    {
        long more = (long)Math.Min(bytes, 1e18) - accounted;
        if (more <= 0)
            return;
        owner.Reserve(more);
        accounted += more;
    }
}
