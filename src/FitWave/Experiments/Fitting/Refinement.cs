namespace FitWave.Experiments;

/// <summary>Chooses where to simulate next: where the parameters are still plausible and the emulator is least sure.</summary>
internal static class Refinement
{
    /// <summary>The fewest populations simulated on a visit to a node.</summary>
    public const int FirstBatch = 4;

    private const int NodesPerRound = 16, CornersTried = 8;

    /// <summary>A population is costly at so many times the work of another. No round takes more than a share of all work.</summary>
    private const double Costly = 4, RoundShare = 0.15;

    /// <summary>Points whose χ² exceeds the best by more than this are ruled out.</summary>
    private const double Plausible = 14;

    /// <summary>The search is extended wherever the excess at its edge is below this.</summary>
    private const double Frontier = 10;

    /// <summary>The points near the best, however poorly that fits. They serve while it is still on the move.</summary>
    public static Minimum[] NearBest(Landscape landscape)
    {
        Lattice lattice = landscape.Lattice;
        double[] best = lattice.Scaled(landscape.Best.Point);
        return [.. landscape.Known.Where(point => Kernel.Distance(lattice.Scaled(point.Point), best) < lattice.Reach)];
    }

    /// <summary>Points that cover the plausible region: the ends of the intervals, each profile, and walks across the first.</summary>
    public static Minimum[] Targets(Landscape landscape, Minimum[] bounds)
    {
        bool IsPlausible(Minimum point) => landscape.Excess(point) < Plausible;
        int[] axes = landscape.Lattice.Axes;
        IEnumerable<Minimum> across =
            from crest in landscape.Profiles[0].Where(IsPlausible).Where((_, i) => i % axes.Length == 0)
            from axis in axes.Skip(1)
            from step in new[] { -2, 2 }
            from point in landscape.Walk(crest.Point, axis, step, axes[0], Landscape.Coarse).TakeWhile(IsPlausible)
            select point;
        return [.. bounds, .. landscape.Known.Where(IsPlausible), .. across];
    }

    /// <summary>The new total of a treatment's populations at each node to be visited; empty when its emulator is good enough.</summary>
    /// <param name="landscape">The fit so far.</param>
    /// <param name="targets">Its <see cref="Targets"/>.</param>
    /// <param name="arms">The simulations of all treatments.</param>
    /// <param name="index">Which is to be served.</param>
    /// <param name="inDoubt">See <see cref="SimulationBudget.Spare"/>.</param>
    public static List<(Node Node, int Count)> Next(
        Landscape landscape, IReadOnlyList<Minimum> targets, IReadOnlyList<ArmSimulations> arms, int index, bool inDoubt)
    {
        ArmSimulations arm = arms[index];
        ArmDiscrepancy discrepancy = landscape.Discrepancy.Arms[index];
        SimulationBudget budget = arm.Budget;
        Dictionary<Node, int> counts = arm.Counts();
        (int left, double workLeft) = budget.Spare(inDoubt);
        workLeft = Math.Min(workLeft, RoundShare * budget.WorkLimit);

        // Spreading visits over the corners of a cell also teaches the emulator the slopes.
        double Worth((Node Node, double Weight) corner) =>
            corner.Weight / (FirstBatch + counts.GetValueOrDefault(corner.Node)) / budget.Expense(corner.Node);
        var wanted =
            from target in targets
            let need = Need(landscape, discrepancy, target) / arm.Tolerance
            where need > 1
            let node = arm.Lattice.Corners(target.Point).OrderByDescending(corner => corner.Weight).Take(CornersTried).MaxBy(Worth).Node
            let expense = budget.Expense(node)
            where expense < Costly || !CheaperOnesMayRuleOut(landscape, arms, target.Point, budget.CostAt(node))
            orderby need / Math.Sqrt(expense) descending
            select (target.Point, Need: need, Node: node);

        // Batches grow with the work done, which keeps the rounds and the nodes few: smoothing costs the cube of their number.
        int least = Math.Max(FirstBatch, budget.Total / 50);
        List<(Node Node, int Count)> chosen = [];
        foreach ((double[] point, double need, Node node) in wanted)
        {
            // A few populations are enough to rule out most unexplored places.
            int count = counts.GetValueOrDefault(node);
            bool isScouting = count == 0 && discrepancy.MonteCarloShare(point) > 2;
            double more = isScouting ? 0 : Math.Max(least, need > 1.5 ? count : count / 2) / budget.Expense(node);
            int added = (int)Math.Min(Math.Min(left, workLeft / budget.CostAt(node)), Math.Max(FirstBatch, more));
            if (added < FirstBatch || chosen.Count == NodesPerRound || chosen.Exists(other => AreNeighbours(arm.Lattice, node, other.Node)))
                continue;
            chosen.Add((node, count + added));
            left -= added;
            workLeft -= added * budget.CostAt(node);
        }

        return chosen;
    }

    /// <summary>Whether a plausible point lies at the edge of what was explored, so that the region goes on.</summary>
    public static bool IsOpen(Landscape landscape, Minimum target, ArmDiscrepancy? arm = null) =>
        landscape.Excess(target) < Frontier && landscape.AtFrontier(target.Point, arm);

    /// <summary>The nodes of one round are kept apart, and more so with more axes, where more are near each other.</summary>
    private static bool AreNeighbours(Lattice lattice, Node one, Node other) =>
        Kernel.Distance(lattice.Scaled(one), lattice.Scaled(other)) <= 0.2 * lattice.Reach * Math.Max(0, lattice.Axes.Length - 1.5);

    private static bool CheaperOnesMayRuleOut(Landscape landscape, IReadOnlyList<ArmSimulations> arms, double[] point, double cost) =>
        arms.Zip(landscape.Discrepancy.Arms).Any(other => other.First.Budget.Left >= FirstBatch
            && other.First.Budget.CostAt(other.First.Lattice.Nearest(point)) * Costly < cost
            && other.Second.MonteCarloShare(point) > 1);

    private static double Need(Landscape landscape, ArmDiscrepancy arm, Minimum target)
    {
        double share = arm.MonteCarloShare(target.Point) / landscape.Dispersion;
        double plausibility = Math.Exp(-Math.Max(0, landscape.Excess(target)) / 6);
        return plausibility * Math.Min(5, IsOpen(landscape, target, arm) ? share + 2 : share);
    }
}
