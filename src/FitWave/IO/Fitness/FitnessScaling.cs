using System.Runtime.InteropServices;
using FitWave.Models;
using static FitWave.IO.FitnessColumns;

namespace FitWave.IO;

/// <summary>Settles the scale of measured fitness, converts it to log fitness, and asks about values that do not suit the scale.</summary>
internal sealed class FitnessScaling(StatedTable table, bool startIsFree, FitnessScale? supposed = null)
{
    /// <summary>A ratio to the ancestor starts between the first two, and never passes the next. A log fitness has its own bound.</summary>
    private const double LowestStart = 0.7, HighestStart = 1.4, LargestRatio = 20, LargestLog = 3, Half = 0.5, FewBad = 0.05;

    private const string First = "first";

    private static readonly Way Percent = new("they are percentages", Statement.Unit, "fitness=0.01");

    private readonly List<InputColumn> columns = table.Fields(Fitness).ConvertAll(field => field.Column);
    private readonly FitnessScale? stated = supposed ?? StatedScale(table);
    private readonly string? ancestor = table.Source.Last(Statement.Ancestor);

    public static Way[] Scales { get; } =
    [
        new("they are selection coefficients per generation (0 is no change)", Statement.Scale, "log"),
        new("they are relative numbers of offspring per generation (1 is no change)", Statement.Scale, "relative"),
        new("they are growth rates, or ratios of them", Statement.Scale, "growth-ratio"),
        new("they are doubling times", Statement.Scale, "doubling-time"),
    ];

    public InvalidInputException? Unsettled { get; private set; }

    public double NoChange => stated is null or FitnessScale.Log ? 0 : 1;

    /// <summary>The ancestor's value is given as the table writes it.</summary>
    private double Unit => table.UnitOf(Fitness) ?? 1;

    /// <summary>Replaces the values by log fitness, if the scale can be settled. Rows labelled as the ancestor's give their mean.</summary>
    public FitnessScale? Convert(List<FitnessMeasurement> values, double? labelled)
    {
        var (least, most) = (values.Min(value => value.LogFitness), values.Max(value => value.LogFitness));
        string range = $"The values run from {Format.Number(least)} to {Format.Number(most)}";
        bool isNamedLog = columns.TrueForAll(column => column.Has(NamedLog));

        // Values near 1 never settle it: both kinds of ratio are called relative fitness, and they differ by a factor of ln 2.
        if (stated is null && !isNamedLog && !(least is < 0 and > -Half && most < Half))
        {
            Way[] scales = [.. Scales.Select(scale => WithAncestor(scale, values, labelled))];
            table.Open.Add(new($"the scale of the fitness is not settled. {range}", scales, Stops.Fit, "unknown_scale"));
            Unsettled = table.Refuse(table.Open[^1].Problem + ".", scales);
            return null;
        }

        if (stated is null)
            table.Note("guessed_scale", $"By their {(isNamedLog ? "name" : "range")}, the values are log fitness per generation.");
        bool isTainted = NoChange == 1 && least <= 0 ? AskAboutSigns(values, least, range)
            : !table.IsCode(Statement.None) && Placeholders.Ask(table, values, NoChange);
        double earliest = values.Min(value => value.Generation);
        bool hasLater = values.Exists(value => value.Generation > earliest);
        if (ancestor is null && !isTainted && !isNamedLog && Doubt(values) is var (reason, ways))
            table.Ask($"the values do not suit the scale as they are. {range}, {reason}",
                [.. Ancestors(values, labelled), .. ways]);
        double origin = ancestor is null ? NoChange : Ancestor(values.Where(value => hasLater && value.Generation == earliest));
        double factor = stated switch { FitnessScale.GrowthRatio => Math.Log(2), FitnessScale.DoublingTime => -Math.Log(2), _ => 1 };
        double AsLog(double value) => NoChange == 0 ? value - origin : (factor * Math.Log(value / origin)) + 0.0;
        foreach (ref FitnessMeasurement value in CollectionsMarshal.AsSpan(values))
            value = value with { LogFitness = AsLog(value.LogFitness) };
        return stated ?? FitnessScale.Log;
    }

    private static FitnessScale? StatedScale(StatedTable table)
    {
        FitnessScale? scale = FitnessTableOptions.ScaleNamed(table.Source.Last(Statement.Scale), Statement.Scale);
        Field? time = table.Fields(Fitness).Find(one => one.Column.Has(DoublingTime) && !one.Column.Has("fitness"));
        return time is null ? scale : scale is null or FitnessScale.DoublingTime ? FitnessScale.DoublingTime
            : throw table.Refuse($"column {time.Column} seems to hold doubling times, which fall as fitness rises.", [Scales[^1]]);
    }

