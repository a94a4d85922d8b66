using System.Numerics;
using FitWave.Numerics;
using FitWave.Simd;
using FitWave.Tests.Simulation;
using MathNet.Numerics.Distributions;

namespace FitWave.Tests.Simd;

/// <summary>Each kernel, at each width, against its plain twin.</summary>
public class KernelTests
{
    public static TheoryData<string> Widths => [.. CloneCases.Widths.Select(kernels => kernels.Name)];

    [Theory]
    [MemberData(nameof(Widths))]
    public void WeightsAreExponentials(string width)
    {
        double[] fitness = [.. Enumerable.Range(0, 4096).Select(i => (i - 2200) * 0.61803)], counts = [.. fitness.Select((_, i) => i % 7 * 1.0)], weights = new double[4096];
        Moments sums = Named(width).Weigh(counts, fitness, 3, 0.5, weights);
        Assert.All(Enumerable.Range(0, 4096), i => Assert.Equal(counts[i] * Math.Exp(0.5 * (fitness[i] - 3)), weights[i], 1e-15 * weights[i]));
        Assert.Equal(counts.Sum(), sums.Count);
        Assert.Equal(counts.Zip(fitness, (n, z) => n * (z - 3)).Sum(), sums.First, 1e-6);
        Assert.Equal(counts.Zip(fitness, (n, z) => n * (z - 3) * (z - 3)).Sum(), sums.Second, 1e-12 * sums.Second);
        Assert.Equal(weights.Sum(), sums.Weight, 1e-12 * sums.Weight);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void SiftingKeepsOrder(string width)
    {
        var random = new Random(1);
        double[] asexual = [.. Enumerable.Range(0, 256).Select(_ => random.Next(3) * 1e12)], sexual = [.. asexual.Select(_ => (double)random.Next(2))];
        double[] counts = new double[256], fitness = [.. Enumerable.Range(0, 256).Select(i => i * 0.5)], parentCounts = new double[256], parentFitness = new double[256];
        long[] rows = [.. Enumerable.Range(0, 256)], parentRows = new long[256], dead = new long[256];
        long[] alive = [.. rows.Where(i => asexual[i] > 0)], mating = [.. rows.Where(i => sexual[i] > 0)], gone = [.. rows.Except(alive)];
        Tally tally = Named(width).Sift(
            new() { Asexual = asexual, Sexual = sexual, Counts = counts, Fitness = fitness, Rows = rows, ParentCounts = parentCounts, ParentFitness = parentFitness, ParentRows = parentRows, DeadRows = dead },
            256);
        Assert.Equal(new Tally(alive.Length, mating.Length, (long)asexual.Sum(), (long)sexual.Sum()), tally);
        Assert.Equal(alive.Select(i => (asexual[i], i * 0.5, i)), counts.Zip(fitness, rows).Take(alive.Length));
        Assert.Equal(mating.Select(i => (sexual[i], i * 0.5, i)), parentCounts.Zip(parentFitness, parentRows).Take(mating.Length));
        Assert.Equal(gone, dead[..gone.Length]);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void CrossingSwapsUnderTheMask(string width)
    {
        const int Words = 40;
        using var rows = new RowStore();
        rows.Reshape(4, Words, 0, 0);
        ulong[] a = RandomBits(1, Words), b = RandomBits(2, Words), mask = RandomBits(3, Words), any = new ulong[Words], all = [.. any.Select(word => ~word)];
        ulong[] first = [.. Enumerable.Range(0, Words).Select(i => (a[i] & ~mask[i]) | (b[i] & mask[i]))], second = [.. a.Select((word, i) => word ^ b[i] ^ first[i])];
        a.CopyTo(rows.Bits(0));
        b.CopyTo(rows.Bits(1));
        Assert.Equal(first.Sum(BitOperations.PopCount), Named(width).CrossAndCount(rows, new(0, 1, 2, 3), mask));
        Assert.Equal([first, second], [rows.Bits(2).ToArray(), rows.Bits(3).ToArray()]);

        double[] effects = [.. Enumerable.Range(0, 64 * Words).SelectMany(column => new double[] { column, -column })];
        double Score(ulong[] bits) => Enumerable.Range(0, 64 * Words).Sum(column => column * (int)((bits[column >> 6] >> column) & 1));
        Assert.Equal(Score(first) - Score(a), Named(width).CrossAndWeigh(rows, new(0, 1, 3, 2), mask, all, effects));
        Assert.Equal([first, second], [rows.Bits(3).ToArray(), rows.Bits(2).ToArray()]);

        Named(width).Survey(rows, [0, 0, 0, 0, 3], any, all);
        Assert.Equal(a.Zip(first, (x, y) => (x | y, x & y)), any.Zip(all));
        Named(width).XorRows([.. a, .. b, .. mask], [2 * Words, 0], any);
        Assert.Equal(a.Zip(mask, (x, y) => x ^ y), any);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1)]
    [InlineData(9)]
    [InlineData(63.9)]
    [InlineData(64)]
    [InlineData(500)]
    public void VectorDrawsArePoisson(double mean)
    {
        // Every third weight is another, so that lanes which finish at different times share a vector.
        const int Count = 3 << 18;
        double[] weights = [.. Enumerable.Range(0, Count).Select(i => i % 3 == 0 ? i % 100 : mean)], draws = new double[Count];
        var random = new RandomStream(9);
        Kernels.Best.Poisson(weights, 1, RandomBits(4, Count), draws, ref random);
        int[] seen = new int[1000];
        foreach (double draw in draws.Where((_, i) => i % 3 != 0))
            seen[(int)draw]++;
        (double Seen, double Expected)[] cells = [.. seen.Select((n, k) => ((double)n, Poisson.PMF(mean, k) * seen.Sum())).Where(cell => cell.Item2 > 10)];
        double chiSquared = cells.Sum(cell => Math.Pow(cell.Seen - cell.Expected, 2) / cell.Expected);
        Assert.InRange(ChiSquared.CDF(cells.Length - 1, chiSquared), 1e-4, 1 - 1e-4);
    }

    [Fact]
    public void ReshapingKeepsRows()
    {
        using var rows = new RowStore();
        rows.Reshape(5, 16, 8, 0);
        for (int row = 0; row < 5; row++)
            RandomBits(row, 24).CopyTo(rows.Whole(row));
        foreach ((int capacity, int words, int tail) in new[] { (90_000, 24, 8), (6, 24, 16), (6, 16, 24), (5, 16, 8) })
        {
            rows.Reshape(capacity, words, tail, 5);
            for (int row = 0; row < 5; row++)
                Assert.Equal([.. RandomBits(row, 16), .. new ulong[words - 16], .. RandomBits(row, 24)[16..]], rows.Whole(row)[..(words + 8)].ToArray());
        }
    }

    private static Kernels Named(string width) => CloneCases.Widths.Single(kernels => kernels.Name == width);

    private static ulong[] RandomBits(int seed, int words)
    {
        var random = new RandomStream((ulong)seed);
        WideStream stream = default;
        stream.Seed(ref random);
        ulong[] bits = new ulong[words];
        Kernels.Best.Fill(ref stream, bits);
        return bits;
    }
}
