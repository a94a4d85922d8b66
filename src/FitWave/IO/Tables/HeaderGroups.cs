namespace FitWave.IO;

/// <summary>A header of two rows, in which each label of the upper one spans several columns, as merged cells do.</summary>
internal static class HeaderGroups
{
    public static bool Spans(Row upper, Row lower)
    {
        List<string> names = [.. lower.Cells.Where(cell => cell.Length > 0)];
        bool IsSpanned(int i) =>
            !NumberText.IsMissing(lower[i]) && upper[i - 1].Length > 0 && (upper[i].Length == 0 || upper[i] == upper[i - 1]);
        // A title such as "Date, 2024" starts in the first column, and the names below it stand alone.
        return !upper.IsComment && !lower.IsComment && upper.Line + 1 == lower.Line
            && Enumerable.Range(0, lower.Width).Skip(2).Any(IsSpanned)
            && (upper[0].Length == 0 || lower[0].Length == 0 || names.Distinct().Count() < names.Count);
    }

    /// <summary>Whether a row could name columns: by words, or by whole numbers after an empty corner.</summary>
    public static bool MayBeNames(Row row) =>
        row.Numbers == 0 || (row[0].Length == 0 && row.Cells.Where(NumberText.IsNumber).All(cell => cell.All(char.IsAsciiDigit)));

    public static IEnumerable<InputColumn> Columns(Row upper, Row lower, Row? units)
    {
        // The first cell is a title or names its row, unless the name below it recurs, as that of an assay does.
        string group = lower.Cells.Skip(1).Contains(lower[0]) ? upper[0] : "";
        for (int i = 0; i < Math.Max(upper.Cells.Length, lower.Cells.Length); i++)
        {
            bool alone = lower[i].Length == 0;
            if (alone || (i > 0 && upper[i].Length > 0))
                group = alone ? "" : upper[i];
            yield return new InputColumn(i, alone ? upper[i] : lower[i], units?[i] ?? "") { Group = group };
        }
    }
}
