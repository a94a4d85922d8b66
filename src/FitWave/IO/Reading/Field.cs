namespace FitWave.IO;

/// <summary>A column in its role. It reads numbers with either decimal mark, thousands separators or a common prefix.</summary>
/// <param name="table">The table.</param>
/// <param name="column">The column.</param>
/// <param name="role">What it holds.</param>
/// <param name="name">The name that the user gave it; null if its header was taken.</param>
internal sealed class Field(StatedTable table, InputColumn column, Role role, InputColumn? name = null)
{
    private const double Megabase = 1e6;
    private const int MostCodesOffered = 5;

    public InputColumn Column => column;

    public Role Role => role;

    /// <summary>The name that says what it holds.</summary>
    public InputColumn Name => name ?? column;

    public bool IsStated => name is not null;

    /// <summary>The factor to FitWave's own unit; null if nothing settles it.</summary>
    public double? Unit { get; } = table.UnitOf(role) ?? (role.UnitOf is { } unitOf
        ? unitOf(name ?? column) ?? unitOf(column)
        : role.Units.Any(unit => column.Has(unit.Header)) ? null : 1);

    private double Factor => Unit ?? role.DefaultUnit ?? 1;

    private Quantity Quantity => role.Quantity != Quantity.Whole || Factor == 1 ? role.Quantity : Factor < Megabase ? Quantity.Any : Quantity.Small;

    private string Prefix => field ??= role.Quantity == Quantity.Small ? "" : table.Text.Look(column).Prefix;

    /// <summary>A way for each unit that it may have. Each condition follows "If".</summary>
    public List<Way> UnitChoices() =>
    [
        .. role.Units.Where(unit => column.Has(unit.Header)).Select(unit => new Way(
            $"column {column} holds {unit.Words}",
            Statement.Parse(unit.Says.Replace("{0}", table.Argument(column), StringComparison.Ordinal)))),
    ];

    /// <summary>A way that leaves out the rows with this cell.</summary>
    public Way Without(string cell) =>
        new("To leave such rows out", Statement.Where, $"{table.Argument(column)}!={cell}");

    public string Label(Row row) => row[column.Index] != UncalculatedCells.Text ? row[column.Index]
        : throw table.Text.File.Error(row.Line, $"the label in column {column} cannot be read. {UncalculatedCells.Advice}");

    public string RequiredLabel(Row row) => row[column.Index] is "" or "NA" or "#N/A" ? throw Unlabelled(row) : Label(row);

    /// <summary>The refusal of all the rows that, like this one, have a value but lack this column.</summary>
    public InvalidInputException Unlabelled(Row row)
    {
        string rows = UserText.Count(table.Text.Rows().Count(other => other[column.Index] == row[column.Index]), "row");
        string problem = $"{role.Meaning} is missing from column {column}, in {rows} from here on. Fill it in on every row.";
        return table.Refuse(problem, [Without(row[column.Index])], row.Line);
    }

    /// <summary>The cell without any prefix.</summary>
    public string Digits(string cell) => cell.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) ? cell[Prefix.Length..] : cell;

    /// <summary>The number in FitWave's own unit, or null if the cell is empty or marks a missing value.</summary>
    public double? Number(Row row) => role.Quantity != Quantity.Any && table.IsCode(row[column.Index]) ? null : Written(row) * Factor;

    /// <summary>The number as it is written, even if the user calls it missing.</summary>
    public double? Written(Row row)
    {
        string cell = row[column.Index];
        string digits = Digits(cell);
        var (point, comma) = (NumberText.Read(digits, '.'), NumberText.Read(digits, ','));
        if (point is null && comma is null)
            return NumberText.IsMissing(cell) || table.IsCode(cell) ? null : throw NoNumber(row);
        bool isClear = table.DecimalMark is null && (point is null || comma is null || point == comma);
        double value = (isClear ? point ?? comma : (table.DecimalMark ?? MarkOf(digits, row)) == '.' ? point : comma)
            ?? throw Refuse(row, $"is not a number with the decimal mark '{table.DecimalMark}'.");
        if (value is -9 or -99 or -999 or -9999 && !table.IsCode(Statement.None))
            return table.IsCode(cell) ? null : throw Refuse(row, "looks like a code for a missing value.", Refusals.CodeOrValue(cell));
        return value < 0 && role.Quantity is Quantity.Whole or Quantity.Any ? throw Refuse(row, "is negative.", Without(cell)) : value;
    }

    public InvalidInputException Refuse(Row row, string problem, params Way[] ways) =>
        table.Refuse($"{UserText.Quote(row[column.Index])} in column {column} {problem}", ways, row.Line);

    /// <summary>Looks at the whole column, so that the trouble of many cells is told, and mended, at once.</summary>
    private InvalidInputException NoNumber(Row row)
    {
        string cell = row[column.Index];
        string? remedy = cell.EndsWith('%') ? "Write percentages as fractions."
            : cell.StartsWith('=') ? UncalculatedCells.Advice
            : NumberText.IsList(cell) ? "It holds several numbers. Reshape the table, so that each has a row or a column of its own."
            : null;
        if (remedy is not null)
            return Refuse(row, $"is not a number. {remedy}");
        IEnumerable<string> cells = table.Text.Rows().Select(other => other[column.Index]);
        List<string> texts = [.. cells.Where(text => !NumberText.IsMissing(text) && !table.IsCode(text) && !NumberText.IsNumber(Digits(text)))];
        List<string> codes = [.. texts.Distinct()];
        if (!cells.Any(text => NumberText.IsNumber(Digits(text))))
            return table.Refuse($"column {column} holds no numbers, but {UserText.QuoteSome(codes, 3)}.", Way.Combine([table.Choices(role)]));
        bool isValue = role.Quantity == Quantity.Small;
        Statement Skip(string code) => isValue ? new(Statement.Missing, code) : Without(code).Statements[0];
        Way skip = new(isValue ? "If that marks a missing value" : "To leave such rows out", [.. codes.Select(Skip)]);
        string others = texts.Count > 1 ? $" Its {UserText.Count(texts.Count, "such cell")} hold {UserText.QuoteSome(codes)}." : "";
        return Refuse(row, "is not a number." + others, codes.Count <= MostCodesOffered ? [skip] : []);
    }

    private char MarkOf(string cell, Row row) => table.DecimalMarks.Of(column.Index, cell, Quantity) ?? throw Refuse(
        row,
        "may be a fraction or thousands.",
        new Way("If a point marks decimals", Statement.DecimalMark, "point"),
        new Way("If a comma marks decimals", Statement.DecimalMark, "comma"));
}
