namespace FitWave.IO;

/// <summary>Where a job writes its files.</summary>
/// <param name="Path">The folder. It is created if need be.</param>
/// <param name="Overwrite">Whether earlier results in the folder may be replaced.</param>
/// <param name="Format">The format of the tables.</param>
public sealed record OutputTarget(string Path, bool Overwrite = false, TableFormat Format = TableFormat.Csv);
