namespace FitWave.IO;

/// <summary>The evidence that a whole table gives about its decimal mark, column by column.</summary>
internal sealed class DecimalMarks
{
    private readonly HashSet<(int Column, char Mark)> proved = [];
    private readonly HashSet<(int Column, char Mark)> oddFractions = [];

    public DecimalMarks(IEnumerable<Row> rows)
    {
        foreach ((int column, string cell) in rows.SelectMany(row => row.Cells.Index()).Where(one => one.Item.AsSpan().ContainsAny(".,")))
        {
            var (point, comma) = (NumberText.Read(cell, '.') is not null, NumberText.Read(cell, ',') is not null);
            if (point != comma)
                proved.Add((column, point ? '.' : ','));
            else if (point && !cell.EndsWith('0'))
                oddFractions.Add((column, cell.First(".,".Contains)));
        }
    }

    /// <summary>The decimal mark with which to read a cell such as 1,250; null if the table does not show it.</summary>
    public char? Of(int column, string cell, Quantity quantity)
    {
        (char mark, char other) = cell.Contains('.', StringComparison.Ordinal) ? ('.', ',') : (',', '.');
        var (forMark, forOther) = (proved.Contains((column, mark)), proved.Contains((column, other)));
        if (forMark || forOther)
            return !forOther ? mark : forMark || quantity == Quantity.Small ? null : other;
        if (quantity is Quantity.Small or Quantity.Whole)
            return quantity == Quantity.Small ? mark : other;
        (forMark, forOther) = (SuggestedElsewhere(column, mark), SuggestedElsewhere(column, other));

        // Beside decimal points, 6.644 is a fraction, but 1.500 may still have been typed as thousands.
        bool isRound = cell.EndsWith('0') && !oddFractions.Any(seen => seen.Column == column);
        return forMark == forOther ? null : forOther ? other : isRound ? null : mark;
    }

    /// <summary>Whether other columns point to this decimal mark. Proof outranks mere likelihood.</summary>
    private bool SuggestedElsewhere(int column, char mark) =>
        (proved.Any(seen => seen.Column != column) ? proved : oddFractions).Any(seen => seen.Column != column && seen.Mark == mark);
}
