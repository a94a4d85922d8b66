using System.Text.RegularExpressions;

namespace FitWave.IO;

/// <summary>
/// The path of a map, and the names that the user gives its columns: <c>map.txt:chr=1:bp=2:cM=3</c>. The names are part of
/// the path, and no setting of their own, because they belong to one file: a sweep or a flag may put another in its place.
/// </summary>
internal sealed partial record MapSource(string Path, IReadOnlyList<(string Name, string Column)> Columns)
{
    public static MapSource Parse(string text)
    {
        Match match = WithColumns().Match(text);
        if (!match.Success || File.Exists(text))
            return new MapSource(text, []);
        var columns = match.Groups["name"].Captures.Zip(match.Groups["column"].Captures, (name, column) => (name.Value, column.Value));
        return new MapSource(match.Groups["path"].Value, [.. columns]);
    }

    /// <summary>How surely a header cell names a column of this map.</summary>
    public int Familiarity(InputColumn column) =>
        Columns.Any(named => ColumnChoice.Matches(column.Name, UserText.Clean(named.Column))) ? 5 : MapNames.Familiarity(column);

    [GeneratedRegex(@"^(?<path>.+?)(:(?<name>[^:=\\]+)=(?<column>[^:]+))+$", RegexOptions.ExplicitCapture)]
    private static partial Regex WithColumns();
}
