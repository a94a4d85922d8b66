namespace FitWave.IO;

/// <summary>One thing that a user says of a table: how to read it, as in <c>where=sex=male</c>, or what a column is: <c>cM=3</c>.</summary>
internal readonly record struct Statement(string Key, string Value)
{
    public const string Where = "where", Ignore = "ignore", Missing = "missing", Unit = "unit", Sheet = "sheet", Kind = "kind";
    public const string DecimalMark = "decimal_mark", Scale = "fitness_scale", Ancestor = "ancestor";
    public const string AtGeneration = "at_generation", GenerationsPerUnit = "generations_per_unit";

    public const string ColumnFlag = "--column";

    /// <summary>Given as a missing value, it says that every number is a measurement.</summary>
    public const string None = "none";

    public static readonly string[] CommonKeys = [Where, Ignore, Missing, Unit, Sheet, DecimalMark, Kind];

    /// <summary>Whether it holds beside earlier ones of its key. Others take their place.</summary>
    public bool Adds => Key is Where or Ignore or Missing or Unit;

    public static Statement Parse(string text) => text.Split('=', 2) is [string key, string value]
        ? new(key.Trim(), value)
        : throw new InvalidInputException($"{UserText.Quote(text)} must have the form NAME=VALUE, such as cM=3.");

    public static Statement[] ParseAll(string text) => [.. text.Split(':').Select(Parse)];

    public static string Suffix(IEnumerable<Statement> statements) => string.Concat(statements.Select(said => $":{said}"));

    /// <summary>The flag that says the same, of a command's own table or of the counts of a fit.</summary>
    public (string Name, string Value) AsFlag(bool ofCounts)
    {
        string? name = Key switch
        {
            "mutations" => ofCounts ? "column" : "counts-column",
            "generation" or "population" or "fitness" => Key + "-column",
            AtGeneration when ofCounts => "generation",
            Scale or Ancestor or AtGeneration or GenerationsPerUnit => Key,
            _ => CommonKeys.Contains(Key) ? Key : null,
        };
        return name is null ? (ColumnFlag, ToString()) : ((ofCounts ? "--counts-" : "--") + name.Replace('_', '-'), Value);
    }

    public override string ToString() => $"{Key}={Value}";
}
