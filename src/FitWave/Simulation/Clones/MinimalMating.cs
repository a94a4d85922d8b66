using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>Minimal recombination: for every site separately, random pairs swap that site. Every site has a column in this model.</summary>
internal sealed class MinimalMating(Model model, Workspace work, CloneList clones, Genomes genomes)
    : CloneMating(model, work, clones, genomes), IPairEvents
{
    private readonly IndividualList individuals = new(work, clones);

    public int Clocks => Genomes.Columns.Extent;

    /// <summary>None: each site draws its own sexual gametes from them all.</summary>
    public override double SexualShare(double probability) => 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Mate(CloneSelection selection, double probability)
    {
        long size = selection.Size;
        if (probability == 0 || Genomes.Columns.Used == 0)
            return;
        individuals.Fill(size, visits: size * probability * Genomes.Columns.Used);
        RandomStream random = Work.Stream(Phase.Mating);
        for (int column = 0; column < Genomes.Columns.Extent; column++)
        {
            if (!Genomes.Columns.Holds(column))
                continue;
            long sexual = random.Binomial(size, probability);
            if (sexual % 2 == 1 && sexual < size && random.NextDouble() < 0.5)
                sexual++;
            // The start of a Fisher–Yates shuffle draws the sexual gametes, in random order.
            for (long i = 0; i + 1 < sexual; i += 2)
            {
                int first = individuals.TakeOut(i, i + random.NextIndex(size - i));
                int second = individuals.TakeOut(i + 1, i + 1 + random.NextIndex(size - i - 1));
                Swap(ref first, ref second, column);
                individuals[i] = first;
                individuals[i + 1] = second;
            }
        }
    }

    public void MatePair(ref int first, ref int second, ref RandomStream random) => Swap(ref first, ref second, random.NextIndex(Clocks));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Swap(ref int first, ref int second, int column)
    {
        if (((Genomes.Rows.Bits(Clones.Rows[first])[column >> 6] ^ Genomes.Rows.Bits(Clones.Rows[second])[column >> 6]) & (1ul << column)) != 0)
        {
            first = Flip(first, column);
            second = Flip(second, column);
        }
    }

    // Flips a site in one individual of a clone, and returns that individual's clone.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Flip(int clone, int column)
    {
        clone = Clones.SplitOff(clone, 1, Genomes);
        long row = Clones.Rows[clone];
        ref ulong word = ref Genomes.Rows.Bits(row)[column >> 6];
        double sign = 1 - (2 * (int)((word >> column) & 1));
        Clones.Fitness[clone] = Genomes.AddEffect(row, Clones.Fitness[clone], sign * Genomes.Columns.Effects[column]);
        word ^= 1ul << column;
        return clone;
    }
}
