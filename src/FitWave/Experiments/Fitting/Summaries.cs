using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>The rise in mean log fitness from one window of generations to the next, or in mutations carried since the start.</summary>
/// <param name="Name">For users.</param>
/// <param name="Terms">The statistic, as a weighted sum over all cells.</param>
/// <param name="TimeWeights">The same weights by generation: applied to the mean trajectory they give its expectation.</param>
/// <param name="Parts">The terms by population; their form on a centred trajectory gives its variance.</param>
internal sealed record Gain(string Name, Term[] Terms, double[] TimeWeights, Contrasts Parts)
{
    /// <summary>Null unless it is a gain in mutations.</summary>
    public CountScatter? Counts { get; init; }

    public double Of(double[] values)
    {
        double sum = 0;
        foreach (var (cell, weight) in Terms)
            sum += weight * values[cell];
        return sum;
    }
}

/// <summary>A sum of squares that measures how irregular evolution was.</summary>
/// <param name="Name">For users.</param>
/// <param name="Contrasts">What is squared.</param>
/// <param name="BetweenPopulations">Whether it compares populations, so that the mean trajectory drops out.</param>
/// <param name="Count">The number of squares summed.</param>
internal sealed record Spread(string Name, Contrasts Contrasts, bool BetweenPopulations, int Count)
{
    /// <summary>A guess at its variance over its squared mean, allowing for some overlap between the squares.</summary>
    public double RoughRelativeVariance => 3.0 / (Count + 1);
}

/// <summary>The few statistics to which a fit reduces a treatment, real or simulated.</summary>
internal sealed class Summaries
{
    private const int MaxWindows = 8;
    private readonly int[] windowOf;

    /// <param name="grid">The measurements.</param>
    /// <param name="biology">That of the clones whose mutations are counted; null for haploids.</param>
    public Summaries(MeasurementGrid grid, Biology? biology = null)
    {
        Grid = grid;
        int times = grid.Generations.Length - 1, windows = Math.Min(MaxWindows, times);

        // Early windows are shorter: the wait for the first sweep says most about s.
        windowOf = new int[times + 1];
        windowOf[0] = -1;
        for (int k = 0, t = 1; k < windows; k++)
        {
            int last = Math.Max(t, (int)Math.Round(times * Math.Pow((k + 1.0) / windows, 1.8)));
            for (; t <= last; t++)
                windowOf[t] = k;
        }

        Windows = windows;
        Gain[] counts = grid.HasCounts ? [MakeCountGain(biology)] : [];
        Gains = [.. Enumerable.Range(0, windows).Select(MakeFitnessGain), .. counts];
        Spreads = [.. MakeSpreads(windows, times)];
        double[] values = [.. grid.Cells.Select(cell => cell.Mean)];
        ObservedGains = [.. Gains.Select(gain => gain.Of(values))];
        ObservedSpreads = [.. Spreads.Select(spread => spread.Contrasts.Squares(values))];
        int[] late = InWindow([.. grid.Series.SelectMany(series => series)], windows - 1);
        Scale = Math.Max(1e-4, Math.Sqrt(late.Average(c => Math.Pow(grid.Gain(grid.Cells[c]), 2))));
        NoiseBetweenGains = [.. Gains.Select(a => Gains.Select(b => a.Counts is null ? SharedNoise(a, b) : 0).ToArray())];
    }

    public MeasurementGrid Grid { get; }

    /// <summary>The number of gains in fitness.</summary>
    public int Windows { get; }

    /// <summary>The gains in fitness, and then the mean mutation count if clones were sequenced.</summary>
    public Gain[] Gains { get; }

    public Spread[] Spreads { get; }

    public double[] ObservedGains { get; }

    public double[] ObservedSpreads { get; }

    /// <summary>The size of log fitness at the end of the experiment, against which "negligible" is judged.</summary>
    public double Scale { get; }

    /// <summary>The covariance of the gains when each assay has unit noise.</summary>
    public double[][] NoiseBetweenGains { get; }

    /// <summary>The final size of what a gain measures.</summary>
    public double ScaleOf(Gain gain) => gain.Counts is null ? Scale : Math.Max(1, ObservedGains[^1]);

    /// <summary>The mean of a value for each generation of counts, given by its index, weighted as the clones' counts are.</summary>
    public double MeanOverClones(Func<int, double> value) =>
        Gains[^1].Of([.. Grid.Cells.Select(cell => Grid.IsCount(cell) ? value(cell.Time - Grid.Generations.Length) : 0)]);

    private Gain MakeFitnessGain(int window)
    {
        int[] all = [.. Grid.Series.SelectMany(series => series)];
        var parts = Average(InWindow(all, window), 1).Concat(Average(InWindow(all, window - 1), -1))
            .GroupBy(term => Grid.Cells[term.Cell].Population).Select(FromStart).ToList();
        string from = window == 0 ? "the start" : Describe(window - 1);
        return MakeGain($"mean gain from {from} to {Describe(window)}", parts);
    }

