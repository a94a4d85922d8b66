namespace FitWave.IO;

/// <summary>What a table leaves open, and the possible answers. The condition of each answer follows "If".</summary>
internal sealed record Question(string Problem, List<Way> Answers);

/// <summary>Asks about the columns and units that are not certain. Its guesses go into advice, where a wrong one does no harm.</summary>
internal static class Questions
{
    private const int ChoicesOffered = 4;

    /// <summary>Stops if a name was ambiguous, a unit is unknown, or the kind has questions. One command answers all of them.</summary>
    public static void Settle(this StatedTable table, params List<Question?> asked)
    {
        List<Question> questions =
        [
            .. asked.OfType<Question>(),
            .. table.Ambiguous.Select(pair =>
                new Question($"{pair.Key.Meaning} could be in column {ColumnChoice.List(pair.Value)}", table.Choices(pair.Key))),
            .. table.Taken.Where(field => (field.Unit ?? field.Role.DefaultUnit) is null).DistinctBy(field => field.Role)
                .Select(field => new Question($"the unit of column {field.Column} is not clear", field.UnitChoices())),
        ];
        if (questions.Count == 0)
            return;
        string problems = string.Join(", and ", questions.Select(question => question.Problem));
        Way[] ways = questions.Exists(question => question.Answers is []) ? [] : Way.Combine(questions.ConvertAll(one => one.Answers));
        throw table.Refuse($"{(table.Text.HasHeader ? "" : "there is no header, so ")}{problems}.", ways);
    }

    /// <summary>The question for a role without a column; null if it has one, or if <see cref="Settle"/> asks about it anyway.</summary>
    public static Question? Need(this StatedTable table, Role role, params IEnumerable<Way> otherwise)
    {
        if (table.Find(role) is not null || table.Ambiguous.ContainsKey(role))
            return null;
        List<Way> byName = table.Choices(role, byNameOnly: true);
        return new($"no column is plainly {role.Meaning}", [.. byName, .. otherwise, .. byName.Count > 0 ? [] : table.Choices(role)]);
    }

    /// <summary>The columns that may have a role, the likeliest first.</summary>
    public static List<Way> Choices(this StatedTable table, Role role, bool byNameOnly = false)
    {
        bool IsLikely(InputColumn column) => role.Rank(column) > 0 || column.Has(role.Likely);
        bool IsPossible(InputColumn column) => !column.Has(CommonColumns.Spread) && role.Allows(table.Text.Look(column))
            && (IsLikely(column) || (!byNameOnly && role.Suits(table.Text.Look(column))));
        return
        [
            .. (table.Ambiguous.GetValueOrDefault(role) ?? table.Free.FindAll(IsPossible))
                .OrderByDescending(column => (column.Has(role.Likely), role.Suits(table.Text.Look(column))))
                .Take(ChoicesOffered)
                .SelectMany(column => Naming(table, role, column)),
        ];
    }

    /// <summary>A way that gives a column its role; or one for each unit that it may have, if its name does not settle that.</summary>
    private static IEnumerable<Way> Naming(StatedTable table, Role role, InputColumn column)
    {
        var field = new Field(table, column, role);
        var named = new Way($"{role.Meaning} is in column {column}", role.Key, table.Argument(column));
        IEnumerable<Way> ways = field.Unit is not null && role.UnitOf?.Invoke(new InputColumn(0, role.Key)) is var own
            && (own is null || own == field.Unit) ? [named]
            : role.UnitOf is null ? field.UnitChoices().Select(unit => unit with { Statements = [.. named.Statements, .. unit.Statements] })
            : field.UnitChoices().Where(unit => field.Unit is null || role.UnitOf(new(0, unit.Statements[0].Key)) == field.Unit)
                .Take(1).DefaultIfEmpty(named);
        return ways.Select(way => way with { Column = column });
    }
}
