namespace FitWave.IO;

/// <summary>A column in its role, under any name that the user gave it. Its numbers may have either decimal mark, or affixes.</summary>
internal sealed class Field(StatedTable table, InputColumn column, Role role, InputColumn? name = null)
{
    private const double Megabase = 1e6;
    private const int MostCodesOffered = 5;

    private readonly ColumnLook look = table.Look(column);
    private readonly HashSet<string> blanks = [];

    public InputColumn Column => column;

    public Role Role => role;

    /// <summary>The name that says what it holds.</summary>
    public InputColumn Name => name ?? column;

    public bool IsStated => name is not null;

    /// <summary>The factor to FitWave's own unit; null if nothing settles it.</summary>
    public double? Unit { get; } = table.UnitOf(role)
        ?? (role.UnitOf is { } of ? of(name ?? column) ?? of(column) : role.Units.Any(unit => column.Has(unit.Header)) ? null : 1);

    private double Factor => Unit ?? role.DefaultUnit ?? 1;

    /// <summary>A way for each unit that it may have, the likeliest first.</summary>
    public Way[] UnitChoices() =>
    [
        .. role.Units.Where(unit => column.Has(unit.Header)).OrderBy(unit => look.Largest > unit.Largest).Select(unit =>
            new Way($"column {column} holds {unit.Words}", Statement.ParseAll(unit.Says.Replace("{0}", table.Argument(column))))),
    ];

    /// <summary>The ways that give it its role, and its unit if its name leaves that open.</summary>
    public IEnumerable<Way> Namings()
    {
        var named = new Way($"{role.Meaning} is in column {column}", role.Key, table.Argument(column));
        bool IsOwn(Way way) => Unit is null || role.UnitOf(new InputColumn(0, way.Statements[0].Key)) == Unit;
        IEnumerable<Way> ways = role.UnitOf is not null ? UnitChoices().Where(IsOwn).Take(1)
            : UnitChoices().Where(_ => Unit is null).Select(unit => unit with { Statements = [.. named.Statements, .. unit.Statements] });
        return ways.DefaultIfEmpty(named).Select(way => way with { Column = column });
    }

    public Way Without(params IEnumerable<string> cells) =>
        new("such rows are to be left out", Statement.Where, cells.Select(cell => $"{table.Argument(column)}!={cell}"));

    public string Label(Row row) => row[column.Index] != UncalculatedCells.Text ? row[column.Index]
        : throw table.Text.File.Error(row.Line, $"the label in column {column} cannot be read. {UncalculatedCells.Advice}");

    /// <summary>Whether a row lacks this label, which it needs. All such rows become one question.</summary>
    public bool Lacks(Row row)
    {
        string cell = row[column.Index];
        bool mayBeName = role.Quantity == Quantity.Label && cell is "NA";
        bool lacks = mayBeName ? !table.Chosen.Contains(column)
            : role == CommonColumns.Population ? cell is "" or "#N/A" : NumberText.IsMissing(cell);
        if (lacks && blanks.Add(cell))
        {
            string rows = UserText.Count(table.Text.Rows().Count(other => other[column.Index] == cell), "row");
            Way[] ways = mayBeName ? [Without(cell), new("NA is a name", Statement.Where, $"{table.Argument(column)}=*")] : [Without(cell)];
            table.Ask($"{role.Meaning} is missing from column {column} in {rows}, from line {UserText.Digits(row.Line)}", ways);
        }

        return lacks;
    }

    public string Digits(string cell) => look.Digits(cell, hasPrefix: role.Quantity != Quantity.Small);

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
            return table.IsCode(cell) ? null : throw Refuse(row, "looks like a code for a missing value.", Questions.CodeOrValue(cell));
        return value < 0 && role.Quantity is Quantity.Whole or Quantity.Any ? throw Refuse(row, "is negative.", Without(cell)) : value;
    }

    public InvalidInputException Refuse(Row row, string problem, params Way[] ways) =>
        table.Refuse($"{UserText.Quote(row[column.Index])} in column {column} {problem}", ways, row.Line);

    /// <summary>Looks at the whole column, so that the trouble of many cells is told, and mended, at once.</summary>
    private InvalidInputException NoNumber(Row row)
    {
        string cell = row[column.Index];
        if (cell is ['=', ..] or [.., '%'])
            return Refuse(row, "is not a number. " + (cell[0] == '=' ? UncalculatedCells.Advice : "Write percentages as fractions."));
        if (NumberText.IsList(cell))
            return Refuse(row, "holds several numbers. Reshape the table, so that each has a row or a column of its own.");
        var isNumber = table.Text.Rows().Select(other => other[column.Index]).ToLookup(one => NumberText.IsNumber(Digits(one)));
        List<string> codes = [.. isNumber[false].Where(one => !NumberText.IsMissing(one) && !table.IsCode(one)).Distinct()];
        if (!isNumber.Contains(true))
            return table.Refuse($"column {column} holds no numbers, but {UserText.QuoteSome(codes)}.", table.Choices(role));
        Way skip = role.Quantity == Quantity.Small ? new("that marks a missing value", Statement.Missing, codes) : Without(codes);
        string others = codes.Count > 1 ? $" Nor are {UserText.QuoteSome(codes.Except([cell]))}." : "";
        return Refuse(row, "is not a number." + others, codes.Count <= MostCodesOffered ? [skip] : []);
    }

    private char MarkOf(string cell, Row row)
    {
        var quantity = role.Quantity != Quantity.Whole || Factor == 1 ? role.Quantity : Factor < Megabase ? Quantity.Any : Quantity.Small;
        Way Mark(string mark) => new($"a {mark} marks decimals", Statement.DecimalMark, mark);
        return table.DecimalMarks.Of(column.Index, cell, quantity)
            ?? throw Refuse(row, "may be a fraction or thousands.", Mark("point"), Mark("comma"));
    }
}
