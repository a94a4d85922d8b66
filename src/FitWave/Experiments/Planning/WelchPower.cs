using MathNet.Numerics.Distributions;

namespace FitWave.Experiments;

/// <summary>The power of a two-sided Welch t-test between two equally large groups of normal values.</summary>
/// <param name="EffectSize">The difference of the means over the square root of the sum of the two variances.</param>
/// <param name="FirstShare">The first group's share of that sum.</param>
/// <param name="Significance">The chance of a false positive.</param>
internal readonly record struct WelchPower(double EffectSize, double FirstShare, double Significance)
{
    public const int MostReplicates = 1_000_000;

    /// <summary>The chance of a significant result with so many values in each group.</summary>
    public double At(int replicates)
    {
        double degrees = (replicates - 1) / ((FirstShare * FirstShare) + ((1 - FirstShare) * (1 - FirstShare)));
        double critical = degrees > 1e4 ? Normal.InvCDF(0, 1, 1 - (Significance / 2)) : StudentT.InvCDF(0, 1, degrees, 1 - (Significance / 2));
        double shift = Math.Abs(EffectSize) * Math.Sqrt(replicates);

        // The noncentral t: a normal tail, averaged over the ratio w of the estimated to the true standard error.
        const int Points = 2000;
        double reach = 6 / Math.Sqrt(degrees), low = Math.Max(0, 1 - reach), power = 0, total = 0;
        for (int i = 0; i < Points; i++)
        {
            double w = low + ((1 + reach - low) * (i + 0.5) / Points);
            double density = Math.Exp(((degrees - 1) * Math.Log(w)) - (degrees * ((w * w) - 1) / 2));
            power += density * (Normal.CDF(0, 1, shift - (critical * w)) + Normal.CDF(0, 1, -shift - (critical * w)));
            total += density;
        }

        return power / total;
    }

    /// <summary>The fewest values in each group that reach a power; null if a million do not.</summary>
    public int? ReplicatesFor(double power)
    {
        if (At(MostReplicates) < power)
            return null;
        int tooFew = 1, enough = MostReplicates;
        while (enough - tooFew > 1)
        {
            int middle = (tooFew + enough) / 2;
            (tooFew, enough) = At(middle) < power ? (middle, enough) : (tooFew, middle);
        }

        return enough;
    }
}
