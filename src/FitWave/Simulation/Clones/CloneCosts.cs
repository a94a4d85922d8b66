using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>What the clone engine is likely to cost. Times are in nanoseconds, and were fitted on one core of a current server.</summary>
internal static class CloneCosts
{
    // Rows that outgrow the caches cost several times more.
    private const double CachedBytes = 2e7, CachedByteTime = 0.08, UncachedByteTime = 0.12;

    // An age at which any population is steady. It is finite, since rates of 0 multiply it.
    private const double Forever = 1e30;

    // Standing alleles may sweep within a small part of a run.
    private const int AgesInCourse = 6, AgesWithStandingAlleles = 60;
    private const double UsualParallelShare = 0.75;

    // The times were fitted beside other jobs, and an idle core takes half as long. Forecasts lie between the two.
    private const double QuietShare = 0.75;

    /// <summary>Genotypes that mating and mutation build in a generation of the steady state. Those made in bulk count once.</summary>
    public static double NewGenotypes(Model model)
    {
        var shape = new CloneShape(model, Forever);
        return shape.Offspring + shape.Mutations;
    }

    public static CostForecast Forecast(Model model)
    {
        // A run of a set length may end before it is steady. Time is averaged over its course, and memory forecast for its end.
        double start = model.Start == StartKind.Gradual ? Forever : model.BurnIn ?? Forever, length = model.Generations ?? Forever;
        var end = new CloneShape(model, start + length);
        double memory = Bytes(model, end);
        if (model.StandingLoci > 0)
        {
            double[] ages = [0, Math.Min(StandingShape.PeakAge(model) + 1, start + length)];
            memory = Math.Max(memory, ages.Max(age => Bytes(model, new CloneShape(model, age))));
        }

        double mutations = CloneShape.MutationsByRate(model);
        double sureRows = Math.Max(end.SureRows, Math.Min(model.PopulationSize, mutations) / 2);
        double least = (160 * sureRows) + (48 * (mutations + (model.Loci ?? 0))) + (4 * ListedIndividuals(model));
        CloneShape[] measured = Course(model, start, length);
        double observing = measured.Average(shape => ObservingTime(model, shape));
        double time = observing + measured.Average(shape => StepTime(model, shape));
        return new CostForecast(1e-9 * QuietShare * time, memory, least)
        {
            BurnInShare = Course(model, 0, start).Average(shape => StepTime(model, shape)) / time,
            FoundingSeconds = 1e-9 * FoundingTime(model),
            ParallelShare = UsualParallelShare * measured.Average(shape => SharedTime(model, shape)) / time,
        };
    }

    private static double ListedIndividuals(Model model) => model.Time == TimeModel.Continuous ? model.PopulationSize : 0;

    private static double Bytes(Model model, CloneShape shape)
    {
        double perSite = (shape.HasLists ? 100 : 130) + (ClonePopulation.IsObserved(model) ? ClonePopulation.ObservedBytesPerSite : 0);
        double bytes = (shape.PeakRows * ((1.2 * RowBytes(shape)) + 130)) + (shape.Sites * perSite) + (5 * ListedIndividuals(model));
        if (Ancestry.IsWanted(model))
            bytes += RecordBytes(model, shape);
        if (model is { Recombination: Recombination.Minimal, Time: TimeModel.Discrete })
            bytes += SwapsInBulk(shape) ? (50 * shape.Columns) + (40 * shape.Clones) : 5 * shape.Breeders;
        return bytes;
    }

    // Each standing allele is dealt to the clones, or once those are many, copy by copy.
    private static double FoundingTime(Model model)
    {
        double founders = new StandingShape(model, age: 0).Founders;
        double dealing = (double)model.StandingLoci * model.StandingCopies * (founders > 1e6 ? 100 : 40);
        return (300 * founders) + (Founders.CopiesPerSplitClone * founders > model.StandingCopies ? dealing : 0);
    }

    // The population at some ages that are spread evenly over a span of generations.
    private static CloneShape[] Course(Model model, double start, double length)
    {
        int ages = model.StandingLoci > 0 ? AgesWithStandingAlleles : AgesInCourse;
        return start + length >= Forever
            ? [new CloneShape(model, Forever)]
            : [.. Enumerable.Range(0, ages).Select(i => new CloneShape(model, start + ((i + 0.5) * length / ages)))];
    }

    // A genealogy is recorded from the start, unlike what other observers see.
    private static double StepTime(Model model, CloneShape shape) =>
        SelectionTime(model, shape) + MatingTime(model, shape) + MutationTime(model, shape)
        + (model.Time == TimeModel.Continuous ? 70.0 * model.PopulationSize : 0)
        + (Ancestry.IsWanted(model) ? 80 * (shape.Clones + (2 * shape.Merged * shape.Offspring)) * Math.Sqrt(model.GenealogyPositions.Count) : 0);

    // The parts of a step that threads work on.
    private static double SharedTime(Model model, CloneShape shape)
    {
        bool matesAlone = shape.MatesInBulk || model.Recombination is Recombination.Minimal or Recombination.Tracts;
        return model.Time == TimeModel.Continuous ? 0
            : SelectionTime(model, shape) + MutationTime(model, shape) + (matesAlone ? 0 : MatingTime(model, shape));
    }

    private static double RowBytes(CloneShape shape) =>
        (64 * Math.Ceiling((shape.Columns + 1) / 512)) + (shape.HasLists ? 64 + (16 * shape.Listed) : 0);

