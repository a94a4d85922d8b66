using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>The variation in a sample at each snapshot, its means over the run, and the decay of linkage disequilibrium.</summary>
internal sealed class DiversityObserver(Model model, int replicate) : SnapshotObserver<SampleDiversity>(model, replicate, "diversity", Columns)
{
    // The averaged quantities. Age sums the ages of the pairwise differences, which is how long diversity remembers.
    private const int Pairwise = 0, Segregating = 1, Tajima = 2, HasTajima = 3, Age = 4, Linkage = 5;

    private static readonly Column[] Columns =
    [
        new("pairwise_differences"), new("pairwise_differences_se"), new("diversity_per_site"),
        new("segregating_sites", ColumnKind.Whole), new("tajimas_d"),
    ];

    private readonly RunAverages averages = new(Linkage + LinkageDecay.Width);
    private readonly double? sites = model.GenomeLength ?? Coordinates.Of(model).BasePairs;

    public override long Bytes => base.Bytes + averages.Bytes;

    public override double ExpectedBytes(double generations) => base.ExpectedBytes(generations) + averages.MostBytes;

    public override void Finish(Population population)
    {
        base.Finish(population);
        averages.Close(Model.Replicates);
    }

    public override void Save(BinaryWriter writer)
    {
        base.Save(writer);
        averages.Save(writer);
    }

    public override void Load(StateReader reader)
    {
        base.Load(reader);
        averages.Load(reader);
    }

    public override IEnumerable<NamedEstimate> Estimates(IReadOnlyList<TableObserver> all)
    {
        Estimate? pairwise = Mean(all, Pairwise);
        yield return new("pairwise_differences", "Differences between two genomes, π", pairwise);
        if (sites is double length)
        {
            Estimate? perSite = pairwise is Estimate total ? new(total.Value / length, total.StandardError / length) : null;
            yield return new("diversity_per_site", "The same per base pair", perSite);
        }

        yield return new("segregating_sites", "Segregating sites in a sample", Mean(all, Segregating));
        yield return new("tajimas_d", "Tajima's D", Mean(all, Tajima, per: HasTajima));
    }

    public override IEnumerable<Table> Tables(IReadOnlyList<TableObserver> all) =>
    [
        .. base.Tables(all),
        new("linkage_disequilibrium", [new("distance"), new("base_pairs"), new("pairs"), new("r2"), new("r2_se")],
            from bin in Enumerable.Range(0, LinkageDecay.Unlinked).Reverse().Append(LinkageDecay.Unlinked)
            let pairs = Linkage + (3 * bin)
            let r2 = Mean(all, pairs + 1, per: pairs)
            where r2 is not null
            let distance = bin == LinkageDecay.Unlinked ? null : Mean(all, pairs + 2, per: pairs)?.Value
            select (object?[])[distance, distance * Coordinates.Of(Model).BasePairs, Mean(all, pairs)?.Value, r2.Value.Value, r2.Value.StandardError]),
    ];

    public override IEnumerable<string> Warnings(IReadOnlyList<TableObserver> all)
    {
        foreach (string warning in base.Warnings(all))
            yield return warning;
        if (Model.SampleSize < 2)
            yield return "There is no diversity in a sample of one genome. Raise sample_size.";
        double generationsPerStep = new LifeCycle(Model).GenerationsPerStep;
        if (Mean(all, Age, per: Pairwise) is Estimate age && RunAverages.AreErrorsTooSmall(Averages(all), age.Value / generationsPerStep))
        {
            yield return $"The errors of diversity may be too small, since a difference between genomes is {Format.Number(age.Value, 2)} " +
                "generations old on average. Measure for about 50 times as long as that, or run 16 replicates.";
        }
    }

    protected override IEnumerable<SampleDiversity> Snapshot(Population population)
    {
        GenomeSample sample = population.SampleGenomes(Model.SampleSize);
        double n = sample.Genomes.Count;
        if (n < 2)
            return [];
        int[] carriers = sample.CountCarriers();
        var diversity = SampleDiversity.Of(sample, carriers);
        double[] values = new double[Linkage + LinkageDecay.Width];
        values[Pairwise] = diversity.PairwiseDifferences;
        values[Segregating] = diversity.SegregatingSites;
        values[Tajima] = Finite(diversity.TajimasD) ?? 0;
        values[HasTajima] = double.IsFinite(diversity.TajimasD) ? 1 : 0;
        foreach ((Mutation site, int count) in sample.Sites.Zip(carriers))
            values[Age] += (population.Generation - site.Origin) * count * (n - count) / (n * (n - 1) / 2);
        LinkageDecay.Add(Model, sample, carriers, values.AsSpan(Linkage));
        averages.Add(population.Steps - FirstStep, values);
        return [diversity];
    }

    protected override object?[] Cells(SampleDiversity row) =>
        [row.PairwiseDifferences, Finite(row.PairwiseError), row.PairwiseDifferences / sites, row.SegregatingSites, Finite(row.TajimasD)];

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static IEnumerable<RunAverages> Averages(IReadOnlyList<TableObserver> all) =>
        all.Cast<DiversityObserver>().Select(observer => observer.averages);

    private static Estimate? Mean(IReadOnlyList<TableObserver> all, int quantity, int? per = null) => RunAverages.Mean(Averages(all), quantity, per);
}
