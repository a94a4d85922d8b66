namespace FitWave.Numerics;

/// <summary>Sampling without replacement from groups of any size.</summary>
internal static class Subsets
{
    /// <summary>Draws how many members of each group are in a uniformly random subset of the given size (the multivariate hypergeometric distribution).</summary>
    public static void ChooseSubset(this ref RandomStream random, ReadOnlySpan<long> groups, long size, Span<long> chosen)
    {
        long total = 0;
        foreach (long group in groups)
            total += group;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, total);
        chosen.Clear();
        // Each round adds or drops members independently, which treats all alike, so the subset stays uniform given its size.
        // The miss shrinks to its square root in a round.
        for (long have = 0; have != size;)
        {
            bool adding = have < size;
            double probability = adding ? (double)(size - have) / (total - have) : (double)(have - size) / have;
            for (int i = 0; i < groups.Length; i++)
            {
                long change = adding ? random.Binomial(groups[i] - chosen[i], probability) : -random.Binomial(chosen[i], probability);
                chosen[i] += change;
                have += change;
            }
        }
    }
}
