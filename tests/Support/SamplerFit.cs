using FitWave.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace FitWave.TestSupport;

/// <summary>Goodness of fit of the samplers of counts, against probabilities that share no code with them.</summary>
internal static class SamplerFit
{
    /// <summary>Above this variance, the normal curve with its first correction for skew is right to 1e-7.</summary>
    private const double LargeVariance = 1e6;

    public static void AssertPoisson(double mean, long draws)
    {
        var random = new RandomStream(11);
        AssertPoisson(mean, draws, () => random.Poisson(mean));
    }

    public static void AssertPoisson(double mean, long draws, Func<long> draw) =>
        AssertFits(mean, mean, mean, k => (k * Math.Log(mean)) - mean - SpecialFunctions.GammaLn(k + 1), draws, draw);

    public static void AssertBinomial(long n, double p, long draws)
    {
        var random = new RandomStream(12);
        AssertBinomial(n, p, draws, () => random.Binomial(n, p));
    }

    public static void AssertBinomial(long n, double p, long draws, Func<long> draw)
    {
        // The rarer outcome is counted, and its probabilities are built up term by term, which holds for any n.
        double q = Math.Min(p, 1 - p), mean = n * q, variance = mean * (1 - q);
        List<double> logs = [n * (q < 1e-5 ? -q - (q * q / 2) - (q * q * q / 3) : Math.Log(1 - q))];
        double LogProbability(long k)
        {
            while (logs.Count <= k)
                logs.Add(logs[^1] + Math.Log(Math.Max(0, n - logs.Count + 1) * q / (1 - q) / logs.Count));
            return logs[(int)k];
        }

        AssertFits(mean, variance, variance * (1 - (2 * q)), LogProbability, draws, p > 0.5 ? () => n - draw() : draw);
    }

    private static void AssertFits(double mean, double variance, double thirdMoment, Func<long, double> logProbability, long draws, Func<long> draw)
    {
        double spread = Math.Sqrt(variance);
        long width = 1 + (long)(spread / 8), low = (long)Math.Max(0, mean - (8 * spread));
        double[] seen = new double[(long)((mean + (8 * spread) + 20 - low) / width)], lastDigits = new double[16];
        for (long i = 0; i < draws; i++)
        {
            long k = draw();
            if (k == 0)
                continue;
            seen[Math.Clamp((k - low) / width, 0, seen.Length - 1)]++;
            lastDigits[k & 15]++;
        }

        seen[0] += draws - lastDigits.Sum();
        double Below(long k)
        {
            double z = (k - mean - 0.5) / spread;
            return Normal.CDF(0, 1, z) - (Normal.PDF(0, 1, z) * ((z * z) - 1) * thirdMoment / (6 * variance * spread));
        }

        double Probability(long from) => variance > LargeVariance
            ? Below(from + width) - Below(from)
            : Enumerable.Range(0, (int)width).Sum(i => Math.Exp(logProbability(from + i)));
        ChiSquare.AssertFits(seen, [.. seen.Select((_, bin) => Probability(low + (bin * width)))], $"A count of mean {Format.Number(mean)}");

        // A sampler that rounds away the last bits of a large count would pass the test above.
        if (variance > LargeVariance)
            ChiSquare.AssertFits(lastDigits, [.. lastDigits.Select(_ => 1.0 / 16)], "The last four bits");
    }
}
