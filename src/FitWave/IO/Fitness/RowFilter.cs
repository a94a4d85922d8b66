namespace FitWave.IO;

/// <summary>Keeps the rows that meet the conditions of <c>--where</c>, and notices a condition that no row can meet.</summary>
internal sealed class RowFilter
{
    private readonly TextTable table;
    private readonly List<Condition> conditions;
    private readonly Condition[][] byColumn;

    public RowFilter(TextTable table, IEnumerable<string> texts)
    {
        this.table = table;
        conditions = [.. texts.Select(text => new Condition(text, ColumnChoice.Named(table, Split(text).Column, "--where")))];
        byColumn = [.. conditions.GroupBy(condition => condition.Column).Select(group => group.ToArray())];
    }

    public int Excluded { get; private set; }

    public IEnumerable<InputColumn> Columns => conditions.Select(condition => condition.Column);

    public static (string Column, bool Negated, string Value) Split(string text)
    {
        int at = text.IndexOf('=', StringComparison.Ordinal);
        if (at < 1 || text[at - 1] is '<' or '>')
            throw new InvalidInputException($"--where is {UserText.Quote(text)}, but must be COLUMN=VALUE or COLUMN!=VALUE.");
        bool negated = text[at - 1] == '!';
        return (text[..(negated ? at - 1 : at)], negated, UserText.Clean(text.AsSpan(at + 1)));
    }

    public bool Keeps(Row row)
    {
        bool keep = true;
        foreach (Condition[] group in byColumn)
        {
            bool? wanted = null;
            foreach (Condition condition in group)
            {
                bool matches = condition.Matches(table.Label(row, condition.Column));
                if (condition.Negated)
                    keep &= !matches;
                else
                    wanted = matches || wanted == true;
            }

            keep &= wanted ?? true;
        }

        Excluded += keep ? 0 : 1;
        return keep;
    }

    /// <summary>Call once every row has been seen. A value that never occurs is most likely misspelt.</summary>
    public void RequireAllMatched()
    {
        if (conditions.Find(condition => !condition.Matched) is not { } idle)
            return;
        IEnumerable<string> values = table.Rows().Select(row => row[idle.Column.Index]).Distinct().Take(1000);
        throw table.File.Error($"--where {idle.Text} matches no row. Column {idle.Column} holds {UserText.QuoteSome(values, 12)}.");
    }

    private sealed class Condition(string text, InputColumn column)
    {
        private readonly string value = Split(text).Value;
        private readonly double? number = NumberText.Read(Split(text).Value, '.');

        public string Text => text;

        public InputColumn Column => column;

        public bool Negated { get; } = Split(text).Negated;

        public bool Matched { get; private set; }

        public bool Matches(string cell)
        {
            // 30 and 30.0 are one temperature, but 1.1 and 1.10 may be two labels: only whole numbers are compared by value.
            bool matches = ColumnChoice.Matches(cell, value)
                || (number is double wanted && (double.IsInteger(wanted) ? (NumberText.Read(cell, '.') ?? NumberText.Read(cell, ',')) == wanted : cell.Replace(',', '.') == value));
            Matched |= matches;
            return matches;
        }
    }
}
