namespace FitWave.IO;

/// <summary>The one reader of users' tables. It gives a kind the columns that are stated or unmistakable, and the chosen rows.</summary>
internal sealed class StatedTable
{
    private const int StatedName = 5, LongestSummary = 20;

    private readonly Dictionary<string, bool> isSummary = [];
    private readonly string[] codes;
    private readonly RowFilter filter;

    public StatedTable(TableSource source, TableKind kind)
    {
        (Source, Kind) = (source, kind);
        string keys = string.Join(", ", kind.Keys.Concat(Statement.CommonKeys.Except([Statement.Kind])));
        string takes = $"Its columns are {kind.RoleKeys}. You can also give {keys}.";
        if (source.Statements.FirstOrDefault(said => !kind.Takes(said.Key)) is { Key: not null } unknown)
            throw source.File.Value.Error($"{UserText.Quote(unknown.ToString())} cannot be said of {kind.Noun}. {takes}");
        Text = Cells(source, kind);
        if (Text.Sample.Count == 0)
            throw source.File.Value.Error("the table has no rows of data.");
        DecimalMark = source.Choice(Statement.DecimalMark, "point", "comma") switch { null => null, "point" => '.', _ => ',' };
        AtGeneration = source.Number(Statement.AtGeneration, source.Last(Statement.AtGeneration), mayBeZero: true);
        codes = [.. source.All(Statement.Missing)];
        Free = [.. Text.Columns.Except(source.All(Statement.Ignore).Except(["*"]).SelectMany(one => this.Several(one, Statement.Ignore)))];
        foreach (Statement said in source.Statements)
            Name(said);
        IEnumerable<string> conditions = [.. source.All(Statement.Where), .. NameByForm()];
        InputColumn? ColumnOf(string name) => Implied(name) is null ? this.Named(name, Statement.Where) : null;
        filter = new RowFilter(this, source.NameOf(Statement.Where), [conditions, source.AlsoWhere], ColumnOf);
    }

    public TextTable Text { get; }

    public TableSource Source { get; }

    public TableKind Kind { get; }

    public List<Notice> Notices { get; } = [];

    public List<Field> Taken { get; } = [];

    /// <summary>The columns that have no role, and are not ignored by name.</summary>
    public List<InputColumn> Free { get; }

    public List<Question> Open { get; } = [];

    public double? AtGeneration { get; }

    /// <summary>The columns of which the user has named the values to keep.</summary>
    public IEnumerable<InputColumn> Chosen => filter.Columns;

    public string? Form { get; private set; }

    public char? DecimalMark { get; }

    /// <summary>Costs a pass over the file, which only an ambiguous number makes necessary.</summary>
    public DecimalMarks DecimalMarks => field ??= new DecimalMarks(Text.Rows());

    public LineTally Summaries { get; } = new();

    /// <summary>The columns that have no role, and of which the user has said nothing.</summary>
    public List<InputColumn> Unused => Source.All(Statement.Ignore).Contains("*") ? [] : [.. Free.Except(Chosen)];

    /// <summary>The cells of a file, with the header that suits any of these kinds.</summary>
    public static TextTable Cells(TableSource source, params TableKind[] kinds)
    {
        string[] named =
        [
            .. source.Statements.Where(one => kinds.Any(kind => kind.RoleOf(one.Key) is not null)).SelectMany(one => one.Value.Split('+')),
            .. source.Conditions.SelectMany(list => list).Select(RowFilter.ColumnOf),
        ];
        bool IsNamed(InputColumn cell) => named.Any(name => name != "*" && ColumnChoice.Matches(cell.Name, UserText.Clean(name)));
        return new TextTable(source, cell => IsNamed(cell) ? StatedName : kinds.Max(kind => kind.Familiarity(cell)));
    }

    public ColumnLook Look(InputColumn column) => Text.Look(column);

    public void Note(string code, string text) => Notices.Note(code, text);

    public List<Field> Fields(Role role) => Taken.FindAll(field => field.Role == role);

    /// <summary>The column that is stated, or else the only one with an unmistakable name. Several become a question.</summary>
    public Field? Find(Role role, bool mayBeUnclear = false)
    {
        if (Fields(role) is [.., Field known])
            return known;
        bool IsSure(InputColumn column) => Kind.RoleOf(column) == role && (role.IsCalled(column) || role.Allows(Text.Look(column)));
        List<InputColumn> best = [.. Free.Where(IsSure).GroupBy(role.Rank).MaxBy(group => group.Key) ?? Enumerable.Empty<InputColumn>()];
        bool AreAlike(Row row) => best.DistinctBy(column => Models.GenomePlaces.Canonical(row[column.Index])).Count() == 1;
        if (best.Count == 1 || (best.Count > 1 && Text.Rows().All(AreAlike)))
        {
            Free.RemoveAll(best.Contains);
            return Take(best[0], role);
        }

        if (best.Count > 1 && !mayBeUnclear && !Open.Exists(question => question.Code == role.Key))
            Open.Add(new($"{role.Meaning} could be in column {ColumnChoice.List(best)}",
                this.Choices(role, byNameOnly: true), Code: role.Key));
        return null;
    }

