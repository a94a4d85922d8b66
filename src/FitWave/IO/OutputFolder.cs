using System.IO.Enumeration;
using System.Text.Json.Nodes;
using FitWave.Numerics;

namespace FitWave.IO;

/// <summary>
/// A locked folder for the files of one job. It lists what FitWave wrote there,
/// so that overwriting replaces those files and leaves the user's own alone.
/// </summary>
public sealed class OutputFolder : IDisposable
{
    private const string StateFolder = ".fitwave";
    private static readonly string[] UsualNames = ["result.json", "results.csv", "results.parquet", "report.html", "job.json"];

    private readonly FileLock held;
    private readonly FileManifest manifest;
    private readonly Lock gate = new();
    private string[] replaceable = [];
    private bool mustClear;

    private OutputFolder(string path, TableFormat format)
    {
        Path = path;
        Format = format;
        Directory.CreateDirectory(PathOf(StateFolder));
        held = FileLock.Acquire(LockPath(path), $"The folder '{path}'");
        manifest = new FileManifest(path, System.IO.Path.Combine(path, StateFolder, "files"));
    }

    /// <summary>The folder's full path.</summary>
    public string Path { get; }

    /// <summary>The format in which <see cref="WriteTable"/> writes.</summary>
    public TableFormat Format { get; }

    /// <summary>
    /// Prepares a folder for new results. With <see cref="OutputTarget.Overwrite"/>, earlier results
    /// stay until the first new file is written, so a job that fails before that loses nothing.
    /// </summary>
    /// <param name="target">The folder and how to treat it.</param>
    /// <param name="names">The job's files besides the usual ones, with <c>*</c> for any text.</param>
    /// <exception cref="InvalidInputException">The folder is unwritable, in use, or holds earlier results.</exception>
    public static OutputFolder Create(OutputTarget target, params string[] names)
    {
        ArgumentNullException.ThrowIfNull(target);
        return Lock(target.Path, target.Format, folder =>
        {
            folder.replaceable = [.. UsualNames, .. names];
            string? earlier = Directory.EnumerateFiles(folder.Path).Select(System.IO.Path.GetFileName)
                .Where(name => folder.IsReplaceable(name!)).Order(StringComparer.Ordinal).FirstOrDefault()
                ?? folder.manifest.Existing().FirstOrDefault();
            if (earlier is not null && !target.Overwrite)
            {
                string resume = File.Exists(folder.PathOf("job.json")) ? " To continue an interrupted job, use 'fitwave resume'." : "";
                throw new InvalidInputException(
                    $"--out '{target.Path}' already holds results ({earlier}). Choose another folder, or add --overwrite to replace them.{resume}");
            }

            folder.mustClear = true;
        });
    }

    /// <summary>Opens the folder of an earlier job, to continue it.</summary>
    /// <exception cref="InvalidInputException">The folder is missing, unwritable or in use.</exception>
    internal static OutputFolder Open(string path, TableFormat format = TableFormat.Csv) =>
        Directory.Exists(path)
            ? Lock(path, format, folder => folder.replaceable = ["*"])
            : throw new InvalidInputException($"The folder '{path}' does not exist.");

    /// <summary>The full path of a file in the folder.</summary>
    internal string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Records <paramref name="name"/> as one of the job's files, and returns the path at which to write it.</summary>
    internal string Claim(string name) => Claim(name, isFolder: false);

    /// <summary>Creates a sub-folder for the job's working state, which goes when the results are overwritten, and returns its path.</summary>
    internal string WorkFolder(string name) => Claim(name, isFolder: true);

    /// <summary>Writes a file atomically.</summary>
    public void Write(string name, Action<Stream> write) => AtomicFile.Write(Claim(name), write);

    /// <summary>Writes a text file atomically, as UTF-8.</summary>
    internal void WriteText(string name, string text) => AtomicFile.WriteText(Claim(name), text);

    /// <summary>Writes a JSON file atomically.</summary>
    public void WriteJson(string name, JsonNode json) => WriteText(name, ResultJson.ToText(json));

    /// <summary>Writes a table atomically. The extension of <see cref="Format"/> is added to its name.</summary>
    public void WriteTable(Table table) =>
        Write(table.Name + TableWriter.Extension(Format), stream => TableWriter.Write(table, stream, Format));

    /// <summary>Releases the lock.</summary>
    public void Dispose() => held.Dispose();

    /// <summary>The lock of a folder. Processes that work in it together hold it shared.</summary>
    internal static string LockPath(string folder) => System.IO.Path.Combine(folder, StateFolder, "lock");

    private static OutputFolder Lock(string path, TableFormat format, Action<OutputFolder> prepare)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
            throw new InvalidInputException($"--out '{path}' must name a folder, but is {(File.Exists(path) ? "a file" : "empty")}.");
        OutputFolder? folder = null;
        try
        {
            folder = new OutputFolder(Directory.CreateDirectory(path).FullName, format);
            using (File.Create(folder.PathOf($".probe.{Guid.NewGuid():N}.fitwave-partial"), 1, FileOptions.DeleteOnClose))
            {
                prepare(folder);
            }

            AtomicFile.RemoveLeftovers(folder.Path);
            (OutputFolder ready, folder) = (folder, null);
            return ready;
        }
        catch (Exception error) when (AtomicFile.IsDiskFailure(error) || error is ArgumentException)
        {
            throw new InvalidInputException($"Cannot write to the folder --out '{path}': {error.Message}");
        }
        finally
        {
            folder?.Dispose();
        }
    }

    private bool IsReplaceable(string name) => replaceable.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, name));

    private string Claim(string name, bool isFolder)
    {
        string path = PathOf(name);
        lock (gate)
        {
            try
            {
                if (mustClear)
                {
                    manifest.DeleteAll();
                    mustClear = false;
                }

                string entry = isFolder ? name + "/" : name;
                if (!manifest.Contains(entry))
                    Register(entry, path);
                Directory.CreateDirectory(isFolder ? path : System.IO.Path.GetDirectoryName(path)!);
            }
            catch (Exception error) when (AtomicFile.IsDiskFailure(error))
            {
                throw AtomicFile.WriteFailure(path, error);
            }
        }

        return path;
    }

    private void Register(string entry, string path)
    {
        // A folder that was there before may hold the user's files, so it is used but never listed for deletion.
        if (Directory.Exists(path))
            return;
        // The job did not announce this name, so the user has not agreed to lose the file.
        if (File.Exists(path) && !IsReplaceable(entry))
            File.Move(path, Enumerable.Range(1, int.MaxValue - 1).Select(n => $"{path}.kept{n}").First(kept => !File.Exists(kept)));
        manifest.Add(entry);
    }
}
