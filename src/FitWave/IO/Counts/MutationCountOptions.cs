namespace FitWave.IO;

/// <summary>A table with a row for each sequenced clone, and how to read it.</summary>
/// <param name="Path">The file: CSV, TSV, space-separated text, gzip or xlsx.</param>
public sealed record MutationCountOptions(string Path) : TableOptions
{
    /// <summary>The column of the number of mutations in a clone.</summary>
    public string? CountColumn { get; init; }

    private protected override IEnumerable<(string Key, string? Value)> OwnStatements() => [("mutations", CountColumn)];
}
