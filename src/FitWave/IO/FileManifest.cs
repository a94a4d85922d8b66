namespace FitWave.IO;

/// <summary>The list of what FitWave wrote in an output folder: a relative path a line, ending in a slash for a working folder.</summary>
internal sealed class FileManifest(string folder, string listPath)
{
    private HashSet<string>? entries;

    private HashSet<string> Entries => entries ??= File.Exists(listPath) ? [.. File.ReadLines(listPath).Where(IsInside)] : [];

    public bool Contains(string entry) => Entries.Contains(entry);

    public IEnumerable<string> Existing() =>
        Entries.Where(entry => Path.Exists(Path.Combine(folder, entry))).Order(StringComparer.Ordinal);

    public void Add(string entry)
    {
        // The line break comes first, so that a line cut short by a crash cannot merge with the next.
        File.AppendAllText(listPath, "\n" + entry);
        Entries.Add(entry);
    }

    public void DeleteAll()
    {
        // The job file goes first: a folder that is half cleared must not look like a job to resume.
        foreach (string entry in Existing().OrderBy(entry => entry != "job.json").ToList())
        {
            string path = Path.TrimEndingDirectorySeparator(Path.Combine(folder, entry));
            if (entry.EndsWith('/') && Directory.Exists(path))
                Directory.Delete(path, recursive: true);
            else if (File.Exists(path))
                File.Delete(path);
        }

        File.Delete(listPath);
        Entries.Clear();
    }

    // The list may have come with a folder from someone else, and must not reach outside it.
    private bool IsInside(string entry)
    {
        string[] parts = entry.TrimEnd('/').Split('/', '\\');
        return !Path.IsPathRooted(entry)
            && parts.All(part => part is not ("" or "." or "..") && !part.Contains('\0', StringComparison.Ordinal))
            && Enumerable.Range(1, parts.Length - 1).All(n => new DirectoryInfo(Path.Combine([folder, .. parts[..n]])).LinkTarget is null);
    }
}
