using System.Text.RegularExpressions;
using FitWave.Models;
using static FitWave.IO.NumberText;
using static FitWave.IO.UserText;

namespace FitWave.IO;

/// <summary>Keeps the rows that meet some conditions, and notices a condition that no row can meet.</summary>
internal sealed partial class RowFilter
{
    private const int ValuesRemembered = 1000, ValuesShown = 12;

    private readonly StatedTable table;
    private readonly string name;
    private readonly List<(Field Field, Condition[] Conditions, HashSet<string> Seen)> tests = [];
    private readonly HashSet<Condition> matched = [];
    private readonly LineTally withoutNumber = new();
    private int excluded;

    /// <summary>A row must meet every list; in one, several <c>=</c> on a column are alternatives. Columns not found go untested.</summary>
    public RowFilter(StatedTable table, string name, IEnumerable<IEnumerable<string>> lists, Func<string, InputColumn?> find)
    {
        (this.table, this.name) = (table, name);
        var groups = lists.SelectMany(list => list.Select(Parse).GroupBy(condition => find(ColumnOf(condition.Text))));
        foreach (var group in groups.Where(group => group.Key is not null))
        {
            bool isSmall = table.Kind.RoleOf(group.Key!)?.Quantity == Quantity.Small || group.Key!.Has(CommonColumns.Spread);
            tests.Add((new Field(table, group.Key!, new Role("", "", isSmall ? Quantity.Small : Quantity.Label)), [.. group], []));
        }
    }

    /// <summary>The columns of which the user has named the values to keep, so that it is no surprise if they differ.</summary>
    public IEnumerable<InputColumn> Columns =>
        tests.Where(test => test.Conditions.Any(one => one.Relation == "=")).Select(test => test.Field.Column);

    public bool IsEmpty => tests.Count == 0;

    public static string ColumnOf(string condition) => Grammar().Match(condition).Groups["column"].Value.Trim();

    public bool Keeps(Row row)
    {
        bool keep = true;
        foreach ((Field field, Condition[] conditions, HashSet<string> seen) in tests)
        {
            if (seen.Count < ValuesRemembered)
                seen.Add(field.Label(row));
            Condition[] met = Array.FindAll(conditions, condition => Meets(condition, field, row));
            matched.UnionWith(met);
            keep &= conditions.All(one =>
                one.Relation == "=" ? met.Any(any => any.Relation == "=") : met.Contains(one) != (one.Relation == "!="));
        }

        excluded += keep ? 0 : 1;
        return keep;
    }

    /// <summary>Call once every row has been seen. A value that never occurs is most likely misspelt.</summary>
    public void Report(List<Notice> notices, string noun = "row")
    {
        foreach ((Field field, Condition[] conditions, HashSet<string> seen) in tests)
        {
            if (conditions.Except(matched).FirstOrDefault() is { } idle)
                throw table.Refuse($"{name} {idle.Text} matches no row. Column {field.Column} holds {QuoteSome(seen, ValuesShown)}.");
        }

        if (excluded > 0)
            notices.Note("filtered_rows", $"{name} left out {Count(excluded, noun)}.");
        if (withoutNumber.Count > 0)
            notices.Warn("filtered_blanks", $"{name} left out {withoutNumber.Describe("row")} with no number to compare.");
    }

    // An equals sign comes first, so that a column's name or a label may hold < or >.
    [GeneratedRegex(@"(?s)^((?<column>[^=]+?)(?<relation>[!<>]?=)|(?<column>[^<>]+)(?<relation>[<>]))(?<value>.*)")]
    private static partial Regex Grammar();

    private Condition Parse(string text)
    {
        GroupCollection parts = Grammar().Match(text).Groups;
        (string relation, string value) = (parts["relation"].Value, Clean(parts["value"].Value));
        double? number = relation is "=" or "!=" ? Read(value, '.') : ValueSyntax.ReadNumber(value);
        return number is not null || relation is "=" or "!=" ? new(text, relation, value, number) : throw new InvalidInputException(
            $"{name} is {Quote(text)}, but must be a column, then = or != and a value, or <, <=, > or >= followed by a number."
            + (Reader == Audience.CommandLine ? " In a shell, put it in quotes." : ""));
    }

    /// <summary>Whether the cell passes a comparison, or is the value, negated or not.</summary>
    private bool Meets(Condition condition, Field field, Row row)
    {
        string cell = field.Label(row);

        // 30 and 30.0 are one temperature, but 1.1 and 1.10 may be two labels: only whole numbers are compared by value.
        if (condition.Relation is "=" or "!=")
        {
            return ColumnChoice.Matches(cell, condition.Value) || (condition.Number is double wanted
                && (double.IsInteger(wanted) ? ReadEither(field.Digits(cell)) == wanted : cell.Replace(',', '.') == condition.Value));
        }

        // A word, such as "mean", is no number. Text with digits may be a mistyped one, and is refused.
        double? excess = (cell.Any(char.IsAsciiDigit) ? field.Written(row) : null) - condition.Number;
        if (excess is null)
            withoutNumber.Add(row.Line);
        return condition.Relation switch { "<" => excess < 0, "<=" => excess <= 0, ">" => excess > 0, _ => excess >= 0 };
    }

    private sealed record Condition(string Text, string Relation, string Value, double? Number);
}
