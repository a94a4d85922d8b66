namespace FitWave.IO;

/// <summary>All that a kind of table declares. A name that would suit several of its roles belongs to the first.</summary>
internal sealed record TableKind(string Name, string Noun, params Role[] Roles)
{
    /// <summary>What may be said of it beside <see cref="Statement.CommonKeys"/> and the names of its columns.</summary>
    public string[] Keys { get; init; } = [];

    public string Summary { get; init; } = CommonColumns.Summary;

    /// <summary>What conditions may name though no column does. The kind tests these itself, in a row of such values.</summary>
    public InputColumn[] Implied { get; init; } = [];

    /// <summary>The name of the published form that a table has, if any, and the statements that read that form.</summary>
    public Func<TextTable, (string Name, string Statements)?> FormOf { get; init; } = _ => null;

    public string RoleKeys => string.Join(", ", Roles.Select(role => role.Key));

    public Role? RoleOf(InputColumn column) => Array.Find(Roles, role => role.Rank(column) > 0);

    /// <summary>A user calls a column by any name that would be unmistakable in a header.</summary>
    public Role? RoleOf(string key) => Keys.Contains(key) || Statement.CommonKeys.Contains(key) ? null : RoleOf(new InputColumn(0, key));

    public bool Takes(string key) => Keys.Contains(key) || Statement.CommonKeys.Contains(key) || RoleOf(key) is not null;

    /// <summary>How surely a cell belongs to a header: 1 for a telling word, 2 or 3 for a whole name.</summary>
    public int Familiarity(InputColumn cell) =>
        Roles.Any(role => role.IsCalled(cell)) ? (cell.Key.Length > 2 ? 3 : 2)
        : Roles.Any(role => cell.Is(role.Likely)) ? 2
        : Roles.Any(role => role.Rank(cell) > 0 || cell.Has(role.Likely)) ? 1
        : 0;
}

/// <summary>What a column holds, which often settles whether 1,250 is a fraction or thousands.</summary>
internal enum Quantity
{
    Label,

    /// <summary>Rarely reaches a thousand: fitness, centimorgans, rates. Only these may be negative.</summary>
    Small,

    /// <summary>Always whole: base pairs.</summary>
    Whole,

    /// <summary>May be large and may be a fraction: generations.</summary>
    Any,
}

/// <summary>A unit, the statement that gives it ({0} is the column), and the names and the largest number that suggest it.</summary>
internal sealed record UsualUnit(string Words, string Says, string Header = "", double Largest = double.MaxValue);

/// <summary>
/// A column that a kind of table has. Names are patterns, as <see cref="InputColumn.Has"/> takes them. The sure ones come in groups,
/// of which one counts only if the table has no name of an earlier one.
/// </summary>
internal sealed record Role(string Key, string Meaning, Quantity Quantity, params string[] Sure)
{
    /// <summary>Names for which advice proposes a column. It is never taken for them.</summary>
    public string Likely { get; init; } = InputColumn.NoName;

    /// <summary>Words that make a name mean something else.</summary>
    public string Never { get; init; } = InputColumn.NoName;

    /// <summary>Whether a column's cells look like these, so that advice proposes it whatever it is called.</summary>
    public Func<ColumnLook, bool> Suits { get; init; } = look => look.IsNumeric;

    /// <summary>Whether no other kind of table has it.</summary>
    public bool IsDefining { get; init; }

    public bool IsSeveral { get; init; }

    /// <summary>The factor to FitWave's own unit that a name states. Without this, it is 1 unless the name suggests a unit.</summary>
    public Func<InputColumn, double?>? UnitOf { get; init; }

    /// <summary>The factor where no name states one. The kind must then check that the result makes sense.</summary>
    public double? DefaultUnit { get; init; }

    public UsualUnit[] Units { get; init; } = [];

    /// <summary>0 unless the name is unmistakable, and higher for an earlier group.</summary>
    public int Rank(InputColumn column) =>
        !column.Has(Never) && Array.FindIndex(Sure, column.Has) is >= 0 and int group ? Sure.Length - group : 0;

    /// <summary>Whether a column's cells are of the right sort, labels or numbers.</summary>
    public bool Allows(ColumnLook look) => Quantity == Quantity.Label ? !look.IsFractional
        : look.IsNumeric || (look.Prefix.Length > 0 && Quantity != Quantity.Small);

    /// <summary>Whether a column has one of the names, and no other word.</summary>
    public bool IsCalled(InputColumn column) => Sure.Any(column.Is);
}
