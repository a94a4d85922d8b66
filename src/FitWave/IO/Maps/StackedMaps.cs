namespace FitWave.IO;

/// <summary>Asks about a file with a map for each value of some column, such as a sex or a cross, which sorting would blend.</summary>
internal static class StackedMaps
{
    private const int MostMaps = 50, MapsOffered = 4;

    public static void Ask(StatedTable table, MapLayout layout, List<ChromosomeRows> groups)
    {
        int Clashes(IEnumerable<IEnumerable<MapRow>> parts, bool sorted) => parts
            .Select(rows => sorted ? [.. rows.OrderBy(row => row.BasePair)] : rows.ToList())
            .Sum(rows => layout.HasLengths ? rows.Count - 1 : rows.Zip(rows.Skip(1), Clash).Count(clash => clash));
        int[] whole = [Clashes(groups.Select(one => one.Rows), sorted: false), Clashes(groups.Select(one => one.Rows), sorted: true)];
        foreach (InputColumn column in whole.Sum() == 0 ? [] : table.Unused)
        {
            if (table.Text.Rows().Select(row => row[column.Index]).Distinct().Skip(MostMaps).Any())
                continue;
            Dictionary<int, string> labels = table.Text.Rows().ToDictionary(row => row.Line, row => row[column.Index]);
            List<IGrouping<string, MapRow>> parts = [.. groups.SelectMany(group => group.Rows.GroupBy(row => labels[row.Line]))];

            // Each further map of a chromosome clashes with the others at least once, but seldom with itself.
            int further = parts.Count - groups.Count;
            bool Separates(int clashes, int sorted) => further > 0 && clashes >= further && Clashes(parts, sorted == 1) * 2 < clashes;
            if ((layout.HasLengths || parts.Count * 2 <= groups.Sum(group => group.Rows.Count)) && whole.Where(Separates).Any())
            {
                IEnumerable<Way> each = table.Text.Rows().Where(row => parts.Exists(part => part.Key == row[column.Index]))
                    .DistinctBy(row => row[column.Index]).Take(MapsOffered).Select(row => table.Keeping(row, [column]));
                Way[] named = layout.Chromosome is null ? [new($"{column} names the chromosome", "chr", table.Argument(column))] : [];
                table.Ask($"the file holds a map for each value of column {column}",
                    [.. named, .. each, table.Ignoring("it is one map", column)]);
                return;
            }
        }
    }

    private static bool Clash(MapRow row, MapRow next) => next.BasePair < Math.Max(row.BasePair, double.IsNaN(row.End) ? 0 : row.End)
        || next.Morgans < row.Morgans
        || (next.BasePair == row.BasePair && !(next.Morgans.Equals(row.Morgans) && next.Rate.Equals(row.Rate)));
}
