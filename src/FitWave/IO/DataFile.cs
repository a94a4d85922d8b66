using FitWave.Models;

namespace FitWave.IO;

/// <summary>A user's table of any kind, with an account of how it was read. One of its four contents is there.</summary>
internal sealed record DataFile(TableSource Source, string Kind, IReadOnlyList<Notice> Notices)
{
    private static readonly TableKind[] Kinds = [FitnessColumns.Kind, MapColumns.Kind, MutationCountTable.Kind, SiteTableFile.Kind];

    public static string[] KindNames => [.. Kinds.Select(kind => kind.Name)];

    public FitnessTable? Fitness { get; private init; }

    public GeneticMap? Map { get; private init; }

    /// <summary>The clones. Their generation is NaN if it was not given.</summary>
    public IReadOnlyList<MutationCount>? Counts { get; private init; }

    public SiteTable? Sites { get; private init; }

    /// <summary>Reads a file as the kind that is stated, or else as the one that its columns suit best.</summary>
    public static DataFile Read(string path, TableOptions? options = null)
    {
        TableSource source = TableSource.Parse(path) with { Options = options };
        if (source.Choice(Statement.Kind, KindNames) is { } stated)
            return Read(source, Kinds.Single(kind => kind.Name == stated));
        TableKind[] possible = Array.FindAll(Kinds, kind => source.Statements.All(said => kind.Takes(said.Key)));
        if (possible.Length <= 1)
            return Read(source, possible.FirstOrDefault() ?? Kinds.MaxBy(kind => source.Statements.Count(said => kind.Takes(said.Key)))!);
        TextTable text = StatedTable.Cells(source, possible);
        TableKind best = possible.MaxBy(kind => Evidence(kind, text))!;
        try
        {
            return Read(source, best);
        }
        catch (InvalidInputException error) when (!best.Roles.Any(role => role.IsDefining && text.Columns.Max(role.Rank) > 0))
        {
            IEnumerable<Way> others = possible.Except([best]).Select(kind => new Way($"it is {kind.Noun}", Statement.Kind, kind.Name));
            throw new InvalidInputException($"{error.Marked}\n{string.Join(' ', others.Select(way => way.Brief(source)))}", error);
        }
    }

    /// <summary>A sure name counts for more than a likely one, and a column that only this kind has counts twice.</summary>
    private static int Evidence(TableKind kind, TextTable text)
    {
        int Sign(Role role, InputColumn column) => role.Rank(column) > 0 && kind.RoleOf(column) == role ? 3
            : column.Is(role.Likely) ? 2 : column.Has(role.Likely) ? 1 : 0;
        bool isForm = kind.FormOf(text) is not null || (kind == MapColumns.Kind && !text.HasHeader);
        int Signs(Role role) => text.Columns.Max(column => Sign(role, column));
        int defining = kind.Roles.Where(role => role.IsDefining).Sum(Signs);
        return isForm ? int.MaxValue : defining == 0 && kind == SiteTableFile.Kind ? 0 : defining + kind.Roles.Sum(Signs);
    }

    private static DataFile Read(TableSource source, TableKind kind)
    {
        if (kind == FitnessColumns.Kind && FitnessTable.Read(source) is var fitness)
            return new(source, kind.Name, fitness.Notices) { Fitness = fitness };
        if (kind == MapColumns.Kind && GeneticMapFile.Read(source) is var (map, ofMap))
            return new(source, kind.Name, ofMap) { Map = map };
        if (kind == SiteTableFile.Kind && SiteTableFile.Read(source) is var (sites, ofSites))
            return new(source, kind.Name, ofSites) { Sites = sites };
        var counts = new MutationCountTable(source);
        List<MutationCount> clones = counts.Take(new TreatmentEntry("", SettingValues.Empty), [], isOnly: true);
        return new(source, kind.Name, counts.Report()) { Counts = clones };
    }
}
