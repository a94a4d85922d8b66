using FitWave.Models;

namespace FitWave.IO;

/// <summary>One text of <c>--where</c>: a column, a relation and a value.</summary>
internal sealed class RowCondition
{
    private readonly string relation;
    private readonly string value;
    private readonly double? number;

    public RowCondition(string text, string flag = Statement.Where)
    {
        Text = text;
        // An equals sign comes first, so that a column's name or a label may hold < or >.
        int end = text.Contains('=', StringComparison.Ordinal) ? text.IndexOf('=', StringComparison.Ordinal) : text.AsSpan().IndexOfAny('<', '>');
        int start = end > 0 && text[end] == '=' && text[end - 1] is '!' or '<' or '>' ? end - 1 : end;
        if (start < 1)
            throw new InvalidInputException(
                $"{flag} is {UserText.Quote(text)}, but must be a column, then =, !=, <, <=, > or >=, then a value."
                + (Reader == Audience.CommandLine ? " In a shell, put it in quotes." : ""));
        Column = text[..start].Trim();
        relation = text[start..(end + 1)];
        value = UserText.Clean(text.AsSpan(end + 1));
        number = IsComparison ? ValueSyntax.ReadNumber(value) : NumberText.Read(value, '.');
        if (IsComparison && number is null)
            throw new InvalidInputException(
                $"{flag} is {UserText.Quote(text)}, but {relation} must be followed by a number, such as 0.5 or 1e4.");
    }

    public string Text { get; }

    public string Column { get; }

    public bool IsComparison => relation[0] is '<' or '>';

    public bool IsNegated => relation == "!=";

    public bool Compares(double cell) => relation switch
    {
        "<" => cell < number,
        "<=" => cell <= number,
        ">" => cell > number,
        _ => cell >= number,
    };

    /// <summary>Whether a cell, or the digits after its prefix, is the value, negated or not.</summary>
    public bool Matches(string cell, string digits) =>
        // 30 and 30.0 are one temperature, but 1.1 and 1.10 may be two labels: only whole numbers are compared by value.
        ColumnChoice.Matches(cell, value)
        || (number is double wanted && (double.IsInteger(wanted) ? NumberText.ReadEither(digits) == wanted : cell.Replace(',', '.') == value));
}
