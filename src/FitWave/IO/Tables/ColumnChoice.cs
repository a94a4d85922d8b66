using System.Globalization;
using System.IO.Enumeration;

namespace FitWave.IO;

/// <summary>Finds the columns that a user names.</summary>
internal static class ColumnChoice
{
    /// <summary>The one column with this name, in any case, or else with this number.</summary>
    public static InputColumn Named(TextTable table, string name, string flag)
    {
        name = UserText.Clean(name);
        List<InputColumn> found = Find(table.Columns, name);
        return found switch
        {
            [var only] => only,
            [] => throw table.File.Error(
                $"{flag} names the column {UserText.Quote(name)}, which is not there.{Spelling.Suggestion(name, table.Columns.Select(column => column.Name))} {table.ColumnList}"),
            _ => throw table.File.Error(
                $"columns {UserText.Some(found.Select(column => UserText.Digits(column.Index + 1)))} are all named {UserText.Quote(name)}. Give {flag} the number of one."),
        };
    }

    public static List<InputColumn> Find(IReadOnlyList<InputColumn> columns, string name)
    {
        bool Same(string text) => text.Equals(name, StringComparison.OrdinalIgnoreCase);
        List<InputColumn> found = [.. columns.Where(column => column.Name == name)];
        if (found.Count == 0)
            found.AddRange(columns.Where(column => Same(column.Name) || Same(column.Label)));
        if (found.Count == 0 && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            found.AddRange(columns.Where(column => column.Index == number - 1));
        return found;
    }

    /// <summary>The columns that a name stands for: one, or all that match if it has a <c>*</c>.</summary>
    public static List<InputColumn> Matching(TextTable table, string pattern, string flag)
    {
        string clean = UserText.Clean(pattern);
        bool Fits(string name) => name.Length > 0 && FileSystemName.MatchesSimpleExpression(clean, name);
        List<InputColumn> found =
            clean.Contains('*', StringComparison.Ordinal) ? [.. table.Columns.Where(column => Fits(column.Name) || Fits(column.Label))] : [];
        return found.Count > 0 ? found : [Named(table, pattern, flag)];
    }

    /// <summary>One column, or several whose names are joined by <c>+</c>.</summary>
    public static List<InputColumn> Joined(TextTable table, string names, string flag) =>
        Find(table.Columns, UserText.Clean(names)) is []
            ? [.. names.Split('+').Select(name => Named(table, name, flag)).Distinct()] : [Named(table, names, flag)];

    /// <summary>How advice refers to a column, so that it can be typed as it stands: by its name if that is plain, else by its number.</summary>
    public static string Argument(TextTable table, InputColumn column) =>
        column.Name is [>= 'A', ..] && column.Name.All(c => char.IsLetterOrDigit(c) || c is '_' or '.') && Find(table.Columns, column.Name) is [_]
            ? column.Name
            : UserText.Digits(column.Index + 1);

    /// <summary>The columns with the highest score above 0.</summary>
    public static List<InputColumn> Best(IEnumerable<InputColumn> columns, Func<InputColumn, int> score) =>
        [.. columns.GroupBy(score).Where(group => group.Key > 0).MaxBy(group => group.Key) ?? Enumerable.Empty<InputColumn>()];

    public static bool Matches(string text, string pattern) => pattern.EndsWith('*')
        ? text.AsSpan().StartsWith(pattern.AsSpan(..^1), StringComparison.OrdinalIgnoreCase)
        : text.Equals(pattern, StringComparison.OrdinalIgnoreCase);

    public static string List(IEnumerable<InputColumn> columns) => UserText.Some(columns.Select(column => column.ToString()));
}
