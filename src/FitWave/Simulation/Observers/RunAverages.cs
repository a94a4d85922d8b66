using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>Averages of several quantities over the measured time of one replicate, from snapshots that need not be evenly spaced.</summary>
/// <param name="width">The number of quantities.</param>
internal sealed class RunAverages(int width)
{
    // A batch must last so many times as long as its quantities remember, or the spread between batches understates the error.
    private const double LeastMemoriesInBatch = 3;

    // Over all replicates.
    private const int LeastBatches = 5;

    // The last sum is of the steps themselves.
    private readonly BlockSums sums = new(width + 1, mostBlocks: 32);

    public long Bytes => sums.Bytes;

    public long MostBytes => sums.BytesOf(double.PositiveInfinity);

    /// <summary>The steps that have been measured.</summary>
    public long Steps { get; private set; }

    /// <summary>The mean of a quantity over the replicates, or its ratio to another; null if there is nothing to divide by.</summary>
    public static Estimate? Mean(IEnumerable<RunAverages> replicates, int quantity, int? per = null) =>
        Ratio(replicates, batch => batch[quantity], batch => per is int other ? batch[other] : batch[^1]);

    /// <summary>The same, for any sums of quantities.</summary>
    public static Estimate? Ratio(IEnumerable<RunAverages> replicates, Func<double[], double> above, Func<double[], double> below)
    {
        double[][] batches = [.. replicates.SelectMany(replicate => replicate.sums.Blocks).Where(batch => batch[^1] > 0)];
        (double value, double? error) = Statistics.Ratio(batches, above, below);
        return double.IsFinite(value) ? new Estimate(value, error) : null;
    }

    /// <summary>Whether even the fewest batches are too short for quantities that stay alike for so many steps.</summary>
    public static bool AreErrorsTooSmall(IReadOnlyList<RunAverages> replicates, double memory)
    {
        int batches = FewestBatches(replicates.Count);
        return batches > 1 && replicates.Average(replicate => replicate.Steps) < batches * LeastMemoriesInBatch * memory;
    }

    /// <summary>Adds a snapshot, taken so many steps after measuring began. It stands for the steps since the last one.</summary>
    public void Add(long elapsed, ReadOnlySpan<double> values)
    {
        if (elapsed == Steps)
            return;
        double[] block = sums.At(elapsed - 1);
        for (int i = 0; i < width; i++)
            block[i] += (elapsed - Steps) * values[i];
        block[width] += elapsed - Steps;
        Steps = elapsed;
    }

    /// <summary>Merges the snapshots into batches that are long beside a memory of so many steps, as far as the run allows.</summary>
    public void Close(int replicates, double memory)
    {
        double independent = Math.Min(sums.Blocks.Count, Steps / (LeastMemoriesInBatch * Math.Max(1, memory)));
        sums.Close(sums.Blocks.Count, replicates, most: Math.Max(FewestBatches(replicates), (int)independent));
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Steps);
        sums.Save(writer);
    }

    public void Load(StateReader reader)
    {
        Steps = reader.ReadInt64();
        sums.Load(reader);
    }

    private static int FewestBatches(int replicates) => (LeastBatches + replicates - 1) / replicates;
}
