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

    /// <summary>Draws how many marked members of a group are in a uniformly random subset of the given size.</summary>
    public static long Hypergeometric(this ref RandomStream random, long marked, long members, long size)
    {
        Span<long> chosen = stackalloc long[2];
        random.ChooseSubset([marked, members - marked], size, chosen);
        return chosen[0];
    }

    /// <summary>Fills a span with distinct numbers below a bound, chosen uniformly, in ascending order.</summary>
    public static void ChooseInOrder(this ref RandomStream random, long bound, Span<long> chosen)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(chosen.Length, bound);
        int have = 0;
        if (bound <= 16L * chosen.Length)
        {
            for (long number = 0; have < chosen.Length; number++)
            {
                chosen[have] = number;
                have += random.NextIndex(bound - number) < chosen.Length - have ? 1 : 0;
            }
        }

        // Where they are few of many, repeats are rare, and are drawn again.
        while (have < chosen.Length)
        {
            foreach (ref long number in chosen[have..])
                number = random.NextIndex(bound);
            chosen.Sort();
            have = 1;
            foreach (long number in chosen[1..])
            {
                if (number != chosen[have - 1])
                    chosen[have++] = number;
            }
        }
    }
}
