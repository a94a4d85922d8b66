using FitWave.Experiments;
using FitWave.IO;

namespace FitWave.Jobs;

/// <summary>Runs a sweep in a folder. Each point is stored as it finishes, so any call can be killed and repeated.</summary>
public static class SweepJob
{
    /// <summary>
    /// Computes the points that the folder lacks, and writes the tables and the report; a shard only computes.
    /// The folder may hold an earlier sweep with another grid. To resume, pass the sweep from <see cref="SweepFile.Read"/>.
    /// </summary>
    /// <exception cref="InvalidInputException">The folder is in use, damaged, or holds another model.</exception>
    /// <exception cref="CannotComputeException">The disk is full, or every point failed.</exception>
    /// <exception cref="OperationCanceledException">The sweep was cancelled, and its work is saved.</exception>
    public static SweepStatus Run(Sweep sweep, OutputTarget target, SweepOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SweepOptions();
        using SweepFolder folder = SweepFolder.Open(sweep, target, shared: options.Shard is not null, options.Shard, options.Tell);
        if (options.Shard is null)
            SlurmSubmission.Retire(folder.Path, options.Tell);
        folder.Admit();

        int computed = new SweepWork(folder, options).Run(cancellation);
        if (options.Shard is null)
            return RequireAnySuccess(SweepOutput.Write(folder) with { Computed = computed });
        using var store = new PointStore(folder.Points);
        return SweepOutput.Survey(folder.Path, folder.Sweep, store) with { Computed = computed };
    }

    /// <summary>Writes the tables and the report from the points stored so far. A missing point gets an empty row, and a warning.</summary>
    /// <param name="folders">The folders of one sweep's shards. They are only read, unless one is also the target.</param>
    /// <param name="target">The folder that gathers their points, and gets the results.</param>
    /// <exception cref="InvalidInputException">A folder is in use, is damaged, or holds another sweep than the first.</exception>
    public static SweepStatus Merge(IReadOnlyList<string> folders, OutputTarget target)
    {
        ArgumentOutOfRangeException.ThrowIfZero(folders.Count);
        Sweep sweep = SweepFile.Read(folders[0]);
        foreach (string other in folders.Skip(1))
        {
            if (SweepFile.Read(other) is var found && found.Fingerprint != sweep.Fingerprint)
            {
                throw new InvalidInputException($"'{other}' cannot be merged with '{folders[0]}': that holds a sweep "
                    + $"{SweepChange.Conflict(sweep, found) ?? "with another grid"}. Give every shard the same settings, seed and --vary.");
            }
        }

        string[] sources = [.. folders.Where(source => !IsSameFolder(source, target.Path))];
        if (target.Overwrite && sources.Length < folders.Count)
            throw new InvalidInputException($"--overwrite would delete the points of '{target.Path}', which is one of the folders to merge. Leave it out.");
        if (SweepFile.ReadFormat(folders[0]) == TableFormat.Parquet)
            target = target with { Format = TableFormat.Parquet };

        // Read first, so that points from a newer version are refused before they are copied.
        string[] stores = [.. sources.Select(source => Path.Combine(source, SweepFolder.PointsName))];
        Array.ForEach(stores, store => new PointStore(store).Dispose());

        // Others are not admitted, so a shard that starts now waits for the merge instead of being refused.
        using SweepFolder folder = SweepFolder.Open(sweep, target, shared: false, shard: null, _ => { });
        foreach (string file in stores.SelectMany(PointStore.Files))
            CopyPoints(file, Directory.CreateDirectory(folder.Points).FullName);
        return SweepOutput.Write(folder);
    }

    /// <summary>Says where a sweep stands, without disturbing it.</summary>
    /// <exception cref="InvalidInputException">The folder holds no sweep, or is damaged.</exception>
    public static SweepStatus Status(string folder)
    {
        // The queue comes first: a job that ends in between is then not taken for one that died.
        Sweep sweep = SweepFile.Read(folder);
        List<string> warnings = [];
        IReadOnlyList<QueuedJob>? queue = SlurmSubmission.Read(folder)?.TryQueue(warnings.Add);
        bool busy = SweepFolder.IsBusy(folder);
        using var store = new PointStore(Path.Combine(folder, SweepFolder.PointsName));
        SweepStatus status = SweepOutput.Survey(folder, sweep, store).With(queue);
        return status with { State = busy ? SweepState.Running : status.State, Warnings = [.. warnings, .. status.Warnings] };
    }

    internal static SweepStatus RequireAnySuccess(SweepStatus status) =>
        status.Failed < status.Points ? status : throw new CannotComputeException(status.Warnings[0]);

    private static bool IsSameFolder(string one, string other)
    {
        static string Resolved(string path) => new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))) is var folder && folder.Exists
            ? (folder.ResolveLinkTarget(returnFinalTarget: true) ?? folder).FullName
            : folder.FullName;
        return other.Length > 0 && Resolved(one) == Resolved(other);
    }

    // Files have unique names and only grow, so the longer of two copies holds all of the shorter.
    private static void CopyPoints(string file, string directory)
    {
        var copy = new FileInfo(Path.Combine(directory, Path.GetFileName(file)));
        using var source = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (!copy.Exists || copy.Length <= source.Length)
            AtomicFile.Write(copy.FullName, source.CopyTo);
    }
}
