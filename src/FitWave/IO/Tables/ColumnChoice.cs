using System.Globalization;

namespace FitWave.IO;

/// <summary>Finds the columns that a user names.</summary>
internal static class ColumnChoice
{
    /// <summary>The one column with this name, in any case, or else with this number.</summary>
    public static InputColumn Named(TextTable table, string name, string flag)
    {
        name = UserText.Clean(name);
        List<InputColumn> found = [.. table.Columns.Where(column => column.Name == name)];
        if (found.Count == 0)
            found.AddRange(table.Columns.Where(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)));
        if (found.Count == 0 && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            found.AddRange(table.Columns.Where(column => column.Index == number - 1));
        return found switch
        {
            [var only] => only,
            [] => throw table.File.Error(
                $"{flag} names the column {UserText.Quote(name)}, which is not there.{Spelling.Suggestion(name, table.Columns.Select(column => column.Name))} {table.ColumnList}"),
            _ => throw table.File.Error(
                $"columns {UserText.Some(found.Select(column => UserText.Digits(column.Index + 1)))} are all named {UserText.Quote(name)}. Give {flag} the number of one."),
        };
    }

    /// <summary>The columns that a name stands for: one, or all with a prefix if it ends in <c>*</c>.</summary>
    public static List<InputColumn> Matching(TextTable table, string pattern, string flag)
    {
        List<InputColumn> found = pattern.EndsWith('*') ? [.. table.Columns.Where(column => column.Name.Length > 0 && Matches(column.Name, UserText.Clean(pattern)))] : [];
        return found.Count > 0 ? found : [Named(table, pattern, flag)];
    }

    /// <summary>The columns with the highest score above 0.</summary>
    public static List<InputColumn> Best(IEnumerable<InputColumn> columns, Func<InputColumn, int> score) =>
        [.. columns.GroupBy(score).Where(group => group.Key > 0).MaxBy(group => group.Key) ?? Enumerable.Empty<InputColumn>()];

    public static bool Matches(string text, string pattern) => pattern.EndsWith('*')
        ? text.AsSpan().StartsWith(pattern.AsSpan(..^1), StringComparison.OrdinalIgnoreCase)
        : text.Equals(pattern, StringComparison.OrdinalIgnoreCase);

    public static string List(IEnumerable<InputColumn> columns) => UserText.Some(columns.Select(column => column.ToString()));
}
