using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>The populations that a search has simulated for one treatment.</summary>
internal sealed class ArmSimulations
{
    private readonly Experiment experiment;
    private readonly TrajectoryBank bank;
    private readonly List<NodeSample> samples = [];

    /// <param name="experiment">The whole experiment.</param>
    /// <param name="index">Which of its treatments this is.</param>
    /// <param name="bankFor">Supplies a bank for a plan and a design.</param>
    public ArmSimulations(Experiment experiment, int index, Func<Plan, MeasurementGrid, TrajectoryBank> bankFor)
    {
        this.experiment = experiment;
        Arm = experiment.Arms[index];
        Lattice = experiment.Lattice.Without(Arm.Data.Settings);
        Budget = experiment.BudgetOf(Arm);
        Plan = index == 0 ? experiment.PlanOf(Arm) : TrajectorySampler.Reseed(experiment.PlanOf(Arm), -3, index);
        bank = bankFor(Plan, Arm.Grid);
    }

    public Arm Arm { get; }

    /// <summary>The values that may be simulated.</summary>
    public Lattice Lattice { get; }

    /// <summary>What is simulated, with random numbers that no other treatment uses.</summary>
    public Plan Plan { get; }

    public Model Model => Plan.Model;

    public SimulationBudget Budget { get; }

    /// <summary>The precision sought, which the effort allowed sets: 5% of the data's variance with 4,000 populations.</summary>
    public double Tolerance => Math.Min(0.25, 0.05 * Math.Sqrt(4000.0 / Budget.Planned));

    /// <summary>How many more populations are simulated at the best fit, for its trajectory.</summary>
    public int Shown => Math.Clamp((int)Math.Min(Budget.Planned, Budget.WorkLimit / Budget.UsualCost) / 16, 60, 1024);

    /// <summary>No passengers at all means that only beneficial mutations were counted.</summary>
    private Counted Counted => experiment.Options.PassengerRate == 0 ? Counted.Beneficial : Counted.Selected;

    /// <summary>The simulated gain in fitness at the node of a point, less the measured one.</summary>
    public double ExcessAt(double[] point)
    {
        NodeSample sample = samples.Single(one => one.Node == Lattice.Nearest(point));
        return Enumerable.Range(0, Arm.Summaries.Windows).Sum(k => sample.Gains[k].Mean - Arm.Summaries.ObservedGains[k]);
    }

    public Dictionary<Node, int> Counts() => samples.ToDictionary(sample => sample.Node, sample => sample.Count);

    /// <summary>Brings each node to a total of populations.</summary>
    public void Visit(IReadOnlyList<(Node Node, int Count)> visits, Batch batch)
    {
        List<double[]>[] trajectories =
            bank.Get([.. visits.Select(visit => (Lattice.At(visit.Node.ToPoint()), visit.Count))], batch, Counted);
        foreach ((int i, (Node node, int count)) in visits.Index())
        {
            Budget.Spend(node, count - (samples.Find(sample => sample.Node == node)?.Count ?? 0));
            Forget(other => other == node);
            samples.Add(new NodeSample(node, trajectories[i], Arm.Summaries));
        }
    }

    public void Forget(Func<Node, bool> nodes) => samples.RemoveAll(sample => nodes(sample.Node));

    /// <summary>The discrepancy, as the simulations so far give it.</summary>
    /// <param name="best">The best fit so far, near which the statistics' correlations are found; null before there is one.</param>
    /// <param name="resample">Above 0 to draw each node's populations again, with replacement. Each number gives other draws.</param>
    public ArmDiscrepancy Smooth(double[]? best, int resample = 0)
    {
        var random = new RandomStream((ulong)Model.Seed!.Value, -1 - (4 * resample));

        // Nodes that round to the same whole numbers share their populations, which must count once.
        IEnumerable<NodeSample> distinct = samples
            .GroupBy(sample => CanonicalSettings.Text(Lattice.At(sample.Node.ToPoint()), _ => true))
            .Select(same => same.MaxBy(sample => sample.Count)!);
        List<NodeSample> used = [.. distinct.Select(sample => resample == 0 ? sample : sample.Resampled(random))];
        var emulator = new Emulator(Lattice, Arm.Summaries, used, experiment.Noise.Rough);
        SamplingShape shape = best is null
            ? SamplingShape.Uncorrelated(Arm.Summaries)
            : SamplingShape.Near(best, experiment.NuisanceAt(best, Arm), Lattice, Arm.Summaries, emulator, used, random);
        return new ArmDiscrepancy(experiment, Arm, emulator, shape);
    }

    /// <summary>A fit with what fresh populations at its point show: their course, and which share of their mutations is harmful.</summary>
    public TreatmentFit Complete(TreatmentFit fit, double[] point, Batch batch)
    {
        Plan fresh = TrajectorySampler.Reseed(TrajectoryBank.PlanAt(Plan, Lattice.At(point)), -2);
        double[] generations = [.. Arm.Grid.Generations.Union(TrajectorySampler.Evenly(Arm.Grid.Generations[^1])).Order()];
        double[] counted = Counted == Counted.Selected && fresh.Model.Highest.Rates.Deleterious > 0 ? Arm.Grid.CountGenerations : [];
        double[][] runs = new TrajectorySampler(fresh, generations, counted) { Counted = Counted.Apart }.Run(Shown, batch);
        fit = fit.Beside(TrajectorySampler.Summarise(generations, runs), Shown);
        if (counted.Length == 0)
            return fit;

        double Mean(int first) => Arm.Summaries.MeanOverClones(at => runs.Average(run => run[first + at]));
        double beneficial = Mean(generations.Length), harmful = Mean(generations.Length + counted.Length);
        return harmful > 0 ? fit with { MutationCounts = fit.MutationCounts!.WithHarmfulShare(harmful / (beneficial + harmful)) } : fit;
    }
}
