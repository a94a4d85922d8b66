namespace FitWave.Experiments;

/// <summary>Chooses where to simulate next: where the parameters are still plausible and the emulator is least sure.</summary>
internal static class Refinement
{
    /// <summary>The fewest populations simulated on a visit to a node.</summary>
    public const int FirstBatch = 4;

    private const int NodesPerRound = 16;

    /// <summary>Points whose χ² exceeds the best by more than this are ruled out.</summary>
    private const double Plausible = 14;

    /// <summary>The search is extended wherever the excess at its edge is below this.</summary>
    private const double Frontier = 10;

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
    /// <param name="discrepancy">The treatment's part of it.</param>
    /// <param name="arm">The treatment's simulations.</param>
    /// <param name="budget">The most populations to add.</param>
    public static List<(Node Node, int Count)> Next(
        Landscape landscape, IReadOnlyList<Minimum> targets, ArmDiscrepancy discrepancy, ArmSimulations arm, int budget)
    {
        // Batches grow with the work done, which keeps the rounds and the nodes few: smoothing costs the cube of their number.
        Dictionary<Node, int> counts = arm.Counts();
        int least = Math.Max(FirstBatch, counts.Values.Sum() / 50);
        List<(Node Node, int Count)> chosen = [];
        List<double[]> served = [];
        var needs = targets.Select(target => (target.Point, Need: Need(landscape, discrepancy, target) / arm.Tolerance));
        foreach ((double[] point, double need) in needs.Where(target => target.Need > 1).OrderByDescending(target => target.Need))
        {
            // Spreading visits over the corners of a cell also teaches the emulator the slopes.
            Node node = arm.Lattice.Corners(point).MaxBy(corner => corner.Weight / (FirstBatch + counts.GetValueOrDefault(corner.Node))).Node;
            double[] place = arm.Lattice.Scaled(node.ToPoint());
            if (served.Exists(other => Kernel.Distance(place, other) <= arm.Lattice.Reach * Spacing(arm.Lattice)))
                continue;
            int count = counts.GetValueOrDefault(node);

            // A few populations are enough to rule out most unexplored places.
            bool isScouting = count == 0 && discrepancy.MonteCarloShare(point) > 2;
            int more = Math.Min(budget, isScouting ? FirstBatch : Math.Max(least, need > 1.5 ? count : count / 2));
            if (more < FirstBatch || chosen.Count == NodesPerRound)
                break;
            chosen.Add((node, count + more));
            served.Add(place);
            budget -= more;
        }

        return chosen;
    }

    /// <summary>Whether a plausible point lies at the edge of what was explored, so that the region goes on.</summary>
    public static bool IsOpen(Landscape landscape, Minimum target, ArmDiscrepancy? arm = null) =>
        landscape.Excess(target) < Frontier && landscape.AtFrontier(target.Point, arm);

    /// <summary>The least distance between the nodes of one round, as a share of the reach. With more axes, more nodes are near.</summary>
    private static double Spacing(Lattice lattice) => 0.2 * Math.Max(0, lattice.Axes.Length - 1.5);

    private static double Need(Landscape landscape, ArmDiscrepancy arm, Minimum target)
    {
        double share = arm.MonteCarloShare(target.Point) / landscape.Dispersion;
        return Math.Min(5, IsOpen(landscape, target, arm) ? share + 2 : share) * Math.Exp(-Math.Max(0, landscape.Excess(target)) / 6);
    }
}
