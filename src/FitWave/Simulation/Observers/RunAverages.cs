namespace FitWave.Simulation;

/// <summary>Averages of several quantities over the measured time of one replicate, from snapshots that need not be evenly spaced.</summary>
/// <param name="width">The number of quantities.</param>
internal sealed class RunAverages(int width)
{
    // A batch must last so many times as long as its quantities remember, or the spread between batches understates the error.
    private const double LeastMemoriesInBatch = 3;

    // The last sum is of the steps themselves.
    private readonly BlockSums sums = new(width + 1, mostBlocks: 32);
    private long steps;

    public long Bytes => sums.Bytes;

    public long MostBytes => sums.BytesOf(double.PositiveInfinity);

    /// <summary>The mean of a quantity over the replicates, or its ratio to another; null if there is nothing to divide by.</summary>
    public static Estimate? Mean(IEnumerable<RunAverages> replicates, int quantity, int? per = null)
    {
        double[][] batches = [.. replicates.SelectMany(replicate => replicate.Batches())];
        if (batches.Length == 0)
            return null;
        (double value, double? error) = BlockSums.Ratio(batches, quantity, per ?? (batches[0].Length - 1));
        return double.IsFinite(value) ? new Estimate(value, error) : null;
    }

    /// <summary>Whether errors rest on parts of one replicate that are too short for quantities that stay alike for so many steps.</summary>
    public static bool AreErrorsTooSmall(IEnumerable<RunAverages> replicates, double memory) =>
        replicates.Any(replicate => replicate.Batches().Count() is > 1 and int count && replicate.steps < count * LeastMemoriesInBatch * memory);

    /// <summary>Adds a snapshot, taken so many steps after measuring began. It stands for the steps since the last one.</summary>
    public void Add(long elapsed, ReadOnlySpan<double> values)
    {
        if (elapsed == steps)
            return;
        double[] block = sums.At(elapsed - 1);
        for (int i = 0; i < width; i++)
            block[i] += (elapsed - steps) * values[i];
        block[width] += elapsed - steps;
        steps = elapsed;
    }

    /// <inheritdoc cref="BlockSums.Close"/>
    public void Close(int replicates) => sums.Close(sums.Blocks.Count, replicates);

    public void Save(BinaryWriter writer)
    {
        writer.Write(steps);
        sums.Save(writer);
    }

    public void Load(StateReader reader)
    {
        steps = reader.ReadInt64();
        sums.Load(reader);
    }

    private IEnumerable<double[]> Batches() => sums.Blocks.Where(block => block[width] > 0);
}
