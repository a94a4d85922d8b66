namespace FitWave.IO;

/// <summary>Counts things of one kind in a file, and remembers the first lines on which they stand.</summary>
internal sealed class LineTally
{
    private const int Shown = 6;
    private readonly List<int> lines = [];
    private bool more;

    public int Count { get; private set; }

    public void Add(int line)
    {
        Count++;
        if (lines.Count > 0 && lines[^1] == line)
            return;
        if (lines.Count < Shown)
            lines.Add(line);
        else
            more = true;
    }

    /// <summary>"2 rows (lines 4, 9)".</summary>
    public string Describe(string noun) =>
        $"{UserText.Count(Count, noun)} ({(lines.Count == 1 ? "line" : "lines")} " +
        $"{string.Join(", ", lines.Select(line => UserText.Digits(line)))}{(more ? ", ..." : "")})";
}