    // The record of a genealogy, with room to grow. Pruning leaves a few hundred generations' worth, but a clone that has merged keeps all
    // its sources, for several times the depth of a tree. In bulk, a few generations of many sweeps make most of the record.
    private static double RecordBytes(Model model, CloneShape shape)
    {
        double kept = shape.MatesInBulk ? 3 * shape.Depth : shape.Merged * shape.Merged * Math.Min(shape.Age, 6 * shape.Depth);
        double events = Math.Max(shape.Clones * Math.Min(300, 2 * shape.Depth), (shape.Clones + shape.Offspring) * kept);
        return 40 * events * Math.Sqrt(model.GenealogyPositions.Count);
    }

    // Each snapshot follows the sample's lineages back, and where genotypes merge, through many mergers in each generation.
    private static double TracingTime(Model model, CloneShape shape)
    {
        double inShortRun = GenealogyObserver.LeastSamples * shape.Depth / (model.Generations ?? Forever);
        double passes = Math.Max(GenealogyObserver.SamplesPerDepth, inShortRun);
        double lineages = model.GenealogyPositions.Count * model.SampleSize / (1 + (model.SampleSize * shape.Coalesced / 10));
        return 25 * passes * lineages * (1 + (3 * Math.Sqrt(shape.Offspring) * shape.Merged * shape.Merged));
    }

    // To read or write one row.
    private static double RowTime(CloneShape shape) =>
        RowBytes(shape) * (shape.PeakRows * RowBytes(shape) < CachedBytes ? CachedByteTime : UncachedByteTime);

    // In the minimal model, each site draws its own sexual gametes.
    private static double SiteDraws(CloneShape shape) => shape.Offspring * shape.Columns;

    private static bool SwapsInBulk(CloneShape shape) =>
        MinimalMating.MatesInBulk(SiteDraws(shape) * shape.Span, shape.Breeders, shape.Clones, BulkFlips(shape));

    // The alleles that a step changes in bulk. A site with more of those than clones costs a pass over the clones instead.
    private static double BulkFlips(CloneShape shape)
    {
        double flips = shape.Offspring * shape.Span * shape.Differences;
        double passes = Math.Min(shape.Columns, (1 + shape.Differences) * Math.Log(3 + (flips / shape.Clones)));
        return Math.Min(flips, passes * shape.Clones);
    }

    // In bulk, the clones' differences from the consensus are visited twice.
    private static double SwapTime(CloneShape shape)
    {
        if (!SwapsInBulk(shape))
            return (shape.Clones > 3e4 ? 40 : 20) * SiteDraws(shape);
        double counting = (shape.Clones * ((shape.Columns / 40) + (10 * shape.Differences))) + (100 * shape.Columns);
        return (counting + (190 * BulkFlips(shape))) / shape.Span;
    }

    private static double CensusTime(CloneShape shape) => (shape.Clones * (4 + RowTime(shape) + (3 * shape.Listed))) + (5 * shape.Sites);

    private static double SelectionTime(Model model, CloneShape shape) =>
        (1500 / Math.Min(1, shape.Span)) + (shape.Clones * (model.Dilution is null ? 8 + (2 * shape.LogAge) : 3 + (15 / shape.Span)));

    private static double MatingTime(Model model, CloneShape shape)
    {
        if (model.Recombination == Recombination.Minimal)
            return SwapTime(shape);
        if (model.Recombination == Recombination.Tracts)
            return (shape.Offspring * (400 + (2 * RowTime(shape)))) + (shape.Clones * (8 + RowTime(shape)));

        if (model.Recombination == Recombination.Communal && shape.MatesInBulk)
            return (4000 / shape.Span) + (shape.Offspring * (250 + shape.Columns));

        double switches = model.Map is { } map ? map.Morgans + map.Chromosomes.Count : 0;
        double perDifference = (model.EffectShape is null ? 0 : 1) + (model.Recombination == Recombination.Communal ? 8 : 0);
        double each = 15 + (2 * RowTime(shape)) + (30 * shape.Listed) + (switches * (2 + (RowTime(shape) / 4))) + (perDifference * shape.Variance);

        // In bulk, the parents are sorted and merged in every step, and each outcome is drawn on its own.
        double ranking = (3000 + (300 * shape.Clones)) / Math.Max(shape.Span, model.SexEvery);
        double bulk = ranking + (shape.Offspring * (model.Map is null ? 170 : 450));
        return (shape.Offspring * each) + (shape.MatesInBulk ? bulk : 0);
    }

    // With the clearing of sites, which is done in every generation only for loci.
    private static double MutationTime(Model model, CloneShape shape) =>
        (shape.Mutations * (120 + (2 * RowTime(shape)))) + (CensusTime(shape) / (model.Loci is not null ? 1 : shape.HasLists ? 16 : 8));

    private static double ObservingTime(Model model, CloneShape shape)
    {
        // Counting alleles visits each difference from one genome, and sorts the sites.
        double differences = (2 * shape.Variance) + shape.Listed + (shape.Common / 20);
        double alleles = CensusTime(shape) + (shape.Clones * (20 + (2 * RowTime(shape)) + (3 * differences))) + (300 * shape.Sites);
        double sample = CensusTime(shape) + (model.SampleSize * 150 * (differences + (shape.Common / 4)));
        double interval = TableObserver.SnapshotInterval(model) * shape.Span;
        bool followsMutations = model.Observe.Any(
            observation => observation is Observation.Mutations or Observation.Establishment or Observation.Sweeps or Observation.Lineages);
        double following = followsMutations ? (CensusTime(shape) / shape.Span) + (600 * shape.Mutations) : 0;
        return following + model.Observe.Sum(observation => observation switch
        {
            Observation.Distribution => 30 * shape.Clones / interval,
            Observation.Frequencies or Observation.Spectrum or Observation.Counts or Observation.Lineages => alleles / interval,
            Observation.Diversity => sample / interval,
            Observation.Genealogy => TracingTime(model, shape),
            Observation.Worth => 10 * shape.Offspring,
            _ => 0,
        });
    }
}
