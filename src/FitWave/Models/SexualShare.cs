namespace FitWave.Models;

/// <summary>The share of offspring that are sexual, before and after the cost of sex.</summary>
internal static class SexualShare
{
    /// <summary>The share among the survivors, when a share r of gametes is sexual and those survive with probability 1 − c.</summary>
    public static double Realised(double r, double cost) => r * (1 - cost) / (1 - (r * cost));

    /// <summary>The r that leaves this share: the inverse of <see cref="Realised"/>.</summary>
    public static double Stated(double realised, double cost) => realised == 1 ? 1 : realised / (1 - cost + (realised * cost));
}
