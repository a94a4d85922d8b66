using System.Globalization;
using System.IO.Enumeration;

namespace FitWave.IO;

/// <summary>Finds the columns that a user names.</summary>
internal static class ColumnChoice
{
    /// <summary>The columns with this name, in any case, or else with this number.</summary>
    public static List<InputColumn> Find(IReadOnlyList<InputColumn> columns, string name)
    {
        name = UserText.Clean(name);
        bool Same(string text) => text.Equals(name, StringComparison.OrdinalIgnoreCase);
        List<InputColumn> found = [.. columns.Where(column => column.Name == name)];
        if (found.Count == 0)
            found.AddRange(columns.Where(column => Same(column.Name) || Same(column.Label)));
        if (found.Count == 0 && int.TryParse(name.TrimStart('#'), NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            found.AddRange(columns.Where(column => column.Index == number - 1));
        return found;
    }

    public static InputColumn Named(this StatedTable table, string name, string key) => Find(table.Text.Columns, name) switch
    {
        [var only] => only,
        [] => throw table.Refuse($"{table.Source.NameOf(key)} names the column {UserText.Quote(name)}, which is not there."
            + Spelling.Suggestion(name, table.Text.Columns.Select(column => column.Name))),
        _ => throw table.Refuse($"several columns are named {UserText.Quote(name)}. Give {table.Source.NameOf(key)} the number of one."),
    };

    /// <summary>The columns that a text means: those whose names it joins by <c>+</c>, or all that match if it has a <c>*</c>.</summary>
    public static List<InputColumn> Several(this StatedTable table, string text, string key)
    {
        bool Fits(string name) => name.Length > 0 && Matches(name, UserText.Clean(text));
        if (Find(table.Text.Columns, text) is not [])
            return [Named(table, text, key)];
        List<InputColumn> found = [.. table.Text.Columns.Where(column => Fits(column.Name) || Fits(column.Label))];
        return found.Count > 0 ? found : [.. text.Split('+').Select(name => Named(table, name, key)).Distinct()];
    }

    /// <summary>How advice refers to a column: by its name if that is plain, else by its number, after # if that names another.</summary>
    public static string Argument(this StatedTable table, InputColumn column)
    {
        string number = UserText.Digits(column.Index + 1);
        bool isPlain = column.Name is [>= 'A', ..] && column.Name.All(c => char.IsLetterOrDigit(c) || c is '_' or '.');
        bool Names(string text) => Find(table.Text.Columns, text).SequenceEqual([column]);
        return isPlain && Names(column.Name) ? column.Name : Names(number) ? number : "#" + number;
    }

    public static bool Matches(string text, string pattern) => text.Equals(pattern, StringComparison.OrdinalIgnoreCase)
        || (pattern.Contains('*', StringComparison.Ordinal) && FileSystemName.MatchesSimpleExpression(pattern, text)) || pattern == "*";

    public static string List(IEnumerable<InputColumn> columns) => UserText.Some(columns.Select(column => column.ToString()));
}
