namespace FitWave.Experiments;

/// <summary>
/// The discrepancy χ² over the part of the space that the simulations so far can speak for: its minimum, and its
/// profiles, along which the other parameters take their best values.
/// </summary>
internal sealed class Landscape
{
    /// <summary>Gains in χ² at which a minimisation stops: for a bound, and for finding one's way.</summary>
    public const double Fine = 2e-3, Coarse = 0.05;

    /// <summary>A profile is followed until χ² has risen by so much. Before that it may dip again.</summary>
    private const double Hopeless = 40;

    /// <summary>How steeply χ² rises beyond the emulators' reach, and within what share of it a point is at the frontier.</summary>
    private const double WallSlope = 30, FrontierShare = 0.95;

    private const int StartsTried = 3;

    private readonly double baseline, overlap;

    /// <param name="experiment">What is fitted.</param>
    /// <param name="discrepancy">Its χ².</param>
    /// <param name="start">The best point so far.</param>
    /// <param name="visited">Other points near which populations were simulated.</param>
    public Landscape(Experiment experiment, Discrepancy discrepancy, double[] start, IEnumerable<Node> visited)
    {
        (Lattice, Discrepancy) = (experiment.Lattice, discrepancy);
        Low = new double[start.Length];
        High = [.. experiment.NuisanceLengths, .. Lattice.Unknowns.Select(unknown => (double)unknown.Axis.Steps)];

        // Where nothing evolves the landscape is flat, so the last best point alone is not a safe start.
        double[] nuisance = [experiment.NuisanceStart[Lattice.Noise], start[Lattice.Baseline], start[Lattice.Passengers]];
        double[][] starts = [start, .. visited.Select(node => node.ToPoint(nuisance)).OrderBy(Strictly).Take(StartsTried)];
        double[] first = starts.Select(Settle).MinBy(Strictly)!;
        Minimum[] known = [.. starts.Select(point => Minimise(point, Coarse)).Append(Minimise(first, Coarse))];
        double ceiling = (known.Min(point => point.Value) * 2) + Hopeless;
        IEnumerable<Minimum> Along(int axis, int step) =>
            Walk(first, axis, step, tolerance: Coarse).TakeWhile(point => point.Value < ceiling);
        Profiles = [.. Lattice.Axes.Select(axis => (Minimum[])[.. Along(axis, -1).Reverse(), known[^1], .. Along(axis, 1)])];
        double[] best = Settle(Profiles.SelectMany(profile => profile).Select(point => point.Point).Append(first).MinBy(Strictly)!);
        Best = new Minimum(best, discrepancy.Residuals(best).Sum(residual => residual * residual));
        Known = [Best, Minimise(best, Fine), .. known, .. Profiles.SelectMany(profile => profile)];

        Degrees = discrepancy.Count - High.Count(length => length > 0);
        ChiSquare = discrepancy.ChiSquare(best);

        // With no statistic to spare, a model that is right reaches χ² = 0 unless a limit stops it.
        Misfits = discrepancy.Tail(ChiSquare, Math.Max(1, Degrees)) < Verdict.RejectionLevel;
        overlap = experiment.Arms.Max(arm => arm.HiddenOverlap);
        Dispersion = overlap * (Misfits ? Math.Max(1, Best.Value / Math.Max(1, Degrees)) : 1);

        // Intervals are measured from the lowest χ², which lies a little off the best fit, but they always hold the best fit.
        baseline = Misfits ? Best.Value : Math.Max(Known.Min(point => point.Value), Best.Value - 2);
    }

    public Lattice Lattice { get; }

    public Discrepancy Discrepancy { get; }

    public double[] Low { get; }

    public double[] High { get; }

    public Minimum Best { get; }

    /// <summary>For each of the lattice's axes, the best point at each of its steps.</summary>
    public IReadOnlyList<Minimum[]> Profiles { get; }

    /// <summary>All the minima found, from which further ones are sought.</summary>
    public IReadOnlyList<Minimum> Known { get; private set; }

    /// <summary>Statistics fitted, less parameters.</summary>
    public int Degrees { get; }

