using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>
/// A job's working files, in sub-folders of its own. Several processes write them, so they are known by their names and not from a list.
/// Any other file there is the user's.
/// </summary>
internal static partial class WorkFiles
{
    public const string Points = "points", Checkpoints = "checkpoints", Slurm = "slurm";

    public static IReadOnlyList<string> Folders { get; } = [Points, Checkpoints, Slurm];

    /// <summary>The paths of FitWave's files in a directory that serves as one of the <see cref="Folders"/>.</summary>
    public static string[] In(string directory, string kind)
    {
        // The names of Slurm's files are common ones, and are FitWave's only beside a submission.
        bool used = kind == Slurm ? File.Exists(Path.Combine(directory, "submission.json")) : Directory.Exists(directory);
        return used ? [.. Directory.GetFiles(directory).Where(file => Name().IsMatch($"{kind}/{Path.GetFileName(file)}"))] : [];
    }

    /// <summary>Deletes FitWave's files in some sub-folders, and each of those that is then empty.</summary>
    public static void Delete(string folder, IEnumerable<string> kinds)
    {
        foreach (string kind in kinds.Where(kind => Directory.Exists(Path.Combine(folder, kind))))
        {
            string directory = Path.Combine(folder, kind);
            Array.ForEach(In(directory, kind), AtomicFile.TryDelete);
            AtomicFile.RemoveLeftovers(directory);
            if (new DirectoryInfo(directory).LinkTarget is null && !Directory.EnumerateFileSystemEntries(directory).Any())
                Directory.Delete(directory);
        }
    }

    [GeneratedRegex("""
        ^( points/[0-9a-f]{32}\.(points|json)
         | checkpoints/(simulation|[0-9a-f]{32})\.[0-9]{6,}\.checkpoint
         | slurm/(submission\.json|(tasks|merge)\.(sh|log)|task-[0-9]+\.log) )$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Name();
}
