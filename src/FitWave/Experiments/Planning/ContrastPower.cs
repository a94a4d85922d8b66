using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>Finds the populations that a contrast needs, from the final fitness of the simulated ones.</summary>
internal static class ContrastPower
{
    private const double NinetyFive = 1.96;

    // Final fitness counts as normal below this skew, and the mean of more than so many populations does in any case.
    private const double LeastSkew = 0.3;
    private const int MostResampled = 300;

    // Up to so many populations, it matters that a test of four treatments estimates its degrees of freedom.
    private const int MostOfSmallGroups = 30;

    // The power curve runs to so many times the populations needed, and at least to so many populations, in so many steps.
    private const int CurveReach = 3, ShortestCurve = 12, CurveSteps = 40;

    // The signs of a, b, c and d in (d − c) − (b − a). The last two are those of a plain difference.
    private static readonly int[] Signs = [1, -1, -1, 1];

    /// <param name="ends">The final gains of each treatment, in the order of <see cref="Contrast.Treatments"/>.</param>
    /// <param name="options">The design, with the level of this one test.</param>
    public static Contrast Of(double[][] ends, PlanOptions options)
    {
        LongWork.Check();
        Group[] groups = [.. ends.Zip(Signs[^ends.Length..], (values, sign) => new Group(values, sign, Statistics.Of(values)))];
        double noise = (options.Noise * options.Noise / options.Assays) + 1e-30;
        double variance = groups.Sum(group => group.Moments.Variance + noise);
        double difference = Statistics.BeyondRounding(groups.Sum(group => group.Sign * group.Moments.Mean), groups[0].Moments.Mean);
        double error = Math.Sqrt(groups.Sum(group => group.Moments.Variance / group.Values.Length));
        double[] shares = [.. groups.Select(group => (group.Moments.Variance + noise) / variance)];
        var test = new WelchPower(Math.Abs(difference) / Math.Sqrt(variance), shares, options.Significance);

        // The error of the effect size, from each population's influence on the means and on the variances.
        double Influence(Group group) => Statistics.Of(group.Deviations.Select(x =>
            (group.Sign * x) - (difference * x * x / (2 * variance)))).Variance / (variance * group.Values.Length);
        double margin = NinetyFive * Math.Sqrt(groups.Sum(Influence));
        int? IfNormal(double effectSize) => (test with { EffectSize = Math.Max(0, effectSize) }).ReplicatesFor(options.Power);

        bool resolved = Math.Abs(difference) > NinetyFive * error;
        int? ifNormal = resolved ? IfNormal(test.EffectSize) : null;
        bool isSkewed = groups.Max(group => Math.Abs(group.Deviations.Average(x => x * x * x))) > LeastSkew * Math.Pow(variance, 1.5);
        bool resamples = (isSkewed && ifNormal <= MostResampled) || (groups.Length > 2 && ifNormal <= MostOfSmallGroups);
        ResampledPower? resampled = resamples ? Resample(groups, options, ifNormal!.Value) : null;
        int? needed = resampled?.ReplicatesFor(options.Power) ?? ifNormal;

        // Resampling moves the ends of the interval in the same proportion as the number itself.
        double proportion = (double?)needed / ifNormal ?? 1;
        int? Needed(double effectSize) => IfNormal(effectSize) is int count ? Math.Max(2, (int)Math.Round(proportion * count)) : null;
        int? fewest = Needed(test.EffectSize + margin);
        int longest = Math.Min(CurveLength(needed ?? fewest), resampled?.MostReplicates ?? int.MaxValue);
        IEnumerable<int> sizes = Enumerable.Range(0, CurveSteps + 1)
            .Select(i => (int)Math.Round(2 * Math.Pow(longest / 2.0, (double)i / CurveSteps))).Append(needed ?? 2).Distinct().Order();
        return new Contrast
        {
            Difference = difference,
            DifferenceError = error,
            IsResolved = resolved,
            Replicates = needed,
            FewestReplicates = fewest,
            MostReplicates = resolved ? Needed(test.EffectSize - margin) : null,
            PowerCurve = [.. sizes.Select(size => (size, resampled?.At(size) ?? test.At(size)))],
        };
    }

    private static int CurveLength(int? needed) =>
        Math.Clamp(CurveReach * (needed ?? WelchPower.MostReplicates), ShortestCurve, WelchPower.MostReplicates);

    /// <summary>Tries ever larger experiments until one has the power.</summary>
    private static ResampledPower Resample(Group[] groups, PlanOptions options, int guess)
    {
        var power = new ResampledPower([.. groups.Select(group => (group.Values, group.Sign))], options, CurveLength(guess));
        return power.ReplicatesFor(options.Power) is null ? Resample(groups, options, power.MostReplicates) : power;
    }

    private sealed record Group(double[] Values, int Sign, Statistics Moments)
    {
        public IEnumerable<double> Deviations => Values.Select(x => x - Moments.Mean);
    }
}
