namespace FitWave.IO;

/// <summary>A way on from a refusal: the case in which it is right, to follow "If", and what to say of the table then.</summary>
internal sealed record Way(string Condition, params Statement[] Statements)
{
    public Way(string condition, string key, params IEnumerable<string> values)
        : this(condition, [.. values.Select(value => new Statement(key, value))])
    {
    }

    /// <summary>The column that it names, which no other part of one way may name too.</summary>
    public InputColumn? Column { get; init; }

    public Way And(Way other) => new($"{Condition}, and {other.Condition}", [.. Statements.Union(other.Statements)]);

    /// <summary>A sentence that says what to add, in the reader's own terms. It names no folder, since results show none.</summary>
    public string Brief(TableSource source) => UsesFlags(source)
        ? $"If {Condition}, give {string.Join(' ', Flags(source).Select(flag => Term($"{flag.Name} {UserText.ShellWord(flag.Value)}")))}."
        : $"If {Condition}, put \"{Statement.Suffix(Statements)}\" after the file's name.";

    /// <summary>The same with the user's whole command, ready to paste, or with Python's keywords.</summary>
    public string Full(TableSource source)
    {
        if (Reader == Audience.Python && UsesFlags(source))
        {
            IEnumerable<Statement> earlier = source.Statements.Where(said => said.Adds && Statements.Any(own => own.Key == said.Key));
            var keywords = earlier.Concat(Statements).Select(source.FlagOf).GroupBy(flag => flag.Name, flag => flag.Value);
            return $"If {Condition}, give {string.Join(", ", keywords.Select(Keyword))}";
        }

        var words = Reader != Audience.CommandLine || Invocation is [] ? null : UsesFlags(source) ? Flagged(source) : Suffixed(source);
        return words is null ? Brief(source) : $"If {Condition}:\n  fitwave {string.Join(' ', words.Select(UserText.PastedWord))}";
    }

    private static bool UsesFlags(TableSource source) => Reader != Audience.CSharp && source is { Options: not null, Attached: [] };

    private static string Keyword(IGrouping<string, string> flag)
    {
        string values = string.Join(", ", flag.Select(value => PythonValue(UserText.ShellWord(value))));
        return $"{flag.Key[2..].Replace('-', '_')}={(flag.Count() == 1 ? values : $"[{values}]")}";
    }

    private IEnumerable<(string Name, string Value)> Flags(TableSource source) => Statements.Select(source.FlagOf);

    private string[] Flagged(TableSource source)
    {
        string[] old = [.. Statements.Where(said => !said.Adds).Select(said => source.FlagOf(said).Name).Except([Statement.ColumnFlag])];
        bool IsOld(string word, int i) => old.Contains(word.Split('=')[0]) || (i > 0 && old.Contains(Invocation[i - 1]));
        string[] kept = [.. Invocation.Where((word, i) => !IsOld(word, i))];
        int end = kept.TakeWhile(word => word != "--").Count();
        return [.. kept[..end], .. Flags(source).SelectMany(flag => new[] { flag.Name, flag.Value }), .. kept[end..]];
    }

    /// <summary>Null if the path came from a model file.</summary>
    private string[]? Suffixed(TableSource source)
    {
        bool IsPath(string word) => $"={word}".EndsWith($"={source.Path}{source.Suffix}", StringComparison.Ordinal);
        IEnumerable<Statement> kept = source.Attached.Where(said => said.Adds || Statements.All(own => own.Key != said.Key));
        string suffix = Statement.Suffix(kept.Concat(Statements));
        return Invocation.Any(IsPath) ? [.. Invocation.Select(word => IsPath(word) ? word[..^source.Suffix.Length] + suffix : word)] : null;
    }
}
