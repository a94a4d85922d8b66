namespace FitWave.IO;

/// <summary>Follows symbolic links, so that two names for one file are known to be the same.</summary>
internal static class RealPath
{
    // Linux gives up after as many.
    private const int MostLinks = 40;

    public static StringComparer Comparer => OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The path with every link followed.</summary>
    public static string Of(string path) => Chain(path)[^1];

    /// <summary>The links that are passed on the way to a file, and then the file. Removing any of them would lose it.</summary>
    public static List<string> Chain(string path)
    {
        List<string> links = [];
        string end = Follow(Path.GetFullPath(path), links);
        return [.. links, end];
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
