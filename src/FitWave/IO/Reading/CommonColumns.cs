namespace FitWave.IO;

/// <summary>The columns and words that several kinds of table have.</summary>
internal static class CommonColumns
{
    public const string Spread = "sd|se|sem|std|stdev|stderr|err|error|var|variance|ci|lower|upper|deviation";

    /// <summary>A row or column that sums up the others.</summary>
    public const string Summary = "mean|average|avg|median|totals?|sum|overall|grand(total|mean)|min|max|count"
        + "|sd|se|sem|std|stdev|stderr|standard(deviation|error)";

    /// <summary>A condition of the experiment, which may be written as a number.</summary>
    public const string Treatment = "treatment|treat|trt|condition|env|environment|medium|media|regime|group|temperature|temp"
        + "|concentration|conc|dose|sex|sexual|ploidy|ph|drug|antibiotic|compound|stress|^selection$";

    /// <summary>Time in other units than generations.</summary>
    public const string Time = "(days?|transfers?|passages?|cycles?|rounds?|weeks?|hours?|time ?points?)(?!.* gen)";

    /// <summary>Numbers above this are base pairs, and no centimorgans.</summary>
    public const double FarAlong = 10_000;

    public const string OwnNumber = "(put in your own number)";

    private const string Thousands = "thousands?|k|1000", Kilo = "kbp?s?|k bp?|kilo ?bases?", Mega = "mbp?s?|m bp?|mega ?bases?";

    public static Role Generation { get; } = new(
        "generation", "the generation", Quantity.Any, "^(generations?|gens?)$", "generations?|gens?")
    {
        Never = @"per|max|final|last|fitness|rate|^(generation|gen) ?time|[0-9]+ (k )?gen[a-z]*|gen[a-z]* [0-9]+|pop|pos|dist|position",
        Likely = $"{Time}|^(time|t|tp)$",
        Suits = look => look.Repeats,
        Units =
        [
            new($"transfers or days of 6.64 generations {OwnNumber}", "generations_per_unit=6.64", Time),
            new("thousands of generations", "generations_per_unit=1000", Thousands),
            new("generations", "generations_per_unit=1", $"{Time}|{Thousands}|hundreds|100?"),
        ],
    };

    public static Role Population { get; } = new(
        "population", "the population", Quantity.Label,
        "^(population|pop)(id)?$", "^(lines?|lineage|flask|culture)(id)?$", "^strain$", "^well$", "population|pop|line|lineage",
        "^(replicate|rep)$", "^(sample|clones?|id|name)$")
    {
        Never = "[0-9]+|size|density|count|mean|fitness",
        Likely = "replicate|rep|sample|clone|isolate|id|name|well|strain",
        Suits = look => !look.IsEmpty,
        IsSeveral = true,
    };

    public static Role Chromosome { get; } = new(
        "chr", "the chromosome", Quantity.Label,
        "^(chromosome|chr|chrom|seqnames?|chromosomename|linkagegroup|lg)$", "^(contig|scaffold|seqids?)$", "chromosome|chrom|chr|lg")
    {
        Never = "cm|bp|[km]b|pos|position|start|end|length|size|rate",
        Likely = "group|map|linkage|arm|contig|scaffold",
        Suits = look => look.Repeats,
    };

    public static Role Position { get; } = new(
        "bp", "the physical position", Quantity.Whole,
        "^(position|pos|bp|physicalposition|start|begin|left|from|chromstart|seqlengths?)$",
        $"^({Kilo}|{Mega})$|position|pos|physical|phys|start(ing)?|left|length|size")
    {
        Never = "cm",
        Likely = $"bp|{Kilo}|{Mega}|coord(inate)?|location|loc|site|mid(point)?",
        Suits = look => look.Rises && look.Largest > FarAlong,
        UnitOf = BaseUnit,
        DefaultUnit = 1,
        Units = [new("megabases", "Mb={0}", Largest: 1e3), new("kilobases", "kb={0}", Largest: 1e5), new("base pairs", "bp={0}")],
    };

    /// <summary>Base pairs in the unit that a name states.</summary>
    public static double? BaseUnit(InputColumn name) =>
        name.Has($"(?<!c )({Mega})|cm(per)?mb") ? 1e6
        : name.Has($"{Kilo}|cm(per)?kb") ? 1e3 : name.Has("bp|base(s|pairs)?|nt") ? 1 : null;
}
