using System.Diagnostics;
using System.Globalization;

namespace FitWave.Simulation;

/// <summary>Measures the whole process's memory, and holds its garbage within a limit.</summary>
internal static class ProcessMemory
{
    // What the process holds outside the collector's heap: before it has drawn or compressed anything, and after.
    private const long CodeBytes = 48 << 20, CodeBytesWithOutput = 80 << 20;
    private const long SmallestHeap = 16 << 20;
    private const string HeapLimitKey = "GCHeapHardLimit";

    // The program fitwave sets this switch. A program that hosts the library has other work, which is not FitWave's to limit.
    private static readonly bool IsOwned = AppContext.TryGetSwitch("FitWave.OwnsProcess", out bool owned) && owned;

    /// <summary>The most memory that this process has held.</summary>
    public static long PeakBytes()
    {
        // Process would read a file for every thread, which costs more than a short simulation.
        if (ReadNumber("status", "VmHWM:") is long kilobytes)
            return 1024 * kilobytes;
        using var process = Process.GetCurrentProcess();
        return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
    }

    /// <summary>Refuses a limit within which the process could not write its results.</summary>
    /// <exception cref="MemoryLimitException">The limit is that low.</exception>
    public static void RequireRoomForOutput(MemoryLimit limit)
    {
        if (IsOwned && MemoryPolicy.WhyNoOutput(limit) is string reason)
            throw new MemoryLimitException(reason);
    }

    /// <summary>Makes the collector clear garbage away before the process would pass the limit. Budgets count only what is alive.</summary>
    /// <param name="limit">The limit of the whole process.</param>
    /// <param name="writesOutput">Whether figures and tables are about to be made.</param>
    public static void Confine(MemoryLimit limit, bool writesOutput = false)
    {
        if (!IsOwned)
            return;
        long heap = Math.Max(SmallestHeap, limit.Bytes - (writesOutput ? CodeBytesWithOutput : CodeBytes));
        if (AppContext.GetData(HeapLimitKey) is ulong current && current == (ulong)heap)
            return;
        if (Environment.WorkingSet > heap)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        AppContext.SetData(HeapLimitKey, (ulong)heap);
        try
        {
            GC.RefreshMemoryLimit();
        }
        catch (InvalidOperationException)
        {
            throw new MemoryLimitException($"This job already holds more memory than it may: {limit}. {limit.Remedy}.");
        }
    }

    /// <summary>Lifts a job's limit, for the next command of a process that runs many.</summary>
    public static void Release() => Confine(MemoryPolicy.Limit(maxMemory: null));

    /// <summary>The first number after a label in one of Linux's files about this process; null elsewhere, or for "unlimited".</summary>
    public static long? ReadNumber(string file, string label)
    {
        string path = "/proc/self/" + file;
        string? line = File.Exists(path) ? File.ReadLines(path).FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal)) : null;
        string? word = line?[label.Length..].TrimStart().Split(' ')[0];
        return long.TryParse(word, CultureInfo.InvariantCulture, out long number) ? number : null;
    }
}
