namespace FitWave.TestSupport;

/// <summary>A scratch folder that is deleted with the test.</summary>
internal sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("fitwave-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>The words of a command line in which <c>@</c> stands for the way into this folder.</summary>
    public string[] Words(string command) =>
        [.. command.Split(' ').Select(word => word.Replace("@", Path + System.IO.Path.DirectorySeparatorChar, StringComparison.Ordinal))];

    /// <summary>Copies a folder of fixtures into this one.</summary>
    public void CopyFixture(string name)
    {
        string fixture = TestPaths.Fixture(name);
        foreach (string file in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(this[System.IO.Path.GetRelativePath(fixture, file)]);
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
