using FitWave.Experiments;
using FitWave.IO;
using Microsoft.Win32.SafeHandles;

namespace FitWave.Jobs;

/// <summary>
/// The finished units of a job's folder. It finds those that were there when it was opened, and holds 40 bytes of each in memory.
/// Only <see cref="Add"/> is for several threads.
/// </summary>
internal sealed class PointStore : IPointStore, IDisposable
{
    private const int MostOpenFiles = 200;
    private static readonly Comparer<Entry> ByKey = Comparer<Entry>.Create((a, b) => a.Key.CompareTo(b.Key));

    private readonly string[] files;
    private readonly PointLog log;
    private readonly List<Entry> entries = [];
    private readonly Dictionary<int, SafeFileHandle> handles = [];
    private readonly SortedSet<string> versions = new(StringComparer.Ordinal);
    private readonly byte[] buffer = new byte[PointLog.LongestLine];

    /// <exception cref="InvalidInputException">A file comes from a newer version, or cannot be read.</exception>
    public PointStore(string directory)
    {
        files = Files(directory);
        log = new PointLog(directory);
        for (int file = 0; file < files.Length; file++)
        {
            try
            {
                if (!files[file].EndsWith(".json", StringComparison.Ordinal))
                    IndexLines(file);
                else
                    Index(PointLog.ReadSingle<Outcome>(files[file]), file, offset: 0, length: 0);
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

    public static string[] Files(string directory) => !Directory.Exists(directory) ? [] :
    [
        .. Directory.GetFiles(directory, "*" + PointLog.Extension).Union(WorkFiles.In(directory, WorkFiles.Points)).Order(StringComparer.Ordinal),
    ];

    public bool Contains(PointKey key) => Search(key) >= 0;

    public T? Find<T>(PointKey key)
        where T : class => Search(key) is >= 0 and int found ? Read<T>(entries[found]).Result : null;

    public bool NeedsWork(PointKey key, long memoryLimit)
    {
        int found = Search(key);
        if (found < 0 || !entries[found].Failed)
            return found < 0;
        StoredPoint<Outcome> failed = Read<Outcome>(entries[found]);
        return failed.Result.MemoryLimit < memoryLimit || failed.Version != Provenance.Version;
    }

    public void Add<T>(PointKey key, T result, double seconds) => log.Append(key, result, seconds);

    public void Dispose()
    {
        CloseFiles();
        log.Dispose();
    }

    private static SafeFileHandle Open(string path) => File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);

    private int Search(PointKey key) => entries.BinarySearch(new Entry(key, 0, 0, 0, false), ByKey);

    private void CloseFiles()
    {
        foreach (SafeFileHandle handle in handles.Values)
            handle.Dispose();
        handles.Clear();
    }

    private void Index(StoredPoint<Outcome>? point, int file, long offset, int length)
    {
        if (point is null)
        {
            DamagedLines++;
            return;
        }

        entries.Add(new Entry(PointKey.From(Convert.FromHexString(point.Key)), offset, file, length, point.Result.Failure is not null));
        versions.Add(point.Version);
    }

    private void IndexLines(int file)
    {
        using SafeFileHandle handle = Open(files[file]);
        long offset = 0;
        while (RandomAccess.Read(handle, buffer, offset) is > 0 and int read)
        {
            // Whole lines only, unless there is none: then this is the last, or too long to be ours.
            int usable = buffer.AsSpan(0, read).LastIndexOf((byte)'\n') is >= 0 and int end ? end + 1 : Math.Min(read, PointLog.LongestLine - 1);
            ReadOnlySpan<byte> block = buffer.AsSpan(0, usable);
            foreach (Range range in block.Split((byte)'\n'))
            {
                ReadOnlySpan<byte> line = block[range];
                if (!line.IsEmpty)
                    Index(PointLog.Decode<Outcome>(line, files[file]), file, offset + range.Start.Value, line.Length);
            }

            offset += usable;
        }
    }

    // A point is stored twice if it failed and was tried again, or if two folders that both had it were merged.
    private void KeepBestOfEachKey()
    {
        (bool, bool, long, int, long) Merit(Entry entry)
        {
            StoredPoint<Outcome> point = Read<Outcome>(entry);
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

    private StoredPoint<T> Read<T>(Entry entry) => (entry.Length == 0 ? PointLog.ReadSingle<T>(files[entry.File]) : ReadLine<T>(entry))
        ?? throw new InvalidInputException($"'{files[entry.File]}' was changed while it was being read. Try again.");

    private StoredPoint<T>? ReadLine<T>(Entry entry)
    {
        if (!handles.TryGetValue(entry.File, out SafeFileHandle? handle))
        {
            if (handles.Count == MostOpenFiles)
                CloseFiles();
            handles[entry.File] = handle = Open(files[entry.File]);
        }

        int read = RandomAccess.Read(handle, buffer.AsSpan(0, entry.Length), entry.Offset);
        return PointLog.Decode<T>(buffer.AsSpan(0, read), files[entry.File]);
    }

    /// <summary>Where a point is. A length of 0 stands for a whole file.</summary>
    private readonly record struct Entry(PointKey Key, long Offset, int File, int Length, bool Failed);

    /// <summary>The part of any result that says whether it is a failure, and under what limit on memory.</summary>
    private sealed record Outcome(string? Failure, long? MemoryLimit);
}
