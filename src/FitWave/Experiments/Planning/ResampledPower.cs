using FitWave.Numerics;
using MathNet.Numerics.Distributions;

namespace FitWave.Experiments;

/// <summary>The power of a two-sided Welch t-test, on populations drawn from the simulated ones. It assumes no normal spread.</summary>
internal sealed class ResampledPower
{
    // These leave a standard error of 0.004 in a power of 0.8.
    private const int Experiments = 10_000;

    // By the number of populations in each treatment.
    private readonly int[] significant;

    /// <param name="treatments">The final gains of each treatment, and the sign of its mean in the contrast.</param>
    /// <param name="options">The design.</param>
    /// <param name="mostReplicates">The largest experiment to try.</param>
    public ResampledPower((double[] Ends, int Sign)[] treatments, PlanOptions options, int mostReplicates)
    {
        significant = new int[mostReplicates + 1];
        double noise = options.Noise / Math.Sqrt(options.Assays);

        // The test has from n − 1 to k(n − 1) degrees of freedom for k groups, so most values of t are decided without their own.
        double[] Critical(int groups) =>
            [.. significant.Select((_, n) => n < 2 ? 0 : WelchPower.CriticalValue(groups * (n - 1), options.Significance))];
        double[] enough = Critical(groups: 1), tooLittle = Critical(treatments.Length);
        var drawn = new Group[treatments.Length];
        for (int experiment = 0; experiment < Experiments; experiment++)
        {
            var random = new RandomStream(0, experiment);
            Array.Clear(drawn);
            LongWork.Check();
            for (int n = 1; n <= mostReplicates; n++)
            {
                double difference = 0, variance = 0;
                for (int i = 0; i < drawn.Length; i++)
                {
                    (double[] ends, int sign) = treatments[i];
                    drawn[i] = drawn[i].With(ends[random.NextIndex(ends.Length)] + (noise * random.Normal()));
                    difference += sign * drawn[i].Mean;
                    variance += drawn[i].Variance;
                }

                double t = Math.Abs(difference) / Math.Sqrt(variance / n);
                if (n >= 2 && t > tooLittle[n] && (t > enough[n] || PValue(t, drawn, variance) < options.Significance))
                    significant[n]++;
            }
        }
    }

    public int MostReplicates => significant.Length - 1;

    /// <summary>The chance of a significant result with so many populations in each treatment.</summary>
    public double At(int replicates) => (double)significant[replicates] / Experiments;

    /// <summary>
    /// The fewest populations from which every larger experiment has the power; null if the largest lacks it.
    /// A smaller one may have it too, by mostly missing the rare populations that widen the spread.
    /// </summary>
    public int? ReplicatesFor(double power)
    {
        int tooFew = Array.FindLastIndex(significant, count => count < power * Experiments);
        return tooFew < MostReplicates ? tooFew + 1 : null;
    }

    private static double PValue(double t, Group[] groups, double variance)
    {
        double degrees = (groups[0].Count - 1) / groups.Sum(group => Math.Pow(group.Variance / variance, 2));
        return 2 * StudentT.CDF(0, 1, degrees, -t);
    }

    /// <summary>The populations of one treatment so far, by Welford's method.</summary>
    private readonly record struct Group(int Count, double Mean, double Squares)
    {
        public double Variance => Squares / (Count - 1);

        public Group With(double value)
        {
            double mean = Mean + ((value - Mean) / (Count + 1));
            return new(Count + 1, mean, Squares + ((value - Mean) * (value - mean)));
        }
    }
}
