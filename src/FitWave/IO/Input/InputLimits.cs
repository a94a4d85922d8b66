namespace FitWave.IO;

/// <summary>The largest inputs that the readers accept. A larger one is refused before it is held in memory.</summary>
internal static class InputLimits
{
    /// <summary>Size of a table or map, both as stored and once unpacked.</summary>
    public const long TableBytes = 256L << 20;

    public const long ModelFileBytes = 1L << 20;

    /// <summary>Size of one line.</summary>
    public const int LineBytes = 1 << 20;

    /// <summary>Rows of a table, and values of a wide fitness table.</summary>
    public const int Rows = 10_000_000;

    /// <summary>As many as a worksheet has.</summary>
    public const int Columns = 16_384;

    /// <summary>Rows times columns, since absent cells cost time but no bytes.</summary>
    public const long Cells = 100_000_000;
}
