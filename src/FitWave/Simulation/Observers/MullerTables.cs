using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// The two tables that Muller-plot packages take, under their column names: who descends from whom, and the share of the population
/// that each lineage has without its descendants, for every lineage at every time.
/// </summary>
/// <param name="lineages">Nested lineages, parents first.</param>
/// <param name="snapshots">The steps at which they were seen.</param>
/// <param name="generationsPerStep">The length of a step.</param>
/// <param name="mostRows">Snapshots are left out evenly to keep to about so many rows.</param>
internal sealed class MullerTables(Lineage[] lineages, IReadOnlyList<long> snapshots, double generationsPerStep, int mostRows)
{
    public Table[] Tables(string suffix) =>
    [
        new("muller_edges" + suffix, [new("Parent", ColumnKind.Text), new("Identity", ColumnKind.Text)],
            lineages.Select(lineage => (object?[])[Name(lineage.Parent!.Value), Name(lineage.Mutation.Id)])),
        new("muller_populations" + suffix, [new("Generation"), new("Identity", ColumnKind.Text), new("Population")], Populations()),
    ];

    private static string Name(long mutation) => mutation == Lineage.Ancestor ? "ancestor" : FormattableString.Invariant($"m{mutation}");

    private IEnumerable<object?[]> Populations()
    {
        long stride = 1 + ((lineages.Length + 1L) * snapshots.Count / mostRows);
        foreach (long step in snapshots.Where((_, i) => i % stride == 0 || i == snapshots.Count - 1))
        {
            double generation = step * generationsPerStep;
            Dictionary<long, double> own = new() { [Lineage.Ancestor] = 1 };
            foreach (Lineage lineage in lineages)
            {
                double frequency = lineage.IsFixed && lineage.End <= generation ? 1 : lineage.FrequencyAt(step);
                own[lineage.Mutation.Id] = frequency;
                own[lineage.Parent!.Value] -= frequency;
            }

            // Rounding can leave a lineage that is wholly replaced just below 0.
            foreach ((long mutation, double share) in own)
                yield return [generation, Name(mutation), Math.Max(0, share)];
        }
    }
}
