using System.Globalization;
using System.IO.Compression;
using FitWave.Numerics;
using Parquet;
using Parquet.Schema;

namespace FitWave.IO;

/// <summary>Writes a table as Parquet, holding one row group at a time.</summary>
internal static class ParquetTable
{
    private const int CellsPerGroup = 125_000;

    // The library is asynchronous only. A pool thread keeps a host's synchronisation context from deadlocking on it.
    public static void Write(Table table, Stream stream) => Task.Run(() => WriteAsync(table, stream)).GetAwaiter().GetResult();

    private static async Task WriteAsync(Table table, Stream stream)
    {
        var schema = new ParquetSchema(table.Columns.Select(Field));
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Zstd, CompressionLevel = CompressionLevel.Optimal };
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(schema, stream, options);
        DataField[] fields = schema.GetDataFields();
        // A lazy table may hand out the same array for every row.
        foreach (object?[][] rows in table.Rows.Select(row => (object?[])row.Clone()).Chunk(Math.Max(1, CellsPerGroup / fields.Length)))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            for (int i = 0; i < fields.Length; i++)
                await WriteColumn(group, fields[i], table.Columns[i].Kind, rows.Select(row => row[i]));
        }
    }

    private static Field Field(Column column) => column.Kind switch
    {
        ColumnKind.Number => new DataField<double?>(column.Name),
        ColumnKind.Whole => new DataField<long?>(column.Name),
        ColumnKind.Flag => new DataField<bool?>(column.Name),
        _ => new DataField<string>(column.Name, nullable: true),
    };

    private static Task WriteColumn(ParquetRowGroupWriter group, DataField field, ColumnKind kind, IEnumerable<object?> cells) => kind switch
    {
        ColumnKind.Number => WriteValues(group, field, cells.Select(Number)),
        ColumnKind.Whole => WriteValues(group, field, cells.Select(cell => cell is int small ? small : (long?)cell)),
        ColumnKind.Flag => WriteValues(group, field, cells.Select(cell => (bool?)cell)),
        _ => group.WriteAsync(field, cells.Select(cell => (string?)cell).ToArray()),
    };

    private static Task WriteValues<T>(ParquetRowGroupWriter group, DataField field, IEnumerable<T?> values)
        where T : struct => group.WriteAsync(field, new ReadOnlyMemory<T?>([.. values]));

    private static double? Number(object? cell) =>
        cell is not null && Convert.ToDouble(cell, CultureInfo.InvariantCulture) is var value && double.IsFinite(value) ? value : null;
}
