using System.Diagnostics;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Benchmarks;

/// <summary>Free recombination of random rows on one thread, beside a plain copy of as many bytes. Both count bytes read plus bytes written.</summary>
internal static class Bandwidth
{
    private const int Words = 104, Batch = 9;

    public static void Run()
    {
        foreach (int count in (int[])[512 * Batch, 1 << 20])
        {
            using var rows = new RowStore();
            rows.Reshape(2 * count, Words, 0, 0);
            var random = new RandomStream(1);
            WideStream wide = default;
            wide.Seed(ref random);
            long[] order = [.. Enumerable.Range(0, 2 * count)];
            foreach (long row in order)
                Kernels.Best.Fill(ref wide, rows.Bits(row));
            random.Shuffle(order.AsSpan());
            Gamete[] parents = [.. order[..count].Select(row => new Gamete(0, row))];
            (Memory<ulong> masks, double[] counts) = (Aligned.Allocate<ulong>(Batch * Words), new double[Batch]);
            ulong[] source = new ulong[count * Words], target = new ulong[count * Words];
            source.AsSpan().Fill(1);

            double bytes = 16.0 * count * Words, copying = Rate(bytes, () => source.CopyTo(target.AsSpan())), mating = Rate(bytes, () =>
            {
                for (int i = 0; i + (2 * Batch) <= count; i += 2 * Batch)
                {
                    Kernels.Best.Fill(ref wide, masks.Span);
                    Kernels.Best.Cross(new Couples(rows, parents.AsSpan(i), order.AsSpan(count + i), masks.Span), counts);
                }
            });
            Console.WriteLine($"{Format.Bytes(bytes)} of rows: copying {copying / 1e9:F1} GB/s, mating {mating / 1e9:F1} GB/s ({mating / copying:P0})");
        }
    }

    private static double Rate(double bytes, Action pass)
    {
        pass();
        int passes = 0;
        var clock = Stopwatch.StartNew();
        for (; clock.Elapsed.TotalSeconds < 2; passes++)
            pass();
        return bytes * passes / clock.Elapsed.TotalSeconds;
    }
}
