namespace FitWave.IO;

/// <summary>Follows symbolic links, so that two names for one file are known to be the same.</summary>
internal static class RealPath
{
    // Linux gives up after as many.
    private const int MostLinks = 40;

    public static StringComparer Comparer => OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The path with every link followed.</summary>
    public static string Of(string path) => Follow(Path.GetFullPath(path), []);

    /// <summary>The links on the way to a file that a user named, and the file: removing any would lose it. Empty if there is no such file.</summary>
    public static List<string> WayTo(string input)
    {
        string path = TableSource.Parse(input).Path;
        if (!File.Exists(path))
            return [];
        List<string> links = [];
        string file = Follow(Path.GetFullPath(path), links);
        return [.. links, file];
    }

    private static string Follow(string path, List<string> links)
    {
        string real = Path.GetPathRoot(path)!;
        foreach (string part in path[real.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries))
        {
            string next = Path.GetFullPath(Path.Combine(real, part));
            if (links.Count < MostLinks && new FileInfo(next).LinkTarget is string target)
            {
                links.Add(next);
                next = Follow(Path.Combine(real, target), links);
            }

            real = next;
        }

        return real;
    }
}
