using FitWave.Numerics;

namespace FitWave.IO;

/// <summary>Writes tables for Python, R and spreadsheets, a block of rows at a time. NaN and infinity are written as missing.</summary>
public static class TableWriter
{
    /// <summary>The extension of a format's files, with its dot.</summary>
    public static string Extension(TableFormat format) => format == TableFormat.Parquet ? ".parquet" : ".csv";

    /// <summary>Writes a file that is either whole or absent: Parquet if its name ends in <c>.parquet</c>, else CSV.</summary>
    public static void Write(Table table, string path)
    {
        bool parquet = path.EndsWith(Extension(TableFormat.Parquet), StringComparison.OrdinalIgnoreCase);
        AtomicFile.Write(path, stream => Write(table, stream, parquet ? TableFormat.Parquet : TableFormat.Csv));
    }

    /// <summary>Writes to a stream, and leaves it open.</summary>
    public static void Write(Table table, Stream stream, TableFormat format)
    {
        Table checkedTable = table with
        {
            Rows = table.Rows.Select(row => row.Length == table.Columns.Count
                ? row
                : throw new ArgumentException($"A row of table {table.Name} does not have one cell for each column.", nameof(table))),
        };
        if (format == TableFormat.Parquet)
            ParquetTable.Write(checkedTable, stream);
        else
            CsvTable.Write(checkedTable, stream);
    }
}
