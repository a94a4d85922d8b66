using System.Numerics;
using System.Runtime.InteropServices;

namespace FitWave.Simulation;

/// <summary>A small value that checkpoints hold. It writes its fields one by one, so that a later version can add to them.</summary>
internal interface IStored<TSelf>
    where TSelf : IStored<TSelf>
{
    static abstract TSelf Read(StateReader reader);

    void Write(BinaryWriter writer);
}

/// <summary>Writes runs of numbers or of records, after their count, as <see cref="StateReader"/> reads them.</summary>
internal static class BinaryState
{
    public static void WriteAll<T>(this BinaryWriter writer, ReadOnlySpan<T> numbers)
        where T : unmanaged, INumber<T>
    {
        writer.Write(numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers));
    }

    public static void WriteRecords<T>(this BinaryWriter writer, IReadOnlyCollection<T> records)
        where T : IStored<T>
    {
        writer.Write(records.Count);
        foreach (T record in records)
            record.Write(writer);
    }

    public static void WriteRecord<T>(this BinaryWriter writer, T record)
        where T : IStored<T> => record.Write(writer);
}
