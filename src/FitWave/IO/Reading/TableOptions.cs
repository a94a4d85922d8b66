namespace FitWave.IO;

/// <summary>How to read a table. Each of these can also follow its path. A column is given by its name, or its number from 1.</summary>
public abstract record TableOptions
{
    /// <summary>The column of generations.</summary>
    public string? GenerationColumn { get; init; }

    /// <summary>The column that labels the populations; or several joined by <c>+</c>, which label them together.</summary>
    public string? PopulationColumn { get; init; }

    /// <summary>Conditions on rows, such as <c>medium=YPD</c>, <c>line!=A*</c> or <c>generation&lt;=500</c>.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Columns to pass over. A <c>*</c> matches any text.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Further texts or numbers that stand for a missing value, such as -999; or <c>none</c> if all were measured.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>What to multiply a column by, such as <c>fitness=0.01</c> for percentages.</summary>
    public IReadOnlyList<string> Units { get; init; } = [];

    /// <summary>The generation of all rows. In a table with generations, it keeps only that one.</summary>
    public double? AtGeneration { get; init; }

    /// <summary>Generations for each unit of this table's generation column, where that counts days or transfers.</summary>
    public double? GenerationsPerUnit { get; init; }

    /// <summary>The worksheet of an xlsx file.</summary>
    public string? Sheet { get; init; }

    /// <summary>The decimal mark, a point or a comma. The other one then separates thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>What only <c>inspect</c> can say: the kind of table, and the columns of any kind.</summary>
    internal IReadOnlyList<Statement> Further { get; init; } = [];

    internal IEnumerable<Statement> Statements()
    {
        static IEnumerable<(string, string?)> Each(string key, IEnumerable<string> values) => values.Select(value => (key, (string?)value));
        (string Key, string? Value)[] all =
        [
            ("generation", GenerationColumn),
            ("population", PopulationColumn),
            .. OwnStatements(),
            .. Each(Statement.Where, Where),
            .. Each(Statement.Ignore, Ignore),
            .. Each(Statement.Missing, Missing),
            .. Each(Statement.Unit, Units),
            (Statement.AtGeneration, AtGeneration is double at ? Format.Exact(at) : null),
            (Statement.GenerationsPerUnit, GenerationsPerUnit is double unit ? Format.Exact(unit) : null),
            (Statement.Sheet, Sheet),
            (Statement.DecimalMark, DecimalMark switch { '.' => "point", ',' => "comma", var other => other?.ToString() }),
        ];
        return all.Where(pair => pair.Value is not null).Select(pair => new Statement(pair.Key, pair.Value!)).Concat(Further);
    }

    internal IEnumerable<string> Flags() => Statements()
        .Select(statement => statement.AsFlag(this is MutationCountOptions))
        .SelectMany(flag => new[] { flag.Name, flag.Value });

    private protected abstract IEnumerable<(string Key, string? Value)> OwnStatements();
}
