using FitWave.Numerics;
using MathNet.Numerics;

namespace FitWave.Theory;

/// <summary>
/// The mean of s·P(s, σ) over the effects of new mutations, by the trapezoid rule in ln s.
/// It keeps its last solutions as starting points, so one instance serves one search.
/// </summary>
/// <param name="shape">The gamma shape of the effects, or null if they are equal.</param>
internal sealed class EffectAverage(double? shape)
{
    private const double LargestEffect = 200;
    private const int MostHalvings = 8;

    private readonly double logNorm = shape is double k ? k * Math.Log(k) - k - SpecialFunctions.GammaLn(k) : 0;
    private Dictionary<double, WaveSolution> solutions = [];
    private double peak;
    private int halvings;

    /// <summary>The solutions of the last average, in order of effect and evenly spaced in ln s.</summary>
    public IReadOnlyList<WaveSolution> Nodes => [.. solutions.OrderBy(pair => pair.Key).Select(pair => pair.Value)];

    /// <summary>The wave of the last average, and ln of the mean of s·P there.</summary>
    public (Wave Wave, double LogGain)? Last { get; private set; }

    /// <summary>ln of the mean of P, as of the last average.</summary>
    public double LogProbability { get; private set; }

    /// <summary>The effect, over the mean effect, that gives most to v when mutations do not interfere.</summary>
    public double TypicalEffect => shape is double k ? (k + 2) / k : 1;

    /// <summary>The spacing in ln s of a rough average, which is a little more than the width of its peak.</summary>
    public double BaseStep => 0.7 * Math.Sqrt(3 / (shape!.Value + 2));

    /// <summary>ln of the density of ln(s/mean) among new mutations.</summary>
    public double LogDensity(double logRatio) => logNorm - shape!.Value * Elementary.ExpRemainder(logRatio);

    /// <summary>The means of s·P₀ and of P₀, which hold without interference.</summary>
    public (double Gain, double Probability) Lone(Wave wave)
    {
        if (shape is null)
            return (wave.Selection * wave.LoneProbability, wave.LoneProbability);
        double gain = 0, probability = 0, step = BaseStep / 4;
        for (int node = -250; node <= 50; node++)
        {
            double logRatio = Math.Log(TypicalEffect) + node * step, s = wave.Selection * Math.Exp(logRatio);
            double term = step * Math.Exp(LogDensity(logRatio)) * (wave with { Selection = s }).LoneProbability;
            (gain, probability) = (gain + s * term, probability + term);
        }

        return (gain, probability);
    }

    /// <summary>ln of the mean of s·P, or −∞ if it is far below <paramref name="logFloor"/>.</summary>
    /// <param name="wave">The wave, with the mean effect as its selection.</param>
    /// <param name="tolerance">The relative error allowed; infinite for a rough value.</param>
    /// <param name="logFloor">The value below which the caller has no use for the answer.</param>
    public double LogGain(Wave wave, double tolerance, double logFloor)
    {
        if (shape is null)
        {
            var solution = WaveSolver.Adjust(wave, solutions.GetValueOrDefault(0), tolerance, logFloor - Math.Log(wave.Selection));
            if (solution is null)
                return double.NegativeInfinity;
            (solutions[0], LogProbability) = (solution, solution.LogProbability);
            Last = (wave, Math.Log(wave.Selection) + LogProbability);
            return Last.Value.LogGain;
        }

        bool rough = double.IsInfinity(tolerance);
        for (; halvings <= MostHalvings; halvings++)
        {
            double unit = Math.ScaleB(1, -halvings - (rough ? 0 : 1));
            var terms = Walk(wave, unit, tolerance);
            if (terms.Count == 0)
                return double.NegativeInfinity;
            var top = terms.MaxBy(term => term.LogGain);
            peak = top.Position;
            if (!Resolved(terms, terms.IndexOf(top), rough))
                continue;
            LogProbability = LogSum([.. terms.Select(term => term.LogProbability)]) + Math.Log(unit * BaseStep);
            Last = (wave, LogSum([.. terms.Select(term => term.LogGain)]) + Math.Log(unit * BaseStep));
            return Last.Value.LogGain;
        }

        throw WaveSolver.NotConverged(wave);
    }

    /// <summary>Whether the peak spans enough nodes, and every second node gives nearly the same sum.</summary>
    private static bool Resolved(List<Term> terms, int top, bool rough)
    {
        if (top == 0 || top == terms.Count - 1)
            return false;
        double curvature = 2 * terms[top].LogGain - terms[top - 1].LogGain - terms[top + 1].LogGain, sum = 0, alternating = 0;
        for (int i = 0; i < terms.Count; i++)
        {
            double value = Math.Exp(terms[i].LogGain - terms[top].LogGain);
            (sum, alternating) = (sum + value, value - alternating);
        }

        // The rule converges exponentially, so its error is at most about the square of the coarser one's.
        return rough ? curvature < 3 : curvature < 0.8 && Math.Abs(alternating) < 1e-3 * sum;
    }

    /// <summary>ln of the sum of the terms, with both tails continued as geometric series.</summary>
    private static double LogSum(double[] logTerms)
    {
        double top = logTerms.Max();
        double Tail(double last, double before) => last < before ? Math.Exp(last - top) / Precise.ExpM1(before - last) : 0;
        return top + Math.Log(logTerms.Sum(term => Math.Exp(term - top)) + Tail(logTerms[0], logTerms[1]) + Tail(logTerms[^1], logTerms[^2]));
    }

    /// <summary>Solves at each node from the last peak outwards, until the terms are negligible.</summary>
    private List<Term> Walk(Wave mean, double unit, double tolerance)
    {
        double depth = double.IsInfinity(tolerance) ? 5 : 14, start = Math.Round(peak / unit) * unit, top = double.NegativeInfinity;
        var found = new Dictionary<double, WaveSolution>();
        var terms = new List<Term>();
        foreach (double direction in (ReadOnlySpan<double>)[unit, -unit])
        {
            double position = direction > 0 ? start : start - unit, share = 1;
            for (; ; position += direction)
            {
                double logRatio = Math.Log(TypicalEffect) + position * BaseStep, logDensity = LogDensity(logRatio);
                var wave = mean with { Selection = mean.Selection * Math.Exp(logRatio) };
                if (wave.Selection > LargestEffect)
                    throw new CannotComputeException("The distribution of effects reaches log fitness effects above 200, for which there is no theory. Lower selection or raise effect_shape.");

                var near = found.GetValueOrDefault(position - direction);
                if (solutions.TryGetValue(position, out var old) && (near is null || WaveSolver.Distance(old.Wave, wave) < unit * BaseStep))
                    near = old;

                // A small term needs few digits.
                double allowed = tolerance / share < 0.01 ? tolerance / share : double.PositiveInfinity;
                var solution = WaveSolver.Adjust(wave, near, allowed, top - depth - 4 - logDensity - Math.Log(wave.Selection));
                if (solution is null)
                    break;

                found[position] = solution;
                var term = new Term(position, logDensity + solution.LogProbability, Math.Log(wave.Selection));
                terms.Insert(direction > 0 ? terms.Count : 0, term);
                top = Math.Max(top, term.LogGain);
                share = Math.Exp((term.LogGain - top) * (direction > 0 ? 1 : 0.6));
                if (term.LogGain < top - depth)
                    break;
            }

            if (terms.Count == 0)
                return terms;
        }

        solutions = found;
        return terms;
    }

    private readonly record struct Term(double Position, double LogProbability, double LogEffect)
    {
        public double LogGain => LogProbability + LogEffect;
    }
}
