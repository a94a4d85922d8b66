namespace FitWave.IO;

/// <summary>Words the refusals and warnings of a table, each with its ways on.</summary>
internal static class Refusals
{
    private const int ColumnsListed = 30, GroupsOffered = 4;

    /// <summary>The cause, the columns with a few values each, and a command for each way on.</summary>
    public static InvalidInputException Refuse(this StatedTable table, string problem, Way[]? ways = null, int? line = null)
    {
        List<InputColumn> listed = [.. table.Text.Columns.Take(ColumnsListed)];
        int width = listed.Max(column => column.Label.Length);
        int more = table.Text.Columns.Count - listed.Count;
        string[] lines =
        [
            problem,
            $"It was read as {table.Kind.Noun}, with these columns{(more > 0 ? $" and {UserText.Digits(more)} more" : "")}:",
            .. listed.Select(column => $"{UserText.Digits(column.Index + 1),4}  {column.Label.PadRight(width)}  {table.Text.Look(column)}"),
            .. (ways ?? []).Select(way => way.Full(table.Source)),
        ];
        string message = string.Join('\n', lines);
        return line is int number ? table.Text.File.Error(number, message) : table.Text.File.Error(message);
    }

    public static void Warn(this StatedTable table, string code, string problem, params Way[] ways) => table.Notices.Warn(
        code, string.Join(' ', [char.ToUpperInvariant(problem[0]) + problem[1..], .. ways.Select(way => way.Brief(table.Source))]));

    /// <summary>What leaves each value as it is, but not the result of a fit.</summary>
    public static void Doubt(this StatedTable table, string code, string problem, params Way[] ways)
    {
        if (table.Source.IsForFit)
            throw table.Refuse(problem, ways);
        table.Warn(code, problem, ways);
    }

    /// <summary>A doubt about rows that differ in what is named like a treatment.</summary>
    public static void DoubtTreatments(this StatedTable table, IEnumerable<Row> rows, IEnumerable<InputColumn> settled)
    {
        static string Labels(Row row, List<InputColumn> some) => string.Join('\n', some.Select(one => row[one.Index].ToUpperInvariant()));
        List<InputColumn> columns =
            [.. table.Unused.Except(settled).Where(column => column.Has(CommonColumns.Treatment) && !column.Has("fitness"))];
        List<Row> groups = columns.Count == 0 ? [] : [.. rows.DistinctBy(row => Labels(row, columns))];
        columns.RemoveAll(column => groups.DistinctBy(row => Labels(row, [column])).Count() < 2);
        if (columns.Count > 0)
        {
            table.Doubt("several_treatments", $"column {ColumnChoice.List(columns)} shows several treatments, which would be pooled.",
                [.. groups.Take(GroupsOffered).Select(row => table.Keeping(row, columns)), table.Ignoring("To pool them", columns)]);
        }
    }

    /// <summary>The way that keeps the rows with the labels of this one.</summary>
    public static Way Keeping(this StatedTable table, Row row, List<InputColumn> columns) => new(
        $"To keep only {string.Join(" with ", columns.Select(column => UserText.Quote(row[column.Index])))}",
        [.. columns.Select(column => new Statement(Statement.Where, $"{table.Argument(column)}={row[column.Index]}"))]);

    public static Way Ignoring(this StatedTable table, string condition, IEnumerable<InputColumn> columns) =>
        new(condition, [.. columns.Select(column => new Statement(Statement.Ignore, table.Argument(column)))]);

    public static Way[] CodeOrValue(string cell) =>
        [new($"If {cell} marks a missing value", Statement.Missing, cell), new("If it was measured", Statement.Missing, Statement.None)];
}