    /// <summary>Returns whether so many values are not above 0 that the scale is in doubt.</summary>
    private bool AskAboutSigns(List<FitnessMeasurement> values, double least, string range)
    {
        int count = values.Count(value => value.LogFitness <= 0);
        bool areMany = least < 0 && count > FewBad * values.Count;
        Way skip = least == 0 ? Questions.CodeOrValue("0")[0]
            : new("those rows are to be left out", Statement.Where, columns.Select(column => $"{table.Argument(column)}>0"));
        Way[] ways = areMany ? [Scales[0], skip] : [skip, Scales[0]];
        table.Ask($"a ratio must be above 0, which fails for {UserText.Count(count, "value")}. {range}", ways);
        return areMany;
    }

    /// <summary>A scale, and with it the ancestor's value if the table would need that next.</summary>
    private Way WithAncestor(Way scale, List<FitnessMeasurement> values, double? labelled)
    {
        var on = new FitnessScaling(table, startIsFree, FitnessTableOptions.ScaleNamed(scale.Statements[0].Value, Statement.Scale));
        Way[] needed = ancestor is null && on.Doubt(values) is not null ? on.Ancestors(values, labelled) : [];
        return needed.Aggregate(scale, (way, next) => way.And(next));
    }

    private Way[] Ancestors(List<FitnessMeasurement> values, double? labelled)
    {
        double earliest = values.Min(value => value.Generation);
        bool hasLater = values.Exists(value => value.Generation > earliest);
        return NoChange == 0 ? []
            : hasLater ? [new($"the ancestor's value is the mean at generation {Format.Exact(earliest)}", Statement.Ancestor, First)]
            : labelled is double mean ? [new("the ancestor's rows give its value", Statement.Ancestor, Format.Number(mean / Unit, 6))]
            : [new($"the ancestor's value is 0.5 {CommonColumns.OwnNumber}", Statement.Ancestor, "0.5")];
    }

    private double Ancestor(IEnumerable<FitnessMeasurement> first)
    {
        bool isFirst = string.Equals(ancestor, First, StringComparison.OrdinalIgnoreCase);
        double? value = isFirst ? first.Average(one => (double?)one.LogFitness) : ValueSyntax.ReadNumber(ancestor!) * Unit;
        string fault = isFirst && value is null ? "all values are of one generation, so none is the ancestor's. Give its value instead."
            : $"must be 'first' or a number{(NoChange == 0 ? "" : " above 0")}.";
        if (value is null || (NoChange == 1 && value <= 0))
            throw table.Text.File.Error($"{table.Source.NameOf(Statement.Ancestor)} is {UserText.Quote(ancestor!)}, but {fault}");
        table.Note("relative_to_ancestor", $"The values were taken relative to the ancestor's, {Format.Number(value.Value, 6)}"
            + (isFirst ? $", the mean at generation {Format.Exact(first.First().Generation)}." : "."));
        return value.Value;
    }

    /// <summary>Why the values do not suit the scale, if they do not, and what else they may be.</summary>
    private (string Reason, Way[] Ways)? Doubt(List<FitnessMeasurement> values)
    {
        var (least, most) = (values.Min(value => value.LogFitness), values.Max(value => value.LogFitness));
        double earliest = values.Min(value => value.Generation);
        double atStart = values.Where(value => value.Generation == earliest && (NoChange == 0 || value.LogFitness > 0))
            .Average(value => (double?)value.LogFitness) ?? 0;
        const string Large = "which is very large for a fitness per generation";
        Way asTheyAre = new("they are right as they are", Statement.Ancestor, Format.Exact(NoChange / Unit));

        // A log fitness below 0.7 at the end of a long experiment is likelier than such a ratio.
        if (NoChange == 0)
        {
            return least > Half && atStart is >= LowestStart and < 2 ? ("which looks like a ratio", [.. Scales[1..3], asTheyAre])
                : Math.Max(most, -least) > LargestLog ? (Large, [Percent, asTheyAre]) : null;
        }

        // A fit that finds the start for itself takes ratios in any unit. Only what is called a fitness may have risen far.
        bool mayHaveRisen = earliest > 0 && columns.TrueForAll(column => Fitness.Rank(column) > 0);
        return startIsFree && earliest == 0 ? null
            : stated == FitnessScale.DoublingTime ? ("and doubling times need the ancestor's", [])
            : most > LargestRatio ? (Large, [Percent, asTheyAre])
            : atStart < LowestStart || (atStart > HighestStart && !mayHaveRisen) ? ("but a ratio starts near 1", [asTheyAre, Scales[0]])
            : null;
    }
}
