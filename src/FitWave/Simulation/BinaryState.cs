using System.Runtime.InteropServices;

namespace FitWave.Simulation;

/// <summary>Writes and reads runs of plain values for checkpoints. Changing the fields of a stored struct changes the checkpoint format.</summary>
internal static class BinaryState
{
    public static void WriteAll<T>(this BinaryWriter writer, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items));
    }

    public static T[] ReadAll<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var items = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }
}
