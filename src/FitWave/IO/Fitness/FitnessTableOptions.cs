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
}

/// <summary>How to read a table of fitness. What is left out is guessed from the header. A column is given by its name, or its number from 1.</summary>
public sealed record FitnessTableOptions
{
    /// <summary>The column of generations.</summary>
    public string? GenerationColumn { get; init; }

    /// <summary>The column of fitness; or several, one for each population. A trailing <c>*</c> matches a prefix.</summary>
    public IReadOnlyList<string> FitnessColumns { get; init; } = [];

    /// <summary>The column that labels the populations.</summary>
    public string? PopulationColumn { get; init; }

    /// <summary>What the fitness values mean.</summary>
    public FitnessScale? Scale { get; init; }

    /// <summary>
    /// Conditions on rows: <c>COLUMN=VALUE</c> or <c>COLUMN!=VALUE</c>, where a trailing <c>*</c> matches a prefix.
    /// Several values for one column are alternatives; otherwise all conditions must hold.
    /// </summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>The generation of a table of end points. In a table with generations, it keeps only that one.</summary>
    public double? AtGeneration { get; init; }

    /// <summary>Generations for each unit of the generation column, where that counts days or transfers.</summary>
    public double? GenerationsPerUnit { get; init; }

    /// <summary>The worksheet of an xlsx file.</summary>
    public string? Sheet { get; init; }

    /// <summary>The decimal mark, a point or a comma. The other one then separates thousands.</summary>
    public char? DecimalMark { get; init; }
}
