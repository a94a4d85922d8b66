using FitWave.Models;
using static FitWave.IO.FitnessScaling;

namespace FitWave.IO;

/// <summary>Reads a table of named sites. Each column must have a known name, be given one, or be ignored.</summary>
public static class SiteTableFile
{
    private const string EffectIn = "effect_";
    private const double LargeEffect = 0.5;

    private static readonly Role Name =
        new("name", "the name", Quantity.Label, "^name$") { Likely = "id|snp|marker|gene|variant|mutation" };
    private static readonly Role Chromosome = CommonColumns.Chromosome with { Sure = ["^(chromosome|chr|chrom)$"] };
    private static readonly Role Position = CommonColumns.Position with { Sure = ["^(position|pos)( ?(bp|kb|mb))?$|^(bp|kb|mb)$"] };
    private static readonly Role Dominance = Number("dominance") with { Likely = "^h$" };
    private static readonly Role MutationRate = Number("mutation_rate") with { Likely = "^(mu|u)$" };
    private static readonly Role BackMutationRate = Number("back_mutation_rate");
    private static readonly Role Frequency = Number("frequency") with { Likely = "freq|af|maf" };

    private static readonly Role Effect = Number("effect") with
    {
        Sure = ["^effect( .+)?$"],
        Likely = "s|selection|fitness|beta|coefficient|coef|effects?",
        Never = CommonColumns.Spread,
        Suits = look => look.IsFractional,
        IsSeveral = true,
    };

    internal static TableKind Kind { get; } =
        new("sites", "a table of sites", Name, Chromosome, Position, Effect, Dominance, MutationRate, BackMutationRate, Frequency)
        {
            Keys = [Statement.Scale],
            Summary = "total|sum|mean",
        };

    /// <summary>Reads a table from text, gzip or xlsx. Statements may follow its path, as in <c>qtl.csv:effect=beta:ignore=*</c>.</summary>
    /// <exception cref="InvalidInputException">The file is missing or faulty. The message shows the way on.</exception>
    public static SiteTable Read(string path) => Read(TableSource.Parse(path)).Sites;

    internal static (SiteTable Sites, List<Notice> Notices) Read(TableSource source)
    {
        var table = new StatedTable(source, Kind);
        if (table.Fields(Effect) is [])
            table.Free.FindAll(IsEffect).ForEach(column => table.Take(column, Effect));
        Dictionary<Role, Field?> fields = Kind.Roles.ToDictionary(role => role, role => role == Effect ? null : table.Find(role));
        List<Field> effects = table.Fields(Effect);
        AskAboutUnknown(table);
        table.Settle();
        string[] environments = effects is [] or [{ Name.Key: "effect" }] ? [] : [.. effects.Select(field => EnvironmentOf(table, field))];
        string? Label(Role role, Row row) => fields[role]?.Label(row) is { } label and not ("" or "NA" or ".") ? label : null;
        double Value(Field? field, Row row) => field is null ? 0
            : field.Number(row) ?? throw field.Refuse(row, "is no value. Write 0 if that is meant.", field.Without(field.Label(row)));
        List<Row> rows = [.. table.Rows()];
        string? scale = source.Choice(Statement.Scale, "log", "relative");
        if (scale is null && effects.Exists(field => rows.Count(row => Value(field, row) > LargeEffect) * 2 > rows.Count))
            throw table.Refuse("most effects are so large that they may be relative fitness.", [Scales[1], Scales[0]]);
        double LogEffect(Field? of, Row row) => scale == "relative" && of is not null ? Math.Log(Value(of, row)) : Value(of, row);
        List<NamedSite> sites = rows.ConvertAll(row => new NamedSite([.. effects.DefaultIfEmpty().Select(field => LogEffect(field, row))])
        {
            Name = Label(Name, row),
            Chromosome = Label(Chromosome, row),
            Position = fields[Position]?.Number(row) is { } bases ? (fields[Position]!.Unit > 1 ? Math.Round(bases) : bases) : null,
            Dominance = fields[Dominance]?.Number(row),
            MutationRate = Value(fields[MutationRate], row),
            BackMutationRate = Value(fields[BackMutationRate], row),
            Frequency = Value(fields[Frequency], row),
        });
        if (SiteTable.FirstFault(sites, environments) is var (site, fault, columns))
        {
            List<Field> faulty = [.. columns.SelectMany(column => table.Fields(Kind.RoleOf(column)!))];
            Way[] ways = faulty is [] ? [] : faulty[0].Role == Effect
                ? [new("effects above 1 are to be left out", Statement.Where, faulty.Select(one => $"{table.Argument(one.Column)}<=1"))]
                : [table.Ignoring("that can be left out", faulty.Select(one => one.Column))];
            throw table.Refuse(fault, ways, site is int index ? rows[index].Line : null);
        }

        List<Notice> notices = table.Report();
        return ((SiteTable)new SiteTable(sites, environments).ReadFrom(source.Path, notices.Warnings(), source.Suffix), notices);
    }

    private static Role Number(string key) => new(
        key, $"the {key.Replace('_', ' ')}", Quantity.Small, $"^{new InputColumn(0, key).Key}$")
    {
        IsDefining = true,
        Units = [new("percentages", $"unit={key}=0.01", "percent")],
    };

    private static bool IsEffect(InputColumn column) => column.Key == "effect"
        || (column.Name.Replace(' ', '_').StartsWith(EffectIn, StringComparison.OrdinalIgnoreCase)
            && !column.Has($"{CommonColumns.Spread}|size|allele"));

    private static string EnvironmentOf(StatedTable table, Field effect) => effect.Name.Name.Length > EffectIn.Length
        ? effect.Name.Name[EffectIn.Length..]
        : throw table.Refuse(
            "it has both effect and other columns of effects. Keep effect alone, or call each effect_NAME for its environment.",
            [new("you want only that one", new Statement(Effect.Key, table.Argument(effect.Column)), new(Statement.Ignore, "*"))]);

    /// <summary>A misspelt column would otherwise mean 0. R and pandas number the rows in a first column without a name.</summary>
    private static void AskAboutUnknown(StatedTable table)
    {
        List<InputColumn> unknown = table.Unused.FindAll(column => !column.Is("notes?|comments?|remarks?")
            && !(column.Name.Length == 0 && table.Look(column) is var look && (look.IsEmpty || (column.Index == 0 && look.IsWhole))));
        if (unknown.Count == 0)
            return;
        Role[] absent = Array.FindAll(Kind.Roles, role => table.Fields(role) is []);
        string suggestion = unknown is [var only] ? Spelling.Suggestion(only.Name, absent.Select(role => role.Key)) : "";
        table.Ask(
            $"column {ColumnChoice.List(unknown)} is unknown.{suggestion} A site can have {Kind.RoleKeys}",
            new Way("unknown columns do not matter", Statement.Ignore, "*"));
        foreach (Role role in absent.Where(role => role != Name && table.Choices(role, byNameOnly: role != Effect) is not []))
            table.Need(role, [.. role == Effect ? table.Choices(role, byNameOnly: false) : [], new Way($"no column is {role.Meaning}")]);
    }
}
