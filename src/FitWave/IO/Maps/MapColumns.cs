using System.Text.RegularExpressions;
using static FitWave.IO.CommonColumns;

namespace FitWave.IO;

/// <summary>The columns of a genetic map, and its published forms.</summary>
internal static class MapColumns
{
    public const string Plink = "PLINK's form", Length = "size|len|[a-z]*lengths?";
    public const double Centimorgan = 0.01;

    private const string Centimorgans = "cm|c m|centi ?morgans?|cm(per)?[mk]b";

    public static Role Rate { get; } = new(
        "cM/Mb", "the rate", Quantity.Small, "rates?|(rec|recombination)rate|c ?m (per )?[mk] ?bp?|cm(per)?[mk]b")
    {
        Never = $"mutation|growth|substitution|{Spread}",
        Likely = "rho|r|rec|recomb|recombination",
        Suits = look => look.IsFractional,
        IsDefining = true,
        UnitOf = name => (MapUnit(name) ?? (BaseUnit(name) == 1 ? 1 : null)) / BaseUnit(name),
        Units =
        [
            new("4·Ne·r per kb, for Ne = 10,000 (put in 25,000/Ne)", "cM_per_Mb={0}:unit=cM_per_Mb=2.5", "rho"),
            new("crossovers per base pair", "rate_per_bp={0}", Largest: 1e-4),
            new("cM/Mb", "cM_per_Mb={0}"),
            new("cM/kb", "cM_per_kb={0}"),
        ],
    };

    /// <summary>The map length of an interval from a start to an end.</summary>
    public static Role Step { get; } = new("interval_cM", "the length of an interval", Quantity.Small, "^interval(cm|morgans)$")
    {
        UnitOf = MapUnit,
    };

    /// <summary>The cumulative map position, or the map length of a chromosome.</summary>
    public static Role Map { get; } = new(
        "cM", "the map position", Quantity.Small, $"{Centimorgans}|morgans?|genetic|^(geneticmap|genpos|gpos|map(lengths?|position|pos)?)$")
    {
        Never = $"physical|bp|[km]b|interval|delta|spacing|{Spread}",
        Likely = "map|dist|distance|avg|average|averaged|combined|consensus",
        Suits = look => look is { Rises: true, Largest: < FarAlong, Repeats: false },
        IsDefining = true,
        UnitOf = MapUnit,
        DefaultUnit = Centimorgan,
        Units = [new("centimorgans", "cM={0}"), new("Morgans", "morgans={0}")],
    };

    public static Role End { get; } = new("end", "the end of an interval", Quantity.Whole, "end(ing)?|stop|right|^(chromend|to)$")
    {
        UnitOf = BaseUnit,
        DefaultUnit = 1,
    };

    public static TableKind Kind { get; } = new("map", "a genetic map", Chromosome, Rate, Step, Map, End, Position) { FormOf = FormOf };

    /// <summary>Morgans in the unit that a name states. A lone M is too weak a sign: it may also mean male or million.</summary>
    private static double? MapUnit(InputColumn name) => name.Has(Centimorgans) ? Centimorgan
        : name.Has("morgans?") || Regex.IsMatch(name.FullName, @"[(\[]M[)\]/]") ? 1
        : null;

    private static (string Name, string Statements)? FormOf(TextTable table)
    {
        bool Has(params string[] names) => names.All(name => ColumnChoice.Find(table.Columns, name) is [_]);
        if (table.HasHeader)
        {
            return Has("map", "phys", "gen") ? ("MareyMap's form", "chr=map:bp=phys:cM=gen" + (Has("vld") ? ":where=vld=T*" : ""))
                : Has("pposition", "rrate", "gposition") ? ("SHAPEIT's form", "bp=pposition:cM/Mb=rrate:cM=gposition")
                : null;
        }

        // A form that does not say which unit a column has calls it "map" or "rate".
        bool EndsFollowStarts() => table.Sample.TrueForAll(row => NumberText.ReadEither(row[2]) > NumberText.ReadEither(row[1]));
        static bool IsLabel(ColumnLook look) => look is { IsFractional: false, Repeats: true };
        return table.Columns.Select(table.Look).ToArray() switch
        {
            [_, { IsWhole: true }, { IsWhole: true, Largest: > FarAlong }, { IsNumeric: true }, ..] when EndsFollowStarts() =>
                ("BED form", "chr=1:start=2:end=3:rate=4"),
            [var chr, var name, { IsNumeric: true }, { IsWhole: true } bp, ..] when table.Columns.Count is 4 or 6
                && (!name.IsNumeric || (name.IsWhole && IsLabel(chr) && bp.Largest > FarAlong)) => (Plink, "chr=1:map=3:bp=4"),
            [var chr, { IsWhole: true } bp, _, { IsNumeric: true, Rises: true } map]
                when IsLabel(chr) && (map.IsFractional || bp.Largest > FarAlong) =>
                ("HapMap form", "chr=1:bp=2:cM/Mb=3:cM=4"),
            [{ IsWhole: true, Repeats: false }, var chr, { IsNumeric: true }] when IsLabel(chr) =>
                ("the form pos chr cM", "bp=1:chr=2:map=3"),
            _ => null,
        };
    }
}