    public Field Take(InputColumn column, Role role, InputColumn? name = null)
    {
        Free.Remove(column);
        Taken.RemoveAll(field => field.Column == column || (field.Role == role && !role.IsSeveral));
        Taken.Add(new Field(this, column, role, name));
        return Taken[^1];
    }

    /// <summary>The factor to FitWave's own unit that the user gave for a role.</summary>
    public double? UnitOf(Role role)
    {
        double? unit = role == CommonColumns.Generation
            ? Source.Number(Statement.GenerationsPerUnit, Source.Last(Statement.GenerationsPerUnit)) : null;
        foreach ((string name, string factor) in Source.All(Statement.Unit).Select(Statement.Parse))
        {
            Role named = Kind.RoleOf(name) ?? throw Text.File.Error(
                $"a unit is given for {UserText.Quote(name)}, but the columns of {Kind.Noun} are called {Kind.RoleKeys}.");
            if (named == role)
                unit = Source.Number(Statement.Unit, factor) * (role.UnitOf?.Invoke(new InputColumn(0, name)) ?? role.DefaultUnit ?? 1);
        }

        return unit;
    }

    /// <summary>Whether the user has said that a cell marks a missing value.</summary>
    public bool IsCode(string cell) => codes.Length > 0 && Array.Exists(codes, code =>
        cell.Equals(code, StringComparison.OrdinalIgnoreCase)
        || (NumberText.Read(code, '.') is double number && number == NumberText.ReadEither(cell)));

    /// <summary>The rows that were chosen, but for those that sum up others. It can be read once.</summary>
    public IEnumerable<Row> Rows()
    {
        int[] labels = [.. Taken.Where(field => field.Role.Quantity is Quantity.Label or Quantity.Any)
            .Select(field => field.Column.Index).DefaultIfEmpty()];
        foreach (Row row in Text.Rows().Where(filter.Keeps))
        {
            if (Array.Exists(labels, column => IsSummary(row[column])))
                Summaries.Add(row.Line);
            else
                yield return row;
        }

        filter.Report(Notices);
    }

    /// <summary>The kind's own value that a condition means, if the table has no column of that name.</summary>
    public InputColumn? Implied(string name) =>
        ColumnChoice.Find(Text.Columns, name) is [] ? Array.Find(Kind.Implied, own => ColumnChoice.Matches(own.Name, name)) : null;

    public List<Notice> Report()
    {
        IEnumerable<string> roles = Taken.GroupBy(field => field.Role)
            .Select(same => $"{same.Key.Meaning} in column {ColumnChoice.List(same.Select(field => field.Column))}");
        string noun = Form is null ? Kind.Noun : $"{Kind.Noun} in {Form}";
        Notices.Insert(0, Notice.Note("columns", $"It is {noun}, with {string.Join("; ", roles)}."));
        Text.Report(Notices);
        if (Summaries.Count > 0)
            Notices.Warn("summary_rows", $"Skipped {Summaries.Describe("row")} labelled as a mean, total or the like.");
        return Notices;
    }

    private void Name(Statement said)
    {
        if (Kind.RoleOf(said.Key) is not { } role)
            return;
        List<InputColumn> columns = role.IsSeveral ? this.Several(said.Value, said.Key) : [this.Named(said.Value, said.Key)];

        // A pattern takes no column that is plainly something else.
        bool IsOther(InputColumn one) => one.Has(CommonColumns.Spread) || Kind.Roles.Any(other => other != role && other.IsCalled(one));
        if (said.Value.Contains('*', StringComparison.Ordinal))
            columns.RemoveAll(column => !Free.Contains(column) || IsOther(column));
        foreach (InputColumn column in columns.Where(column => Free.Contains(column) || Taken.Exists(one => one.Column == column)))
            Take(column, role, new InputColumn(column.Index, said.Key));
    }

    /// <summary>Names the columns as a published form has them, unless the user gives one another role. Returns its conditions.</summary>
    private IEnumerable<string> NameByForm()
    {
        if (Kind.FormOf(Text) is not var (form, statements))
            return [];
        var parts = Statement.ParseAll(statements)
            .Select(said => (Said: said, Role: Kind.RoleOf(said.Key), Column: ColumnChoice.Find(Text.Columns, said.Value).FirstOrDefault()))
            .ToList();
        if (Taken.Exists(field => !parts.Exists(part => part.Role == field.Role && part.Column == field.Column)))
            return [];
        Form = form;
        foreach (var part in parts.Where(part => part.Role is not null && Free.Contains(part.Column!)))
            Take(part.Column!, part.Role!, new InputColumn(0, part.Said.Key));
        return parts.Where(part => part.Said.Key == Statement.Where).Select(part => part.Said.Value);
    }

    private bool IsSummary(string label) => label.Length <= LongestSummary && !label.AsSpan().ContainsAnyInRange('0', '9')
        && (isSummary.TryGetValue(label, out bool known) ? known : isSummary[label] = new InputColumn(0, label).Is(Kind.Summary));
}
