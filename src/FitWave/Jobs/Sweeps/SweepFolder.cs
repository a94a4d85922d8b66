using System.Diagnostics;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>
/// A sweep's folder and its locks. One process may hold it alone, or shards may share it, each with a lock of its own.
/// Whoever takes or tests those locks first holds a further, brief one, so that shards starting together do not refuse each other.
/// </summary>
internal sealed class SweepFolder : IDisposable
{
    private const int KeyDigits = 32;

    private static readonly string[] FileNames =
        ["timings.csv", "timings.parquet", "curves.*", "heat_map.*", "gain_curves.*", "gain_heat_map.*"];

    private static readonly TimeSpan GatePatience = TimeSpan.FromMinutes(2);

    private readonly List<IDisposable> locks = [];
    private FileLock? gate;

    private SweepFolder(string path, Sweep sweep)
    {
        Path = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));
        Sweep = sweep;
    }

    public string Path { get; }

    /// <summary>The sweep, with its seed.</summary>
    public Sweep Sweep { get; private set; }

    /// <summary>Where to write the results; null while the folder is shared.</summary>
    public OutputFolder? Output { get; private set; }

    public string Points => WorkFiles.PointsOf(Path);

    /// <summary>The points that have a checkpoint, in any grid.</summary>
    public IEnumerable<PointKey> Begun =>
        from file in WorkFiles.In(WorkFiles.CheckpointsOf(Path), WorkFiles.Checkpoints)
        let name = System.IO.Path.GetFileName(file).Split('.')[0]
        where name.Length == KeyDigits
        select PointKey.From(Convert.FromHexString(name));

    /// <summary>Starts a sweep in a folder, continues it, or changes its grid. Others wait to open the folder until <see cref="Admit"/>.</summary>
    /// <param name="sweep">The sweep asked for.</param>
    /// <param name="target">The folder.</param>
    /// <param name="shared">Whether to share it with shards.</param>
    /// <param name="shard">The shard that this process computes, if any.</param>
    /// <param name="tell">Told of a seed that is drawn.</param>
    public static SweepFolder Open(Sweep sweep, OutputTarget target, bool shared, Shard? shard, Action<Notice> tell)
    {
        if (shard is not null && target.Overwrite)
            throw new InvalidInputException($"{Term("--overwrite")} cannot be combined with {Term("--shard")}, "
                + "since each shard would delete the others' work. Choose another folder.");
        OutputFolder.RequireFolderName(target.Path);
        var folder = new SweepFolder(target.Path, sweep);
        try
        {
            folder.gate = Gate(folder.Path);
            folder.gate.WarnIfWeak(folder.Path, tell);
            folder.Define(target, shared, shard is not null, tell);
            if (shared)
                folder.Share(shard);
            if (shared && shard is null)
                WorkFiles.MakeRoomForSlurm(folder.Path, tell);
            return folder;
        }
        catch (Exception error)
        {
            folder.Dispose();
            if (AtomicFile.IsDiskFailure(error))
                throw new InvalidInputException($"Cannot write to the folder {Term("--out")} '{target.Path}': {error.Message}");
            throw;
        }
    }

    /// <summary>Whether any process is at work in the folder.</summary>
    public static bool IsBusy(string path)
    {
        try
        {
            using FileLock gate = Gate(path);
            return IsHeld(OutputFolder.LockPath(path));
        }
        catch (Exception error) when (AtomicFile.IsDiskFailure(error))
        {
            // A folder that is only readable, such as a colleague's.
            return false;
        }
    }

    /// <summary>Lets other processes try the folder.</summary>
    public void Admit() => Interlocked.Exchange(ref gate, null)?.Dispose();

    public void Dispose()
    {
        locks.ForEach(held => held.Dispose());
        Output?.Dispose();
        Admit();
    }

    private static string StateDirectory(string path) => System.IO.Path.GetDirectoryName(OutputFolder.LockPath(path))!;

    private static FileLock Gate(string path)
    {
        string file = System.IO.Path.Combine(Directory.CreateDirectory(StateDirectory(path)).FullName, "gate");
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < GatePatience; Thread.Sleep(25))
        {
            if (FileLock.TryAcquire(file) is { } held)
                return held;
            LongWork.Check();
        }

        return FileLock.Acquire(file, $"The folder '{path}'");
    }

    private static bool IsHeld(string file)
    {
        using FileLock? free = FileLock.TryAcquire(file);
        return free is null;
    }

    private void Define(OutputTarget target, bool shared, bool sharded, Action<Notice> tell)
    {
        JobFile? earlier = JobFile.Earlier(target);
        Sweep? stored = earlier is null ? null : SweepFile.Read(target.Path);
        Sweep asked = Sweep;
        Sweep = SweepChange.Following(asked, stored, sharded, tell);
        if (stored is not null && SweepChange.Conflict(stored, Sweep) is string conflict)
        {
            throw new InvalidInputException($"The model has changed: '{target.Path}' holds a sweep {conflict}. Nothing was altered. "
                + $"Restore the setting, vary it to keep both, choose another folder, or add {Term("--overwrite")} to start afresh.");
        }

        // A merge into a new folder brings the plan of its shards.
        Sweep = Sweep.Planned(stored ?? asked, Begun);
        TableFormat format = earlier?.Format == TableFormat.Parquet ? TableFormat.Parquet : target.Format;
        bool same = stored?.Fingerprint == Sweep.Fingerprint && format == earlier?.Format;
        if (same && shared)
            return;
        if (!same)
            SlurmSubmission.RequireIdle(Path, tell);

        // Points from a newer version are refused before the job file is touched.
        if (!same && stored is not null)
            new PointStore(Points).Dispose();

        IEnumerable<FileValue> files = Sweep.Axes.SelectMany(axis => axis.Terms).OfType<FileValue>();
        target = target.Reading([Sweep.Values, .. Sweep.Treatments.Select(treatment => treatment.Values)])
            .Reading(files.Select(file => file.FullPath).OfType<string>());
        string[] names = Sweep.Treatments.Any() ? [.. FileNames, SweepReport.ModelFileName] : [.. FileNames];
        Output = stored is null ? OutputFolder.Create(target with { Format = format }, names) : OutputFolder.Open(target.Path, format);
        Output.Protect(target.Inputs, names);
        Output.Notice = tell;
        if (!same)
            SweepFile.Describe(Sweep, Path, format).Save(Output);
    }

    private void Share(Shard? shard)
    {
        Output?.Dispose();
        Output = null;
        locks.Add(FileLock.Acquire(OutputFolder.LockPath(Path), $"The folder '{Path}'", shared: true));
        if (shard is null)
            return;

        // Shards of another count overlap with this one, and would write the same checkpoints.
        string suffix = FormattableString.Invariant($"-of-{shard.Count}");
        if (Directory.EnumerateFiles(StateDirectory(Path), "shard-*").Any(file => !file.EndsWith(suffix, StringComparison.Ordinal) && IsHeld(file)))
            throw new InvalidInputException($"The folder '{Path}' is in use by a shard with another n than that of "
                + $"{Term($"--shard {shard}")}. Wait for it, or stop it first.");
        locks.Add(FileLock.Acquire(System.IO.Path.Combine(StateDirectory(Path), FormattableString.Invariant($"shard-{shard.Index}{suffix}")), $"Shard {shard} of '{Path}'"));
    }
}
