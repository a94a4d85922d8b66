namespace FitWave.IO;

/// <summary>What the cells of a column show about it, whatever it is called.</summary>
internal sealed class ColumnContents(TextTable table, List<Row> sample)
{
    /// <summary>Whether rows of one population's label and one generation differ in a column of labels.</summary>
    public bool TellsApart(InputColumn column, InputColumn population, InputColumn? generation)
    {
        if (HoldsNumbers(column) && !HoldsCounts(column))
            return false;
        var seen = new Dictionary<(string, string), string>();
        foreach (Row row in table.Rows())
        {
            var key = (row[population.Index], generation is null ? "" : row[generation.Index]);
            if (!seen.TryAdd(key, row[column.Index]) && seen[key] != row[column.Index])
                return true;
        }

        return false;
    }

    public bool HoldsCounts(InputColumn column)
    {
        List<double> numbers =
            [.. sample.Select(row => NumberText.Read(row[column.Index], '.') ?? NumberText.Read(row[column.Index], ',')).OfType<double>()];
        return numbers.Exists(number => number > 1) && numbers.TrueForAll(double.IsInteger)
            && !sample.Exists(row => NumberText.Read(row[column.Index], ',') is double number && !double.IsInteger(number));
    }

    public bool HoldsNumbers(InputColumn column)
    {
        List<string> cells = [.. sample.Select(row => row[column.Index]).Where(cell => !NumberText.IsMissing(cell))];
        return cells.Count == 0 ? !table.SampleIsWhole : cells.Exists(cell => NumberText.IsNumber(cell) || cell == UncalculatedCells.Text);
    }
}
