namespace FitWave.IO;

/// <summary>What a measured fitness W means.</summary>
public enum FitnessScale
{
    /// <summary>A selection coefficient per generation, 0 for no change: X = W.</summary>
    Log,

    /// <summary>Relative offspring number per generation, 1 for no change: X = ln W.</summary>
    Relative,

    /// <summary>A ratio of growth rates, 1 for no change, with generations counted as doublings: X = ln 2 · ln W.</summary>
    GrowthRatio,

    /// <summary>A doubling time, which falls as fitness rises: X = ln 2 · ln(ancestor / W).</summary>
    DoublingTime,
}

/// <summary>How to read a table of fitness.</summary>
public sealed record FitnessTableOptions : TableOptions
{
    /// <summary>The scales as users write them, in the order of <see cref="FitnessScale"/>.</summary>
    internal static readonly string[] ScaleNames = ["log", "relative", "growth-ratio", "doubling-time"];

    /// <summary>The column of fitness; or several, one for each population or generation. A <c>*</c> matches any text.</summary>
    public IReadOnlyList<string> FitnessColumns { get; init; } = [];

    /// <summary>What the fitness values mean.</summary>
    public FitnessScale? Scale { get; init; }

    /// <summary>The ancestor's value on the file's scale, or <c>first</c> for the mean of the first generation.</summary>
    public string? Ancestor { get; init; }

    internal static string? NameOf(FitnessScale? scale) => scale is null ? null : ScaleNames[(int)scale];

    internal static FitnessScale? ScaleNamed(string? text, string flag) =>
        TableSource.OneOf(text, flag, ScaleNames) is { } name ? (FitnessScale)Array.IndexOf(ScaleNames, name) : null;

    private protected override IEnumerable<(string Key, string? Value)> OwnStatements() =>
        [.. FitnessColumns.Select(one => ("fitness", (string?)one)), (Statement.Scale, NameOf(Scale)), (Statement.Ancestor, Ancestor)];
}
