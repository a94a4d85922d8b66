using static FitWave.IO.CommonColumns;

namespace FitWave.IO;

/// <summary>The columns of a table of fitness.</summary>
internal static class FitnessColumns
{
    public const string DoublingTime = "(doubling|generation) ?times?";
    public const string NamedLog = "(log|ln)(?! phase)|(mean)?(log|ln)(fitness|w)|selectioncoefficient";

    /// <summary>Where a population comes from. Populations are often numbered afresh within each.</summary>
    public const string Origin = "(parent(al)?|ancestral)strain|parent|founder|ancestor|progenitor|background|cross";

    /// <summary>Words that make a column of a wide table something else than a population.</summary>
    public const string Measure = $"{Spread}|{Summary}|{Time}|time|date|^[ntx]$|index|unnamed|size"
        + "|density|cfu|od|ph|temp|temperature|dilution|volume|rate|growth|yield|number|freq|frequency|mutations|value|ratio|position|pos"
        + "|anc|ancestor";

    private const string Percent = "percent|pct", Log2 = "log ?2", Log10 = "log ?10";

    public static Role Fitness { get; } = new(
        "fitness", "the fitness", Quantity.Small,
        "^(mean|rel|relative|log|ln|meanlog)?fitness$|^selectioncoefficient$", "fitness", "^(w|s|lnw|logw)$", $"^{DoublingTime}$")
    {
        Never = $"{Spread}|ancestor|ancestral|initial|reference|ref|predicted|theory",
        Likely = "fit|w|s|selection|growth|rate|gain|doubling|mean|value|relative|umax|mu",
        Suits = look => look.IsFractional,
        IsDefining = true,
        IsSeveral = true,
        Units =
        [
            new("percentages", "unit=fitness=0.01", Percent),
            new("logarithms to base 2", "unit=fitness=0.693147", Log2),
            new("logarithms to base 10", "unit=fitness=2.302585", Log10),
            new("plain values", "unit=fitness=1", $"{Percent}|{Log2}|{Log10}"),
        ],
    };

    public static TableKind Kind { get; } = new("fitness", "a table of fitness", Generation, Fitness, Population)
    {
        Keys = [Statement.Scale, Statement.Ancestor, Statement.AtGeneration, Statement.GenerationsPerUnit],
        Implied = [new(0, "population"), new(1, "generation")],
    };
}
