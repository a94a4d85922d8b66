namespace FitWave.Experiments;

/// <summary>The rise in mean log fitness from one window of generations to the next.</summary>
/// <param name="Name">For users.</param>
/// <param name="Terms">The statistic, as a weighted sum over all cells.</param>
/// <param name="TimeWeights">The same weights by generation: applied to the mean trajectory they give its expectation.</param>
/// <param name="Parts">The terms by population; their form on a centred trajectory gives its variance.</param>
internal sealed record Gain(string Name, Term[] Terms, double[] TimeWeights, Contrasts Parts)
{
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
internal sealed record Spread(string Name, Contrasts Contrasts, bool BetweenPopulations, int Count);

/// <summary>The few statistics to which a fit reduces an experiment, real or simulated.</summary>
internal sealed class Summaries
{
    private const int MaxWindows = 8;
    private readonly int[] windowOf;

    public Summaries(MeasurementGrid grid)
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

        Gains = [.. Enumerable.Range(0, windows).Select(MakeGain)];
        Spreads = [.. MakeSpreads(windows, times)];
        double[] values = [.. grid.Cells.Select(cell => cell.Mean)];
        ObservedGains = [.. Gains.Select(gain => gain.Of(values))];
        ObservedSpreads = [.. Spreads.Select(spread => spread.Contrasts.Squares(values))];
        Scale = Math.Max(1e-4, Math.Sqrt(grid.Cells.Where(cell => windowOf[cell.Time] == windows - 1).Average(cell => Math.Pow(grid.Gain(cell), 2))));
        NoiseBetweenGains = [.. Gains.Select(a => Gains.Select(b => SharedNoise(a, b)).ToArray())];
    }

    public MeasurementGrid Grid { get; }

    public Gain[] Gains { get; }

    public Spread[] Spreads { get; }

    public double[] ObservedGains { get; }

    public double[] ObservedSpreads { get; }

    /// <summary>The size of log fitness at the end of the experiment, against which "negligible" is judged.</summary>
    public double Scale { get; }

    /// <summary>The covariance of the gains when each assay has unit noise.</summary>
    public double[][] NoiseBetweenGains { get; }

    private Gain MakeGain(int window)
    {
        var all = Enumerable.Range(0, Grid.Cells.Length).ToArray();
        var parts = Average(InWindow(all, window), 1).Concat(Average(InWindow(all, window - 1), -1))
            .GroupBy(term => Grid.Cells[term.Cell].Population).Select(FromStart).ToList();
        Term[] terms = [.. parts.SelectMany(part => part)];
        double[] timeWeights = new double[Grid.Generations.Length];
        foreach (var (cell, weight) in terms)
            timeWeights[Grid.Cells[cell].Time] += weight;

        string from = window == 0 ? "the start" : Describe(window - 1);
        return new Gain($"mean gain from {from} to {Describe(window)}", terms, timeWeights, new Contrasts(Grid, parts, againstOthers: false));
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
        var kept = sums.Where(sum => sum.Length > 0).ToList();
        return new Spread(name, new Contrasts(Grid, kept, betweenPopulations), betweenPopulations, kept.Count);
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

    /// <summary>Each measurement's distance from the line through those <paramref name="lag"/> before and after it. The start counts as one.</summary>
    private IEnumerable<Term[]> Kinks(int[] series, int lag)
    {
        double Generation(int i) => i < 0 ? 0 : Grid.Generations[Grid.Cells[series[i]].Time];
        for (int i = Grid.SubtractsStart ? lag : lag - 1; i + lag < series.Length; i++)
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

    private static IEnumerable<Term> Average(int[] cells, double sign) => cells.Select(c => new Term(c, sign / cells.Length));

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
