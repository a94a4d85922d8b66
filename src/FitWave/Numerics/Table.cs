namespace FitWave.Numerics;

/// <summary>What the cells of a column hold. Any cell may also be null.</summary>
public enum ColumnKind
{
    /// <summary>A <see cref="double"/>.</summary>
    Number,

    /// <summary>A <see cref="long"/> or an <see cref="int"/>.</summary>
    Whole,

    /// <summary>A <see cref="string"/>.</summary>
    Text,

    /// <summary>A <see cref="bool"/>.</summary>
    Flag,
}

/// <summary>A column of a <see cref="Table"/>.</summary>
/// <param name="Name">The header, in snake case.</param>
/// <param name="Kind">What its cells hold.</param>
public sealed record Column(string Name, ColumnKind Kind = ColumnKind.Number);

/// <summary>A tidy table: one observation a row.</summary>
/// <param name="Name">The name of its file, without an extension.</param>
/// <param name="Columns">Its columns, in order.</param>
/// <param name="Rows">One cell a column. The rows may be produced lazily, and may be read more than once.</param>
public sealed record Table(string Name, IReadOnlyList<Column> Columns, IEnumerable<object?[]> Rows);
