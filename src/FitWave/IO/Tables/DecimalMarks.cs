namespace FitWave.IO;

/// <summary>The evidence that a whole table gives about its decimal mark, column by column.</summary>
internal sealed class DecimalMarks
{
    private readonly HashSet<(int Column, char Mark)> proved = [];
    private readonly HashSet<(int Column, char Mark)> oddFractions = [];

    public DecimalMarks(IEnumerable<Row> rows)
    {
        foreach (var row in rows)
        {
            for (int column = 0; column < row.Cells.Length; column++)
            {
                string cell = row.Cells[column];
                int at = cell.AsSpan().IndexOfAny('.', ',');
                if (at < 0)
                    continue;
                var (point, comma) = (NumberText.Read(cell, '.') is not null, NumberText.Read(cell, ',') is not null);
                if (point != comma)
                    proved.Add((column, point ? '.' : ','));
                else if (point && !cell.EndsWith('0'))
                    oddFractions.Add((column, cell[at]));
            }
        }
    }

    /// <summary>Whether a cell of the column is a number only with this decimal mark.</summary>
    public bool Proves(int column, char mark) => proved.Contains((column, mark));

    /// <summary>Whether the column has a cell such as 6.644, which is unlikely to be a round number of thousands.</summary>
    public bool HasOddFraction(int column) => oddFractions.Contains((column, '.')) || oddFractions.Contains((column, ','));

    /// <summary>Whether other columns point to this decimal mark. Proof outranks mere likelihood.</summary>
    public bool SuggestedElsewhere(int column, char mark) =>
        (proved.Any(seen => seen.Column != column) ? proved : oddFractions).Any(seen => seen.Column != column && seen.Mark == mark);
}
