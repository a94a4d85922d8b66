namespace FitWave.TestSupport;

/// <summary>Locates files of the checkout, and public data kept beside it.</summary>
internal static class TestPaths
{
    public static string Root { get; } = FindRoot();

    public static string Fixture(string name) => Path.Combine(Root, "tests", "FitWave.Tests", "Fixtures", name);

    /// <summary>A file of the folder <c>shared</c> beside the checkout. Skips the test where it is absent.</summary>
    public static string Shared(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", name));
        Assert.SkipUnless(File.Exists(path), $"The public file ../shared/{name} is not beside this checkout.");
        return path;
    }

    /// <summary>The rows of a table in <c>tests/reference</c>, without their empty cells.</summary>
    public static IReadOnlyList<IReadOnlyDictionary<string, string>> ReferenceRows(string name)
    {
        string[] lines = File.ReadAllLines(Path.Combine(Root, "tests", "reference", name));
        string[] header = lines[0].Split(',');
        return [.. lines.Skip(1).Select(line =>
            header.Zip(line.Split(',')).Where(cell => cell.Second.Length > 0).ToDictionary())];
    }

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "FitWave.slnx")))
                return folder.FullName;
        }

        throw new InvalidOperationException("The tests must run inside a checkout.");
    }
}
