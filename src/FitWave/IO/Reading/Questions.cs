namespace FitWave.IO;

/// <summary>What an open question stops.</summary>
internal enum Stops
{
    Nothing,
    Fit,
    Reading,
}

/// <summary>What a table leaves open, and the possible answers, the likeliest first. Its code is that of its warning.</summary>
internal sealed record Question(string Problem, Way[] Answers, Stops Stops = Stops.Reading, string Code = "");

/// <summary>
/// Gathers what a table leaves open, and asks it all at once. FitWave's guesses go into these answers, where a wrong one does no harm.
/// </summary>
internal static class Questions
{
    private const int ChoicesOffered = 4, WaysOffered = 8, ColumnsListed = 30;

    public static void Ask(this StatedTable table, string problem, params Way[] answers) => table.Open.Add(new(problem, answers));

    public static void Need(this StatedTable table, Role role, params IEnumerable<Way> otherwise)
    {
        if (table.Find(role) is not null || table.Open.Exists(question => question.Code == role.Key))
            return;
        Way[] byName = table.Choices(role, byNameOnly: true);
        table.Ask($"no column is plainly {role.Meaning}", [.. byName, .. otherwise, .. byName is [] ? table.Choices(role) : []]);
    }

    /// <summary>The columns that may have a role, the likeliest first.</summary>
    public static Way[] Choices(this StatedTable table, Role role, bool byNameOnly = false)
    {
        bool IsLikely(InputColumn column) => role.Rank(column) > 0 || column.Has(role.Likely);
        bool Suits(InputColumn column) => role.Suits(table.Look(column));
        return
        [
            .. table.Free.Where(column => !column.Has(CommonColumns.Spread) && role.Allows(table.Look(column)))
                .Where(column => IsLikely(column) || (!byNameOnly && Suits(column)))
                .OrderByDescending(column => (role.Rank(column), column.Is(role.Likely), IsLikely(column), Suits(column)))
                .Take(ChoicesOffered)
                .SelectMany(column => new Field(table, column, role).Namings()),
        ];
    }

    /// <summary>Refuses the table if a question stops it, with commands that answer them all. Otherwise they become warnings.</summary>
    public static void Settle(this StatedTable table)
    {
        foreach (Field field in table.Taken.Where(field => (field.Unit ?? field.Role.DefaultUnit) is null).DistinctBy(field => field.Role))
            table.Ask($"the unit of column {field.Column} is not clear", field.UnitChoices());
        if (table.Open.Exists(question => question.Stops >= (table.Source.IsForFit ? Stops.Fit : Stops.Reading)))
        {
            List<Question> asked = table.Open.FindAll(question => question.Stops > Stops.Nothing || question.Answers.Length > 1);
            string problems = string.Join(". Also, ", asked.Select(question => question.Problem));
            Way[][] answers = [.. asked.Select(question => question.Answers).Where(ways => ways.Length > 0)];
            throw table.Refuse($"{(table.Text.HasHeader ? "" : "there is no header, so ")}{problems}.", [.. Combine(answers)]);
        }

        table.Open.ForEach(question => table.Warn(question.Code, question.Problem + ".", question.Answers));
        table.Open.Clear();
    }

    /// <summary>The cause, the columns with a few values each, and a command for each way on.</summary>
    public static InvalidInputException Refuse(this StatedTable table, string problem, Way[]? ways = null, int? line = null)
    {
        List<InputColumn> listed = [.. table.Text.Columns.Take(ColumnsListed)];
        (int width, int more) = (listed.Max(column => column.Label.Length), table.Text.Columns.Count - listed.Count);
        string message = string.Join('\n',
        [
            problem,
            $"It was read as {table.Kind.Noun}, with these columns{(more > 0 ? $" and {UserText.Digits(more)} more" : "")}:",
            .. listed.Select(column => $"{UserText.Digits(column.Index + 1),4}  {column.Label.PadRight(width)}  {table.Look(column)}"),
            .. (ways ?? []).Select(way => way.Full(table.Source)),
        ]);
        return line is int number ? table.Text.File.Error(number, message) : table.Text.File.Error(message);
    }

    public static void Warn(this StatedTable table, string code, string problem, params Way[] ways) => table.Notices.Warn(
        code, string.Join(' ', [char.ToUpperInvariant(problem[0]) + problem[1..], .. ways.Select(way => way.Brief(table.Source))]));

    /// <summary>The way that keeps the rows with the labels of this one.</summary>
    public static Way Keeping(this StatedTable table, Row row, List<InputColumn> columns) => new(
        $"you want only {string.Join(" with ", columns.Select(column => UserText.Quote(row[column.Index])))}",
        Statement.Where,
        columns.Select(column => $"{table.Argument(column)}={row[column.Index]}"));

    public static Way Ignoring(this StatedTable table, string condition, params IEnumerable<InputColumn> columns) =>
        new(condition, Statement.Ignore, columns.Select(table.Argument));

    public static Way[] CodeOrValue(string cell) =>
        [new($"{cell} marks a missing value", Statement.Missing, cell), new($"{cell} was measured", Statement.Missing, Statement.None)];

    /// <summary>The likeliest answer to each question, and then each other answer in turn.</summary>
    private static IEnumerable<Way> Combine(Way[][] questions) => (
        from rank in Enumerable.Range(0, WaysOffered)
        from varied in questions.Where(answers => rank < answers.Length)
        let parts = questions.Select(answers => answers[answers == varied ? rank : 0]).ToArray()
        where parts.Select(part => part.Column).OfType<InputColumn>().CountBy(column => column).All(uses => uses.Value == 1)
        select parts.Aggregate((all, part) => all.And(part))).DistinctBy(way => way.Condition).Take(WaysOffered);
}
