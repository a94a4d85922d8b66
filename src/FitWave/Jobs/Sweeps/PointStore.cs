using FitWave.Experiments;
using FitWave.IO;
using Microsoft.Win32.SafeHandles;

namespace FitWave.Jobs;

/// <summary>All the finished points of a folder, as they were when it was opened. Only 32 bytes a point are held in memory. Not for several threads.</summary>
internal sealed class PointStore : IDisposable
{
    private const int MostOpenFiles = 200;
    private const int LongestLine = 1 << 16;
    private static readonly Comparer<Entry> ByKey = Comparer<Entry>.Create((a, b) => a.Key.CompareTo(b.Key));

    private readonly string[] files;
    private readonly List<Entry> entries = [];
    private readonly Dictionary<int, SafeFileHandle> handles = [];
    private readonly SortedSet<string> versions = new(StringComparer.Ordinal);
    private readonly byte[] buffer = new byte[LongestLine];

    /// <exception cref="InvalidInputException">A file comes from a newer version, or cannot be read.</exception>
    public PointStore(string directory)
    {
        files = Files(directory);
        for (int file = 0; file < files.Length; file++)
        {
            try
            {
                Index(file);
            }
            catch (Exception error) when (AtomicFile.IsDiskFailure(error))
            {
                throw new InvalidInputException($"Cannot read the finished points in '{files[file]}': {error.Message}");
            }
        }

        entries.Sort(ByKey);
        KeepBestOfEachKey();
    }

    /// <summary>The number of different points.</summary>
    public int Count => entries.Count;

    /// <summary>Lines that were cut short or corrupt, and so passed over.</summary>
    public int DamagedLines { get; private set; }

    /// <summary>The versions of FitWave that computed the points.</summary>
    public IReadOnlyCollection<string> Versions => versions;

    public static string[] Files(string directory) =>
        Directory.Exists(directory) ? [.. Directory.GetFiles(directory, "*" + PointLog.Extension).Order(StringComparer.Ordinal)] : [];

    public PointResult? Find(PointKey key) => Search(key) is >= 0 and int found ? Read(entries[found]).Result : null;

    /// <summary>Null if the point is not stored, else whether it succeeded. It reads no file.</summary>
    public bool? Succeeded(PointKey key) => Search(key) is >= 0 and int found ? !entries[found].Failed : null;

    /// <summary>Whether the point is missing, or failed where it now might not: with less memory than this, or in another version.</summary>
    public bool NeedsWork(PointKey key, long memoryLimit) =>
        Search(key) is var found && (found < 0 || (entries[found].Failed && Read(entries[found]) is var point
            && (point.Result.MemoryLimit < memoryLimit || point.Version != Provenance.Version)));

    public void Dispose()
    {
        foreach (SafeFileHandle handle in handles.Values)
            handle.Dispose();
        handles.Clear();
    }

    private static SafeFileHandle Open(string path) => File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);

    private int Search(PointKey key) => entries.BinarySearch(new Entry(key, 0, 0, 0, false), ByKey);

    private void Index(int file)
    {
        using SafeFileHandle handle = Open(files[file]);
        long offset = 0;
        while (RandomAccess.Read(handle, buffer, offset) is > 0 and int read)
        {
            // Whole lines only, unless there is none: then this is the last, or too long to be ours.
            int usable = buffer.AsSpan(0, read).LastIndexOf((byte)'\n') is >= 0 and int end ? end + 1 : Math.Min(read, LongestLine - 1);
            ReadOnlySpan<byte> block = buffer.AsSpan(0, usable);
            foreach (Range range in block.Split((byte)'\n'))
            {
                ReadOnlySpan<byte> line = block[range];
                if (PointLog.Decode(line, files[file]) is { } point)
                {
                    entries.Add(new Entry(PointKey.From(Convert.FromHexString(point.Key)), offset + range.Start.Value, file, (ushort)line.Length, point.Result.Failure is not null));
                    versions.Add(point.Version);
                }
                else if (!line.IsEmpty)
                {
                    DamagedLines++;
                }
            }

            offset += usable;
        }
    }

    // A point is stored twice if it failed and was tried again, or if two folders that both had it were merged.
    private void KeepBestOfEachKey()
    {
        (bool, bool, long, int, long) Merit(Entry entry)
        {
            StoredPoint point = Read(entry);
            return (!entry.Failed, point.Version == Provenance.Version, point.Result.MemoryLimit ?? long.MaxValue, entry.File, entry.Offset);
        }

        int kept = 0;
        for (int i = 0; i < entries.Count; i++)
        {
            if (kept == 0 || entries[kept - 1].Key != entries[i].Key)
                entries[kept++] = entries[i];
            else if (Merit(entries[i]).CompareTo(Merit(entries[kept - 1])) > 0)
                entries[kept - 1] = entries[i];
        }

        entries.RemoveRange(kept, entries.Count - kept);
    }

    private StoredPoint Read(Entry entry)
    {
        if (!handles.TryGetValue(entry.File, out SafeFileHandle? handle))
        {
            if (handles.Count == MostOpenFiles)
                Dispose();
            handles[entry.File] = handle = Open(files[entry.File]);
        }

        int read = RandomAccess.Read(handle, buffer.AsSpan(0, entry.Length), entry.Offset);
        return PointLog.Decode(buffer.AsSpan(0, read), files[entry.File])
            ?? throw new InvalidInputException($"'{files[entry.File]}' was changed while it was being read. Try again.");
    }

    private readonly record struct Entry(PointKey Key, long Offset, int File, ushort Length, bool Failed);
}
