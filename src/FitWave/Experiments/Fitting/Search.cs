using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>The search of one fit: simulate, smooth, see which parameters remain plausible, and simulate more there.</summary>
internal sealed class Search
{
    private const int MaxRounds = 60;

    private readonly Model model;
    private readonly TrajectoryBank bank;
    private readonly Lattice lattice;
    private readonly Batch batch;
    private readonly List<NodeSample> samples = [];

    public Search(Model model, MeasurementGrid grid, FitOptions options, TrajectoryBank bank, Batch batch)
    {
        this.model = model;
        this.bank = bank;
        this.batch = batch;
        Summaries = new Summaries(grid);
        Noise = new NoiseAxis(Summaries, options.Noise);
        Limit = LimitFor(model, options);

        double length = grid.Generations[^1];
        SearchRange rates = options.BeneficialRateRange ?? new(Math.Min(1e-5, PowerOfTenBelow(1 / (model.EffectiveSize * length))), HighestRate);
        SearchRange effects = options.SelectionRange ?? new(Math.Min(1e-3, PowerOfTenBelow(1 / length)), 0.5);
        SearchRange returns = options.DiminishingReturnsRange ?? new(0, Math.Min(1e6, 20 / Summaries.Scale));
        lattice = new Lattice(
            new SearchAxis(rates.Low, rates.High, step: Math.Log(10) / 3, bend: 3.5),
            new SearchAxis(effects.Low, effects.High, step: Math.Log(10) / 10, bend: 0.8),
            options.FitDiminishingReturns
                ? new SearchAxis(returns.Low, returns.High, step: 0.15, bend: 0.6, offset: 1 / Summaries.Scale)
                : SearchAxis.Held(model.DiminishingReturns));
    }

    public Summaries Summaries { get; }

    public NoiseAxis Noise { get; }

    /// <summary>The most populations that may be simulated.</summary>
    public int Limit { get; }

    public int Simulations { get; private set; }

    public bool ReachedLimit => Limit - Simulations < Refinement.FirstBatch;

    // With unequal effects, the cost of a large population rises steeply once it has thousands of mutations a generation.
    private double HighestRate => model.Effects == EffectDistribution.Fixed ? 0.01 : Math.Clamp(PowerOfTenBelow(1e4 / model.EffectiveSize), 1e-4, 0.01);

    /// <summary>The default is larger where populations are cheap to simulate.</summary>
    public static int LimitFor(Model model, FitOptions options) => options.Simulations ?? (model.OutcrossingRate > 0 ? 1000 : 4000);

    public Landscape Run()
    {
        // The effort allowed also sets the precision sought: 5% of the data's variance with 4,000 populations.
        double tolerance = Math.Min(0.25, 0.05 * Math.Sqrt(4000.0 / Limit));
        double[] best = [.. Begin().Position, Math.Min(Noise.Length, NoiseAxis.Start)];
        SamplingShape shape = SamplingShape.Uncorrelated(Summaries);
        for (int round = 0; ; round++)
        {
            var emulator = new Emulator(lattice, Summaries, samples, Noise.Rough);
            if (round > 0)
                shape = SamplingShape.Near(best, Noise.ValueAt(best[Lattice.Noise]), lattice, Summaries, emulator, samples, new RandomStream((ulong)model.Seed!.Value, -1));
            Dictionary<Node, int> counts = samples.ToDictionary(sample => sample.Node, sample => sample.Count);
            var landscape = new Landscape(lattice, new Discrepancy(Summaries, Noise, emulator, shape), Noise, counts.Keys, best, batch.Cancellation);
            best = landscape.Best.Point;

            var visits = new List<(Node, int)>();
            int left = Limit - Simulations;
            foreach ((Node node, int wanted) in Refinement.Next(landscape, counts, tolerance))
            {
                int had = counts.GetValueOrDefault(node), more = Math.Min(left, wanted - had);
                if (more < Refinement.FirstBatch)
                    break;
                visits.Add((node, had + more));
                left -= more;
            }

            if (round == MaxRounds || (visits.Count == 0 && round > 0))
                return landscape;
            Visit(visits);
        }
    }

    /// <summary>
    /// Finds by bisection the s that gives the observed gain at about one mutation a generation, where simulation is
    /// cheap, and simulates a few nodes around it.
    /// </summary>
    private Node Begin()
    {
        int rate = lattice.Axes[Lattice.Rate].Nearest(1 / model.EffectiveSize), returns = lattice.Axes[Lattice.Returns].Nearest(1.5 / Summaries.Scale);
        int low = 0, high = lattice.Axes[Lattice.Selection].Steps;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            Visit([(new Node(rate, middle, returns), Refinement.FirstBatch)]);
            (low, high) = samples[^1].Gains.Sum(gain => gain.Mean) < Summaries.ObservedGains.Sum() ? (middle, high) : (low, middle);
        }

        // Nodes far from the data would only make the surfaces look rougher than they are where it matters.
        samples.RemoveAll(sample => Math.Abs(sample.Node.Selection - low) > 3);
        (int Rate, int Selection, int Returns)[] around = [(0, 0, 0), (0, 1, 0), (-2, 2, 0), (-2, 0, 0), (2, -1, 0), (2, 1, 0), (0, 0, -2), (0, 2, 2)];
        Visit([.. around.Select(step => lattice.Clamp(rate + step.Rate, low + step.Selection, returns + step.Returns)).Distinct().Select(node => (node, Refinement.FirstBatch))]);
        return new Node(rate, low, returns);
    }

    private void Visit(List<(Node Node, int Count)> visits)
    {
        List<double[]>[] trajectories = bank.Get([.. visits.Select(visit => (lattice.At(visit.Node.Position), visit.Count))], batch);
        foreach ((int i, (Node node, int count)) in visits.Index())
        {
            Simulations += count - (samples.Find(sample => sample.Node == node)?.Count ?? 0);
            samples.RemoveAll(sample => sample.Node == node);
            samples.Add(new NodeSample(node, trajectories[i], Summaries));
        }
    }

    private static double PowerOfTenBelow(double value) => 1 / Math.Pow(10, Math.Ceiling(-Math.Log10(value) - 1e-9));
}
