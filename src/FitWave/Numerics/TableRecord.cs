using System.Globalization;

namespace FitWave.Numerics;

/// <summary>One row of a table, read by the names of its columns.</summary>
internal readonly struct TableRecord(Dictionary<string, int> columns, object?[] cells)
{
    /// <summary>A cell as a number; NaN if it is empty.</summary>
    public double this[string column] => cells[columns[column]] is { } cell ? Convert.ToDouble(cell, CultureInfo.InvariantCulture) : double.NaN;

    public string Text(string column) => (string?)cells[columns[column]] ?? "";
}

internal static class TableRecords
{
    public static IEnumerable<TableRecord> Records(this Table table)
    {
        Dictionary<string, int> columns = table.Columns.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        return table.Rows.Select(cells => new TableRecord(columns, cells));
    }
}
