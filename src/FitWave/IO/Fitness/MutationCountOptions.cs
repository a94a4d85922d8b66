namespace FitWave.IO;

/// <summary>A table with a row for each sequenced clone, and how to read it. A column is given by its name, or its number from 1.</summary>
/// <param name="Path">The file: CSV, TSV, space-separated text, gzip or xlsx.</param>
public sealed record MutationCountOptions(string Path)
{
    /// <summary>The column of the number of mutations in a clone; by default guessed.</summary>
    public string? CountColumn { get; init; }

    /// <summary>The column that names each clone's population as the fitness table does; by default guessed.</summary>
    public string? PopulationColumn { get; init; }

    /// <summary>The column of the generations at which the clones were taken; by default guessed.</summary>
    public string? GenerationColumn { get; init; }

    /// <summary>The generation of all clones, in a table without that column; by default the last at which fitness was measured.</summary>
    public double? AtGeneration { get; init; }

    /// <summary>Conditions on rows, written as in <see cref="FitnessTableOptions.Where"/>.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>The worksheet of an xlsx file.</summary>
    public string? Sheet { get; init; }
}
