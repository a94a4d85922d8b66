namespace FitWave.IO;

/// <summary>The file formats in which tables are written.</summary>
public enum TableFormat
{
    /// <summary>Comma-separated UTF-8 text.</summary>
    Csv,

    /// <summary>Apache Parquet.</summary>
    Parquet,
}
