namespace FitWave.IO;

/// <summary>A way on from a refusal: the case in which it is right, and what to say of the table then.</summary>
internal sealed record Way(string Condition, params Statement[] Statements)
{
    public Way(string condition, string key, string value)
        : this(condition, new Statement(key, value))
    {
    }

    /// <summary>The column that it names, which no other part of one way may name too.</summary>
    public InputColumn? Column { get; init; }

    /// <summary>Ways that answer several questions at once: the likeliest answer to each, and then each other answer in turn.</summary>
    public static Way[] Combine(List<List<Way>> questions)
    {
        IEnumerable<Way[]> varied =
            from question in questions.Index()
            from answer in question.Item
            select questions.Select((other, index) => index == question.Index ? answer : other[0]).ToArray();
        return
        [
            .. varied.Where(parts => parts.Select(part => part.Column).OfType<InputColumn>().CountBy(c => c).All(uses => uses.Value == 1))
                .Select(parts => new Way(
                    "If " + string.Join(", and ", parts.Select(part => part.Condition)), [.. parts.SelectMany(part => part.Statements)]))
                .DistinctBy(way => way.Condition),
        ];
    }

    /// <summary>A sentence that says what to add, in the reader's own terms. It names no folder, since results show none.</summary>
    public string Brief(TableSource source) => UsesFlags(source)
        ? $"{Condition}, give {string.Join(' ', Flags(source).Select(flag => Term($"{flag.Flag} {UserText.ShellWord(flag.Value)}")))}."
        : $"{Condition}, put \"{Suffix(Statements)}\" after the file's name.";

    /// <summary>The same with the user's whole command, ready to paste, or with Python's keywords.</summary>
    public string Full(TableSource source)
    {
        if (Reader == Audience.Python && UsesFlags(source))
            return $"{Condition}, give {string.Join(", ", Statements.GroupBy(said => said.Key).Select(same => Keyword(source, same)))}";
        List<string>? words = Reader != Audience.CommandLine || Invocation is [] ? null : UsesFlags(source) ? WithFlags(source) : WithSuffix(source);
        return words is null ? Brief(source) : $"{Condition}:\n  fitwave {string.Join(' ', words.Select(UserText.PastedWord))}";
    }

    private static string Suffix(IEnumerable<Statement> statements) => string.Concat(statements.Select(statement => $":{statement}"));

    private static bool UsesFlags(TableSource source) => Reader != Audience.CSharp && source is { Options: not null, Attached: [] };

    private static string Keyword(TableSource source, IGrouping<string, Statement> same)
    {
        (string Flag, string Value)[] flags =
        [
            .. source.Statements.Where(said => said.Adds && said.Key == same.Key).Concat(same)
                .Select(said => said.AsFlag(source.Options is MutationCountOptions)),
        ];
        string values = string.Join(", ", flags.Select(flag => PythonValue(UserText.ShellWord(flag.Value))));
        return $"{flags[0].Flag[2..].Replace('-', '_')}={(flags.Length == 1 ? values : $"[{values}]")}";
    }

    private IEnumerable<(string Flag, string Value)> Flags(TableSource source) =>
        Statements.Select(statement => statement.AsFlag(source.Options is MutationCountOptions));

    private List<string> WithFlags(TableSource source)
    {
        string[] replaced = [.. Flags(source).Where((flag, i) => !Statements[i].Adds && flag.Flag != Statement.ColumnFlag).Select(flag => flag.Flag)];
        List<string> words =
            [.. Invocation.Where((word, i) => !replaced.Contains(word.Split('=')[0]) && !(i > 0 && replaced.Contains(Invocation[i - 1])))];
        int end = words.IndexOf("--");
        words.InsertRange(end < 0 ? words.Count : end, Flags(source).SelectMany(flag => new[] { flag.Flag, flag.Value }));
        return words;
    }

    /// <summary>Null if the path came from a model file.</summary>
    private List<string>? WithSuffix(TableSource source)
    {
        string given = source.Path + source.Suffix;
        bool IsPath(string word) => word == given || word.EndsWith("=" + given, StringComparison.Ordinal);
        IEnumerable<Statement> kept = source.Attached.Where(said => said.Adds || Statements.All(other => other.Key != said.Key));
        return Invocation.Any(IsPath)
            ? [.. Invocation.Select(word => IsPath(word) ? word[..^source.Suffix.Length] + Suffix(kept.Concat(Statements)) : word)]
            : null;
    }
}
