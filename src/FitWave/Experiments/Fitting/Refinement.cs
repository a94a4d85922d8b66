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

    /// <summary>The new total of one treatment's populations for each node to be visited, most useful first; empty when its emulator is good enough.</summary>
    /// <param name="landscape">The fit so far.</param>
    /// <param name="targets">Its <see cref="Targets"/>.</param>
    /// <param name="arm">The treatment.</param>
    /// <param name="counts">Its populations simulated at each node.</param>
    /// <param name="tolerance">The emulator's variance allowed at the best fit, as a share of the data's.</param>
    public static List<(Node Node, int Count)> Next(
        Landscape landscape, IReadOnlyList<Minimum> targets, ArmDiscrepancy arm, IReadOnlyDictionary<Node, int> counts, double tolerance)
    {
        // Batches grow with the work done, which keeps the rounds and the nodes few: smoothing costs the cube of their number.
        int least = Math.Max(FirstBatch, counts.Values.Sum() / 50);
        var chosen = new List<(Node Node, int Count)>();
        var needs = targets.Select(target => (target.Point, Need: Need(landscape, arm, target) / tolerance));
        foreach (var (point, need) in needs.Where(target => target.Need > 1).OrderByDescending(target => target.Need))
        {
            // Spreading visits over the corners of a cell also teaches the emulator the slopes.
            var (node, _) = Corners(landscape.Lattice, point).MaxBy(corner => corner.Weight / (FirstBatch + counts.GetValueOrDefault(corner.Node)));
            if (chosen.Exists(visit => visit.Node == node))
                continue;
            int count = counts.GetValueOrDefault(node);

            // A few populations are enough to rule out most unexplored places.
            bool scouting = count == 0 && arm.MonteCarloShare(point) > 2;
            chosen.Add((node, scouting ? FirstBatch : count + Math.Max(least, need > 1.5 ? count : count / 2)));
            if (chosen.Count == NodesPerRound)
                break;
        }

        return chosen;
    }

    /// <summary>Nodes beyond which the region goes on. The targets follow the ridge, and can miss a corner of a region that is no ridge.</summary>
    public static IEnumerable<Node> Unexplored(Landscape landscape) =>
        ConfidenceRegion.Frontier(landscape).Select(point => Corners(landscape.Lattice, point).MaxBy(corner => corner.Weight).Node).Distinct();

    /// <summary>Points that cover the plausible region: its ridge, and walks across it.</summary>
    public static IEnumerable<Minimum> Targets(Landscape landscape)
    {
        yield return landscape.Best;
        foreach (var (i, crest) in landscape.Ridge.Where(point => landscape.Excess(point) < Plausible).Index())
        {
            yield return crest;
            if (i % 2 == 1)
                continue;
            foreach (var (axis, step) in new[] { (Lattice.Selection, -1.5), (Lattice.Selection, 1.5), (Lattice.Returns, -2), (Lattice.Returns, 2) })
            {
                foreach (var point in landscape.Walk(crest.Point, axis, step, Lattice.Rate, Landscape.Coarse).TakeWhile(point => landscape.Excess(point) < Plausible))
                    yield return point;
            }
        }
    }

    private static double Need(Landscape landscape, ArmDiscrepancy arm, Minimum target)
    {
        double share = arm.MonteCarloShare(target.Point) / landscape.Dispersion;
        // However sure the emulator is, a plausible point at the frontier means that the region goes on.
        bool frontier = landscape.AtFrontier(target.Point) && landscape.Excess(target) < Frontier;
        return Math.Min(5, frontier ? share + 2 : share) * Math.Exp(-Math.Max(0, landscape.Excess(target)) / 6);
    }

    private static IEnumerable<(Node Node, double Weight)> Corners(Lattice lattice, double[] point)
    {
        for (int corner = 0; corner < 8; corner++)
        {
            int[] at = [.. Enumerable.Range(0, 3).Select(axis => (int)((corner >> axis & 1) == 0 ? Math.Floor(point[axis]) : Math.Ceiling(point[axis])))];
            yield return (lattice.Clamp(at[0], at[1], at[2]), at.Select((position, axis) => 1.2 - Math.Abs(position - point[axis])).Aggregate((a, b) => a * b));
        }
    }
}
