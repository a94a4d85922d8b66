namespace FitWave.Theory;

/// <summary>The evenly spaced values of x on which the equations are solved.</summary>
/// <param name="Step">The spacing h, in log fitness.</param>
/// <param name="Count">The number of nodes.</param>
/// <param name="MidpointStride">The spacing of the midpoints of <see cref="Segregation"/>, in half steps.</param>
/// <param name="Jumps">Mutation on these nodes.</param>
/// <param name="Work">The multiplications that one linear system takes.</param>
internal sealed record FitnessLattice(double Step, int Count, int MidpointStride, MutationJumps Jumps, double Work)
{
    private const double StepsPerScale = 3;

    /// <summary>The most multiplications that one linear system may take.</summary>
    private const double MostWork = 4e7;

    public int MidpointCount => (2 * Count - 2) / MidpointStride + 1;

    /// <summary>The widest step that resolves a wave, and how far it reaches below and above its mean.</summary>
    public static (double Step, double Below, double Above) Needs(FullWaveProblem problem, double speed, double sigma, double variance)
    {
        // Harmful mutations widen the wave, but without sex it keeps features as narrow as √v.
        double r = problem.OutcrossingRate;
        double scale = Math.Min(sigma, Math.Max(Math.Sqrt(speed), Math.Max(r, problem.Drift / problem.Size)));
        double spread = 0;
        if (r > 0)
        {
            scale = Math.Min(scale, Math.Sqrt(2 * variance));
            spread = Math.Sqrt(variance);
        }

        // The fittest genomes are a few widths ahead of the mean, or of those without harmful mutations.
        double lead = Math.Sqrt(2 * Math.Log(3 + problem.Size * sigma / problem.Drift)) + 1;
        double nose = Math.Min(lead * sigma, problem.Harmful.Rate + lead * Math.Max(Math.Sqrt(speed + 2 * spread * spread), problem.Drift / problem.Size));
        double below = 6.5 * Math.Max(sigma, spread) + problem.Harmful.Reach * (problem.Harmful.Varies ? 1 : 2);
        double above = nose + 3 * Math.Max(sigma, spread) + problem.Beneficial.Reach * (problem.Beneficial.Varies ? 1 : 1.5);
        return (scale / StepsPerScale, below, above);
    }

    /// <summary>A lattice with at most the given step, which divides an effect that all beneficial mutations share.</summary>
    public static FitnessLattice Spanning(FullWaveProblem problem, double step, double length, double variance)
    {
        double effect = problem.Beneficial.Reach;
        if (!problem.Beneficial.Varies && effect > step / 2)
            step = effect / Math.Max(2, Math.Ceiling(effect / step));
        return Of(problem, step, Math.Ceiling(length / step) + 1, variance);
    }

    /// <summary>The lattice with half the step.</summary>
    public FitnessLattice Halved(FullWaveProblem problem, double variance) => Of(problem, Step / 2, 2 * Count - 1, variance);

    /// <summary>Whether the midpoints are close enough for a smooth K.</summary>
    public bool Resolves(double variance) => MidpointStride <= Stride(Step, 1.3 * variance);

    private static int Stride(double step, double variance) => (int)Math.Clamp(1.3 * Math.Sqrt(variance) / step, 1, 1e6);

    private static FitnessLattice Of(FullWaveProblem problem, double step, double count, double variance)
    {
        int stride = Stride(step, variance);
        double rank = problem.OutcrossingRate > 0 ? 2 * count / stride : 0;
        double up = problem.Beneficial.Reach / step + 2;
        double down = problem.Harmful.Reach / step + 2;
        double work = count * (up * down + (up + down + 30) * (rank + 3));
        if (!(work <= MostWork))
            throw new CannotComputeException(FullWaveSolver.TooFine);
        return new FitnessLattice(step, (int)count, stride, MutationJumps.Of(problem, step), work);
    }
}
