namespace FitWave.IO;

/// <summary>The cleaned cells of a row, and the line on which it starts, from 1. A comment's cells lack the <c>#</c>.</summary>
internal readonly record struct Row(int Line, string[] Cells, bool IsComment = false)
{
    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public int Numbers => Cells.Count(NumberText.IsNumber);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>Cleans the cells as they were read, and recognises a comment. A spreadsheet's error, such as #N/A, starts none.</summary>
    public static Row Of(int line, IEnumerable<string> cells)
    {
        string[] clean = [.. cells.Select(cell => UserText.Clean(cell))];
        bool comment = clean is [['#', ..] first, ..] && !NumberText.IsMissing(first);
        if (comment)
            clean[0] = clean[0][1..].Trim(' ', '"');
        return new Row(line, clean, comment);
    }
}
