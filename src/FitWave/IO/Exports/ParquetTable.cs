using System.Globalization;
using System.IO.Compression;
using FitWave.Numerics;
using Parquet;
using Parquet.Schema;

namespace FitWave.IO;

/// <summary>Writes and reads a table as Parquet, holding one row group at a time.</summary>
internal static class ParquetTable
{
    private const int CellsPerGroup = 125_000;

    // The library is asynchronous only. A pool thread keeps a host's synchronisation context from deadlocking on it.
    public static void Write(Table table, Stream stream) => Task.Run(() => WriteAsync(table, stream)).GetAwaiter().GetResult();

    /// <summary>The header and then the rows, as text.</summary>
    public static IEnumerable<string[]> Read(string path)
    {
        using FileStream stream = File.OpenRead(path);
        ParquetReader reader = Task.Run(() => ParquetReader.CreateAsync(stream)).GetAwaiter().GetResult();
        DataField[] fields = reader.Schema.GetDataFields();
        yield return [.. fields.Select(field => field.Name)];
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            string?[][] columns = [.. fields.Select(field => Task.Run(() => ReadColumn(group, field)).GetAwaiter().GetResult())];
            for (int row = 0; row < group.RowCount; row++)
                yield return [.. columns.Select(column => column[row] ?? "")];
        }
    }

    private static async Task<string?[]> ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        async Task<string?[]> Values<T>()
            where T : struct
        {
            var values = new T?[group.RowCount];
            await group.ReadAsync<T>(field, values.AsMemory());
            return [.. values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture))];
        }

        if (field.ClrType == typeof(double))
            return await Values<double>();
        if (field.ClrType == typeof(long))
            return await Values<long>();
        if (field.ClrType == typeof(bool))
            return await Values<bool>();
        var texts = new string?[group.RowCount];
        await group.ReadAsync(field, texts.AsMemory());
        return texts;
    }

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

    private static DataField Field(Column column) => column.Kind switch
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
