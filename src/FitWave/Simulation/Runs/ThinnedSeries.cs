namespace FitWave.Simulation;

/// <summary>
/// Values at evenly spaced steps, in bounded memory. When the series is full its stride grows,
/// by 2 and by 5 in turn, so that a stride of 1 goes on to round numbers: 2, 10, 20, 100.
/// </summary>
internal sealed class ThinnedSeries<T>
    where T : IStored<T>
{
    private readonly long origin;
    private readonly int capacity;
    private T[] items;
    private int count;
    private long stride;
    private long first;
    private int factor = 2;

    /// <summary>Starts a series at the multiples of <paramref name="stride"/> after <paramref name="origin"/>, from step <paramref name="start"/> on.</summary>
    public ThinnedSeries(long origin, long start, long stride, int capacity, long expectedSteps)
    {
        this.origin = origin;
        this.stride = stride;
        this.capacity = capacity;
        first = (start - origin + stride - 1) / stride;
        items = new T[Math.Min(capacity, (expectedSteps / stride) + 2)];
    }

    public ThinnedSeries(StateReader reader)
    {
        origin = reader.ReadInt64();
        stride = reader.ReadInt64();
        first = reader.ReadInt64();
        capacity = reader.ReadInt32();
        factor = reader.ReadInt32();
        items = reader.ReadRecords<T>();
        count = items.Length;
    }

    /// <summary>The step whose value is wanted next.</summary>
    public long Due => origin + ((first + count) * stride);

    public ReadOnlySpan<T> Items => items.AsSpan(0, count);

    /// <summary>Adds the value of step <see cref="Due"/>.</summary>
    public void Add(in T item)
    {
        if (count == capacity)
        {
            long step = Due;
            Thin();
            if (Due != step)
                return;
        }

        if (count == items.Length)
            Array.Resize(ref items, (int)Math.Min(capacity, (2L * count) + 2));
        items[count++] = item;
    }

    /// <summary>Gives back the room that a finished series will not need.</summary>
    public void Trim() => Array.Resize(ref items, count);

    public void Save(BinaryWriter writer)
    {
        writer.Write(origin);
        writer.Write(stride);
        writer.Write(first);
        writer.Write(capacity);
        writer.Write(factor);
        writer.WriteRecords(new ArraySegment<T>(items, 0, count));
    }

    private void Thin()
    {
        long kept = (first + factor - 1) / factor;
        int length = 0;
        for (long i = (kept * factor) - first; i < count; i += factor)
            items[length++] = items[i];
        first = kept;
        count = length;
        stride *= factor;
        factor = 10 / factor;
    }
}