    public double ChiSquare { get; }

    public bool Misfits { get; }

    /// <summary>What widens every interval: a misfit's χ² per degree of freedom, times any <see cref="Arm.HiddenOverlap"/>.</summary>
    public double Dispersion { get; private set; }

    /// <summary>The same, with nothing widened for a misfit.</summary>
    public Landscape Unwidened()
    {
        var copy = (Landscape)MemberwiseClone();
        copy.Dispersion = overlap;
        return copy;
    }

    /// <summary>The same, with further points known.</summary>
    public Landscape Knowing(IEnumerable<Minimum> points)
    {
        var copy = (Landscape)MemberwiseClone();
        copy.Known = [.. Known, .. points];
        return copy;
    }

    /// <summary>The rise of χ² above its minimum, on the scale of its nominal distribution.</summary>
    public double Excess(Minimum point) => (point.Value - baseline) / Dispersion;

    /// <summary>Whether a point lies at the edge of what was explored, for one treatment or for any.</summary>
    public bool AtFrontier(double[] point, ArmDiscrepancy? arm = null) =>
        (arm?.Remoteness(point) ?? Discrepancy.Remoteness(point)) > FrontierShare;

    /// <summary>The best point with one coordinate moved to a position, and optionally another held where it is.</summary>
    public Minimum Move(double[] from, int axis, double position, int? held = null, double tolerance = Fine)
    {
        double[] start = [.. from];
        start[axis] = position;
        return Minimise(start, tolerance, axis, held ?? axis);
    }

    /// <summary>The profile at each multiple of <paramref name="step"/> beyond a point, up to the end of the range.</summary>
    public IEnumerable<Minimum> Walk(double[] from, int axis, double step, int? held = null, double tolerance = Fine)
    {
        double position = Math.Floor(from[axis] / step) * step;
        while (step > 0 ? from[axis] < High[axis] : from[axis] > Low[axis])
        {
            position += step;
            Minimum next = Move(from, axis, Math.Clamp(position, Low[axis], High[axis]), held, tolerance);
            yield return next;
            from = next.Point;
        }
    }

    /// <summary>
    /// The lowest −2 ln(likelihood) of some treatments over the unknowns, with the rest as at the best fit.
    /// By χ² alone, a treatment would gain from moving to where chance is greatest.
    /// </summary>
    public double Lowest(IReadOnlyList<ArmDiscrepancy> arms) => Minimise(
        point => [.. arms.SelectMany(arm => arm.LikelihoodResiduals(point)), Wall(arms.Max(arm => arm.Remoteness(point)))],
        Best.Point,
        Fine,
        [Lattice.Noise, Lattice.Baseline, Lattice.Passengers]).Value;

    /// <summary>The χ² that another emulation of the same experiment leaves, near the best fit.</summary>
    public double ChiSquareOf(Discrepancy other) =>
        other.ChiSquare(LeastSquares.Minimise(point => Strict(other, point), Best.Point, Low, High, Coarse).Point);

    /// <summary>A residual that rises steeply beyond the emulators' reach.</summary>
    private static double Wall(double remoteness) => WallSlope * Math.Max(0, remoteness - 1) / 2;

    private static double[] Strict(Discrepancy of, double[] point) => [.. of.StrictResiduals(point), Wall(of.Remoteness(point))];

    private double Strictly(double[] point) => Strict(Discrepancy, point).Sum(residual => residual * residual);

    private double[] Settle(double[] from) => LeastSquares.Minimise(point => Strict(Discrepancy, point), from, Low, High, Fine).Point;

    private Minimum Minimise(double[] start, double tolerance, params int[] held) =>
        Minimise(point => [.. Discrepancy.Residuals(point), Wall(Discrepancy.Remoteness(point))], start, tolerance, held);

    private Minimum Minimise(Func<double[], double[]> residuals, double[] start, double tolerance, int[] held)
    {
        double[] low = [.. Low], high = [.. High];
        foreach (int axis in held)
            low[axis] = high[axis] = start[axis];
        return LeastSquares.Minimise(residuals, start, low, high, tolerance);
    }
}
