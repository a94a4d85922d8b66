using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>
/// The search of one fit: simulate, smooth, see which values remain plausible, and simulate more there, until the intervals
/// stop moving. Each treatment is simulated where its own precision needs it.
/// </summary>
internal sealed class Search
{
    private const int MaxRounds = 80, MostSharpenings = 2, StartsKept = 16;

    /// <summary>The intervals are still if, while the populations grew by this factor, no bound moved by this share of its width.</summary>
    private const double Growth = 1.5, Stillness = 0.05;

    /// <summary>They count as still only if the emulators add less than this share to the data's variance, at every bound.</summary>
    private const double SureShare = 0.35;

    /// <summary>A model that misfits is still improving if so many rounds have cut its χ² to this share.</summary>
    private const int Patience = 4, FewPopulations = 400;
    private const double Improvement = 0.85;

    /// <summary>With a χ² of so much for each degree of freedom, the widened region tells nothing.</summary>
    private const double HopelessMisfit = 30;

    /// <summary>A fit that has stopped improving looks for a better one until these shares of its populations or work are spent.</summary>
    private const double ScoutingShare = 1.0 / 3, ScoutingWork = 1.0 / 6;

    private readonly Experiment experiment;
    private readonly Lattice lattice;
    private readonly Batch batch;
    private readonly HashSet<Node> visited = [];
    private readonly List<(int Populations, double[] Bounds)> history = [];
    private readonly List<double> misfits = [];
    private int whenStuck;

    /// <param name="experiment">What is fitted.</param>
    /// <param name="batch">Runs the simulations.</param>
    /// <param name="bankFor">Supplies the bank for a model and a design, if fits are to share theirs.</param>
    public Search(Experiment experiment, Batch batch, Func<Plan, MeasurementGrid, TrajectoryBank>? bankFor = null)
    {
        (this.experiment, this.batch, lattice) = (experiment, batch, experiment.Lattice);
        bankFor ??= (plan, grid) => new TrajectoryBank(plan, grid.Generations, grid.CountGenerations);
        Arms = [.. experiment.Arms.Select((_, index) => new ArmSimulations(experiment, index, bankFor))];
    }

    public IReadOnlyList<ArmSimulations> Arms { get; }

    private int Populations => Arms.Sum(arm => arm.Budget.Total);

    public (Landscape Landscape, Verdict Verdict) Run()
    {
        using LongWork.Scope heeded = LongWork.Heed(batch.Cancellation);
        Landscape landscape = Survey(Begin().ToPoint(experiment.NuisanceStart), isFirst: true);
        for (int round = 0, sharpened = 0; ; round++)
        {
            if (round >= MaxRounds || !(Refine(landscape, round == 0) || round == 0))
            {
                Verdict verdict = Judge(landscape);
                if (!verdict.IsUnsettled || sharpened++ == MostSharpenings || !Sharpen(landscape.Best.Point))
                    return (landscape, verdict);
            }

            landscape = Survey(landscape.Best.Point);
        }
    }

    private Landscape Survey(double[] best, bool isFirst = false)
    {
        ArmDiscrepancy[] smoothed = batch.InParallel(Arms.Count, index => Arms[index].Smooth(isFirst ? null : best));
        return new Landscape(experiment, new Discrepancy(experiment, smoothed), best, visited);
    }

    private Verdict Judge(Landscape landscape) => Verdict.Of(landscape, resamples => batch.InParallel(
        resamples, draw => new Discrepancy(experiment, [.. Arms.Select(arm => arm.Smooth(landscape.Best.Point, draw + 1))])));

    /// <summary>Finds by bisection the s that gives the observed gain at the other unknowns' starts, and simulates around it.</summary>
    private Node Begin()
    {
        double[] centre = lattice.Start.ToPoint();
        double[] Moved(params (int Axis, double Steps)[] moves) =>
            [.. centre.Select((at, axis) => at + moves.Where(move => move.Axis == axis).Sum(move => move.Steps))];
        int? selection = lattice.AxisOf(Settings.Selection);
        if (selection is int s)
        {
            int low = 0, high = lattice[s].Steps;
            while (high - low > 1)
            {
                centre[s] = (low + high) / 2;
                Open(centre);
                double excess = Arms.Where(arm => arm.Lattice.Axes.Contains(s)).Sum(arm => arm.ExcessAt(centre));
                (low, high) = excess < 0 ? ((int)centre[s], high) : (low, (int)centre[s]);
            }

            // Nodes far from the data would only make the surfaces look rougher than they are where it matters.
            centre[s] = low;
            visited.RemoveWhere(node => Math.Abs(node.ToPoint()[s] - low) > 3);
            foreach (ArmSimulations arm in Arms.Where(arm => arm.Lattice.Axes.Contains(s)))
                arm.Forget(node => Math.Abs(node.ToPoint()[s] - low) > 3);
        }

        // Each way along each axis, at two values of s.
        int across = selection ?? lattice.Axes[0];
        IEnumerable<double[]> around =
            from axis in lattice.Axes
            from steps in new[] { -2, 2 }
            from shift in new[] { -0.25 * steps, 1 - (0.25 * steps) }
            select axis == across
                ? Moved((axis, 0.5 * steps * Math.Abs(shift)))
                : Moved((axis, steps), (across, Math.Ceiling(shift)));
        Open([centre, .. around]);
        return lattice.Nearest(centre);
    }