    /// <summary>The clones of a population are relatives, so each population counts once however many were sequenced.</summary>
    private Gain MakeCountGain(Biology? biology)
    {
        int[][] sequenced = [.. Grid.Histories.Select(cells => cells.Where(c => Grid.IsCount(Grid.Cells[c])).ToArray()).Where(cells => cells.Length > 0)];
        double Generation(int c) => Grid.CountGenerations[Grid.Cells[c].Time - Grid.Generations.Length];
        var scatter = CountScatter.Of([.. sequenced.Select(cells => (cells.Average(Generation), cells.Average(c => Grid.Cells[c].Mean)))]);
        if (biology is { Ploidy: 2 })
            scatter = scatter with { Ploidy = 2, MostCopies = biology.FixesHeterozygotes ? 1 : 2 };
        List<Term[]> parts = [.. sequenced.Select(cells => Average(cells, 1.0 / sequenced.Length).ToArray())];
        return MakeGain("mean number of mutations in a clone", parts) with { Counts = scatter };
    }

    private Gain MakeGain(string name, List<Term[]> parts)
    {
        Term[] terms = [.. parts.SelectMany(part => part)];
        double[] timeWeights = new double[Grid.Readings];
        foreach (var (cell, weight) in terms)
            timeWeights[Grid.Cells[cell].Time] += weight;
        return new Gain(name, terms, timeWeights, new Contrasts(Grid, parts, againstOthers: false));
    }

    private IEnumerable<Spread> MakeSpreads(int windows, int times)
    {
        int firstLate = windows > 2 ? windows - 2 : windows - 1;
        var late = Grid.Series.Select(series => FromStart(Average([.. series.Where(c => windowOf[Grid.Cells[c].Time] >= firstLate)], 1)));
        var spreads = new List<Spread> { MakeSpread("spread between populations in late fitness", late, true) };
        if (windows > 1)
            spreads.Add(MakeSpread("spread between populations in their gains", Grid.Series.SelectMany(Steps), true));

        // Populations that share no generation cannot be compared.
        spreads.RemoveAll(spread => spread.Contrasts.NoiseWeight < 1e-9);

        // Noise makes a trajectory equally rough on every scale, and sweeps do not.
        if (times > 3 || spreads.Count == 0)
        {
            foreach (int lag in new[] { 1, times / 10, times / 5 }.Where(lag => lag > 0).Distinct())
            {
                string name = lag == 1 ? "roughness between neighbouring time points" : $"roughness over {Format.Exact(lag)} time points";
                spreads.Add(MakeSpread(name, Grid.Series.SelectMany(series => Kinks(series, lag)), false));
            }
        }

        return spreads.Where(spread => spread.Count > 0);
    }

    private Spread MakeSpread(string name, IEnumerable<Term[]> sums, bool betweenPopulations)
    {
        var contrasts = new Contrasts(Grid, sums.Where(sum => sum.Length > 0), betweenPopulations);
        return new Spread(name, contrasts, betweenPopulations, contrasts.Count);
    }

    /// <summary>A population's rise into each window in which it was measured.</summary>
    private IEnumerable<Term[]> Steps(int[] series)
    {
        int[] previous = [];
        foreach (var window in series.Where(c => Grid.Cells[c].Time > 0).GroupBy(c => windowOf[Grid.Cells[c].Time]))
        {
            yield return FromStart(Average([.. window], 1).Concat(Average(previous, -1)));
            previous = [.. window];
        }
    }

    /// <summary>Each measurement's distance from the line through those <paramref name="lag"/> before and after it. A known start counts as one.</summary>
    private IEnumerable<Term[]> Kinks(int[] series, int lag)
    {
        double Generation(int i) => i < 0 ? 0 : Grid.Generations[Grid.Cells[series[i]].Time];
        for (int i = Grid.StartsAtZero ? lag - 1 : lag; i + lag < series.Length; i++)
        {
            double along = (Generation(i) - Generation(i - lag)) / (Generation(i + lag) - Generation(i - lag));
            Term[] kink = [new(series[i], 1), new(series[i + lag], -along)];
            yield return i < lag ? kink : [.. kink, new(series[i - lag], along - 1)];
        }
    }

    /// <summary>Makes a sum over one population's cells relative to its own start, if that was asked for.</summary>
    private Term[] FromStart(IEnumerable<Term> terms)
    {
        Term[] sum = [.. terms];
        return Grid.SubtractsStart && sum.Length > 0
            ? [.. sum, new(Grid.Series[Grid.Cells[sum[0].Cell].Population][0], -sum.Sum(term => term.Weight))]
            : sum;
    }

    private int[] InWindow(int[] cells, int window) => window < 0 ? [] : [.. cells.Where(c => windowOf[Grid.Cells[c].Time] == window)];

    private static IEnumerable<Term> Average(int[] cells, double factor) => cells.Select(c => new Term(c, factor / cells.Length));

    private double SharedNoise(Gain a, Gain b)
    {
        double[] weights = new double[Grid.Cells.Length];
        foreach (var (cell, weight) in a.Terms)
            weights[cell] = weight / Grid.Cells[cell].Assays;
        return b.Of(weights);
    }

    private string Describe(int window)
    {
        double first = Grid.Generations[Array.IndexOf(windowOf, window)], last = Grid.Generations[Array.LastIndexOf(windowOf, window)];
        return first == last ? FormattableString.Invariant($"generation {first:0.##}") : FormattableString.Invariant($"generations {first:0.##}-{last:0.##}");
    }
}
