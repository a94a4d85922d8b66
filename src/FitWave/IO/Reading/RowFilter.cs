namespace FitWave.IO;

/// <summary>Keeps the rows that meet some conditions, and notices a condition that no row can meet.</summary>
internal sealed class RowFilter
{
    private const int ValuesRemembered = 1000, ValuesShown = 12;

    private readonly StatedTable table;
    private readonly string name;
    private readonly List<ColumnTest> tests = [];
    private readonly LineTally withoutNumber = new();
    private int excluded;

    /// <param name="table">The table.</param>
    /// <param name="name">What messages call the conditions.</param>
    /// <param name="lists">A row must meet every list. Within one, several <c>=</c> on a column are alternatives, and all else must hold.</param>
    /// <param name="find">The column of a condition; null if this filter is not to test it.</param>
    public RowFilter(StatedTable table, string name, IEnumerable<IEnumerable<string>> lists, Func<string, InputColumn?> find)
    {
        (this.table, this.name) = (table, name);
        foreach (var group in lists.SelectMany(list => list.Select(text => new RowCondition(text, name)).GroupBy(test => find(test.Column))))
        {
            if (group.Key is not { } column)
                continue;
            bool isSmall = table.Kind.RoleOf(column)?.Quantity == Quantity.Small || column.Has(CommonColumns.Spread);
            tests.Add(new ColumnTest(new Field(table, column, new Role("", "", isSmall ? Quantity.Small : Quantity.Label)), [.. group]));
        }
    }

    /// <summary>The columns of which the user has named the values to keep, so that it is no surprise if they differ.</summary>
    public IEnumerable<InputColumn> Columns =>
        tests.Where(test => test.Conditions.Exists(condition => !condition.IsComparison && !condition.IsNegated)).Select(test => test.Field.Column);

    public bool IsEmpty => tests.Count == 0;

    public bool Keeps(Row row)
    {
        bool keep = true;
        foreach (ColumnTest test in tests)
            keep &= Passes(test, row);
        excluded += keep ? 0 : 1;
        return keep;
    }

    /// <summary>Call once every row has been seen. A value that never occurs is most likely misspelt.</summary>
    public void Report(List<Notice> notices, string noun = "row")
    {
        foreach (ColumnTest test in tests)
        {
            if (test.Conditions.Find(condition => !test.Matched.Contains(condition)) is { } idle)
                throw table.Refuse($"{name} {idle.Text} matches no row. Column {test.Field.Column} holds {UserText.QuoteSome(test.Seen, ValuesShown)}.");
        }

        if (excluded > 0)
            notices.Note("filtered_rows", $"{name} left out {UserText.Count(excluded, noun)}.");
        if (withoutNumber.Count > 0)
            notices.Warn("filtered_blanks", $"{name} left out {withoutNumber.Describe("row")} with no number to compare.");
    }

    private bool Passes(ColumnTest test, Row row)
    {
        string cell = test.Field.Label(row);
        if (test.Seen.Count < ValuesRemembered)
            test.Seen.Add(cell);
        double? number = test.Conditions.Exists(condition => condition.IsComparison) ? Number(test.Field, row, cell) : null;
        bool all = true;
        bool? any = null;
        foreach (RowCondition condition in test.Conditions)
        {
            bool matches = condition.IsComparison ? number is double value && condition.Compares(value) : condition.Matches(cell, test.Field.Digits(cell));
            if (matches)
                test.Matched.Add(condition);
            if (condition.IsComparison || condition.IsNegated)
                all &= matches != condition.IsNegated;
            else
                any = matches || any == true;
        }

        return all && any != false;
    }

    /// <summary>A word, such as "mean", is no number; text with digits may be a mistyped one, and is refused.</summary>
    private double? Number(Field field, Row row, string cell)
    {
        double? number = cell.Any(char.IsAsciiDigit) ? field.Written(row) : null;
        if (number is null)
            withoutNumber.Add(row.Line);
        return number;
    }

    private sealed record ColumnTest(Field Field, List<RowCondition> Conditions)
    {
        public HashSet<RowCondition> Matched { get; } = [];

        public HashSet<string> Seen { get; } = [];
    }
}
