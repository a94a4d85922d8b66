namespace FitWave.Simulation;

/// <summary>The carriers of one mutation over time.</summary>
internal sealed class Lineage(Mutation mutation) : IStored<Lineage>
{
    /// <summary>Stands for the ancestor of the population that was there when observing began.</summary>
    public const long Ancestor = -1;

    public Mutation Mutation => mutation;

    /// <summary>The mutation of the lineage that it arose in, or <see cref="Ancestor"/>; null until it has passed the threshold.</summary>
    public long? Parent { get; set; }

    /// <summary>The generation in which it was fixed or lost.</summary>
    public double End { get; set; } = double.PositiveInfinity;

    public bool IsFixed { get; set; }

    /// <summary>Its frequency at each snapshot at which it segregated.</summary>
    public List<(long Step, double Frequency)> Course { get; private init; } = [];

    public static Lineage Read(StateReader reader) => new(reader.ReadRecord<Mutation>())
    {
        Parent = reader.ReadBoolean() ? reader.ReadInt64() : null,
        End = reader.ReadDouble(),
        IsFixed = reader.ReadBoolean(),
        Course = [.. reader.ReadAll<long>().Zip(reader.ReadAll<double>())],
    };

    /// <summary>Its frequency at a snapshot; 0 if it did not segregate then.</summary>
    public double FrequencyAt(long step)
    {
        // No point has a frequency below 0, so the search ends just before that of the step.
        int next = ~Course.BinarySearch((step, -1));
        return next < Course.Count && Course[next].Step == step ? Course[next].Frequency : 0;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteRecord(mutation);
        writer.Write(Parent is not null);
        if (Parent is long parent)
            writer.Write(parent);
        writer.Write(End);
        writer.Write(IsFixed);
        writer.WriteAll<long>([.. Course.Select(point => point.Step)]);
        writer.WriteAll<double>([.. Course.Select(point => point.Frequency)]);
    }
}