    private void Open(params double[][] points)
    {
        visited.UnionWith(points.Select(lattice.Nearest));
        foreach (ArmSimulations arm in Arms)
        {
            IEnumerable<Node> nodes = points.Select(arm.Lattice.Nearest).Distinct().Except(arm.Counts().Keys);
            Simulate(arm, [.. nodes.Take(arm.Budget.Left / Refinement.FirstBatch).Select(node => (node, Refinement.FirstBatch))]);
        }
    }

    private void Simulate(ArmSimulations arm, List<(Node Node, int Count)> visits)
    {
        Dictionary<Node, int> counts = arm.Counts();
        int added = visits.Sum(visit => visit.Count - counts.GetValueOrDefault(visit.Node));
        int MostOf(ArmSimulations one) =>
            one.Budget.Total + (one == arm ? added : 0) > one.Budget.Planned ? one.Budget.Limit : one.Budget.Planned;
        batch.Expected = Arms.Sum(one => MostOf(one) + one.Shown);
        arm.Visit(visits, batch);
    }

    /// <summary>Simulates where the answer is in doubt. Returns false if there is no such place, or nothing left to spend.</summary>
    private bool Refine(Landscape landscape, bool isFirst)
    {
        // A model that misfits drifts to where little is known. The cost of such a place must not set the budget.
        foreach (ArmSimulations arm in Arms)
        {
            Node best = arm.Lattice.Nearest(landscape.Best.Point);
            if (isFirst || !landscape.Misfits || arm.Counts().ContainsKey(best))
                arm.Budget.NoteBest(best);
        }

        if (!landscape.Misfits)
            return Map(landscape);

        // A misfit widens every interval. That region is mapped only once no better fit is in sight, and only roughly.
        Landscape plain = landscape.Unwidened();
        bool mayScout = Populations <= ScoutingShare * Arms.Sum(arm => arm.Budget.Planned)
            && Arms.All(arm => arm.Budget.Work <= ScoutingWork * arm.Budget.WorkLimit);
        if ((mayScout && plain.AtFrontier(plain.Best.Point) && Visit(plain, Refinement.NearBest(plain), inDoubt: true))
            || (IsImproving(plain) && Map(plain))
            || (mayScout && Scout(plain)))
        {
            whenStuck = Populations;
            return true;
        }

        return landscape.Best.Value < HopelessMisfit * Math.Max(1, landscape.Degrees)
            && Populations < Growth * Math.Max(whenStuck, FewPopulations * Arms.Count) && Map(landscape);
    }

    private bool IsImproving(Landscape landscape)
    {
        misfits.Add(landscape.ChiSquare);
        return misfits.Count <= Patience || misfits[^Patience..].Min() < Improvement * misfits[..^Patience].Min();
    }

    /// <summary>Follows a level valley to its end, since a better fit may lie beyond it.</summary>
    private bool Scout(Landscape landscape)
    {
        Minimum[] targets = Refinement.Targets(landscape, ConfidenceRegion.Extents(landscape, ConfidenceRegion.TwoParameters));
        return Visit(landscape, [.. targets.Where(target => Refinement.IsOpen(landscape, target))], inDoubt: true);
    }

    private bool Map(Landscape landscape)
    {
        Minimum[] bounds = ConfidenceRegion.Extents(landscape, ConfidenceRegion.OneParameter);
        Minimum[] edges = ConfidenceRegion.Extents(landscape, ConfidenceRegion.TwoParameters);
        Minimum[] targets = Refinement.Targets(landscape, [.. bounds, .. edges]);
        bool isOpen = targets.Any(target => Refinement.IsOpen(landscape, target));
        return (!HaveStopped(landscape, bounds) || isOpen) && Visit(landscape, targets, inDoubt: isOpen);
    }

    private bool Visit(Landscape landscape, Minimum[] targets, bool inDoubt)
    {
        int before = Populations;
        foreach ((int index, ArmSimulations arm) in Arms.Index())
            Simulate(arm, Refinement.Next(landscape, targets, Arms, index, inDoubt));
        visited.UnionWith(targets.OrderBy(target => target.Value).Take(StartsKept).Select(target => lattice.Nearest(target.Point)));
        return Populations > before;
    }

    private bool HaveStopped(Landscape landscape, Minimum[] bounds)
    {
        double[] now = [.. bounds.Select((bound, i) => bound.Point[lattice.Axes[i / 2]])];
        int populations = Populations;
        history.Add((populations, now));
        int since = history.FindLastIndex(earlier => earlier.Populations * Growth <= populations);
        double Width(int bound) => now[bound | 1] - now[bound & ~1];
        bool IsStill(double[] then) => then.Index().All(bound => Math.Abs(bound.Item - now[bound.Index]) <= Stillness * Width(bound.Index));
        bool isSure = bounds.Append(landscape.Best)
            .All(point => landscape.Discrepancy.MonteCarloShare(point.Point) < SureShare * landscape.Dispersion);
        return since >= 0 && isSure && history.Skip(since).All(earlier => IsStill(earlier.Bounds));
    }

    /// <summary>Adds up to half as many populations again at the best fit, for the verdict. Returns false if too few are left.</summary>
    private bool Sharpen(double[] best)
    {
        int before = Populations;
        foreach (ArmSimulations arm in Arms)
        {
            Node node = arm.Lattice.Nearest(best);
            int more = Math.Min(arm.Budget.Affordable(node), arm.Budget.Total) / 2;
            if (more >= Refinement.FirstBatch)
                Simulate(arm, [(node, arm.Counts().GetValueOrDefault(node) + more)]);
        }

        return Populations > before;
    }
}
