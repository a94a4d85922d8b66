using System.Runtime.InteropServices;
using FitWave.Models;

namespace FitWave.IO;

/// <summary>Settles the scale of measured fitness, converts it to log fitness, and refuses values that do not suit the scale.</summary>
internal sealed class FitnessScaling
{
    private const string First = "first";

    /// <summary>A ratio to the ancestor starts between these, and never passes the last. A log fitness stays within its own.</summary>
    private const double LowestStart = 0.7, HighestStart = 1.4, LargestRatio = 20, LargestLog = 3, Half = 0.5;

    private static readonly Way[] Scales =
    [
        new("If they are selection coefficients per generation (0 is no change)", Statement.Scale, "log"),
        new("If they are relative numbers of offspring per generation (1 is no change)", Statement.Scale, "relative"),
        new("If they are growth rates, or ratios of them", Statement.Scale, "growth-ratio"),
        new("If they are doubling times", Statement.Scale, "doubling-time"),
    ];

    private readonly StatedTable table;
    private readonly FitnessScale? stated;
    private readonly string? ancestor;
    private readonly bool startIsFree, isNamedLog;

    public FitnessScaling(StatedTable table, bool startIsFree)
    {
        (this.table, this.startIsFree) = (table, startIsFree);
        List<InputColumn> columns = [.. table.Fields(FitnessColumns.Fitness).Select(field => field.Column)];
        InputColumn? time = columns.Find(column => column.Has(FitnessColumns.DoublingTime) && !column.Has("fitness"));
        stated = FitnessTableOptions.ScaleNamed(table.Source.Last(Statement.Scale), Statement.Scale)
            ?? (time is null ? null : FitnessScale.DoublingTime);
        ancestor = table.Source.Last(Statement.Ancestor);
        isNamedLog = columns.TrueForAll(column => column.Has(FitnessColumns.NamedLog));
        if (time is not null && stated != FitnessScale.DoublingTime)
            throw table.Refuse($"column {time} seems to hold doubling times, which fall as fitness rises.", [Scales[^1]]);
    }

    /// <summary>Why the values cannot be used, if their scale is not settled.</summary>
    public InvalidInputException? Unsettled { get; private set; }

    public double NoChange => stated is null or FitnessScale.Log ? 0 : 1;

    /// <summary>Replaces the values as they were read by log fitness, if the scale can be settled.</summary>
    public FitnessScale? Convert(List<FitnessMeasurement> values)
    {
        var (least, most) = (values.Min(value => value.LogFitness), values.Max(value => value.LogFitness));
        string range = $"The values run from {Format.Number(least)} to {Format.Number(most)}";

        // Values near 1 never settle it: both kinds of ratio are called relative fitness, and they differ by a factor of ln 2.
        if (stated is null && !isNamedLog && !(least is < 0 and > -Half && most < Half))
        {
            string problem = $"the scale of the fitness values is not settled. {range}.";
            table.Warn("unknown_scale", problem, Scales);
            Unsettled = table.Refuse(problem, Scales);
            return null;
        }

        FitnessScale scale = stated ?? FitnessScale.Log;
        if (stated is null)
            table.Notices.Note("guessed_scale", $"By their {(isNamedLog ? "name" : "range")}, the values were taken for log fitness per generation.");
        if (scale != FitnessScale.Log && least <= 0)
        {
            Way[] asCode = least == 0 ? [Refusals.CodeOrValue("0")[0]] : [];
            string count = UserText.Count(values.Count(value => value.LogFitness <= 0), "value");
            throw table.Refuse($"a ratio must be above 0, which fails for {count}. {range}.", [.. asCode, Scales[0]]);
        }

        if (!table.IsCode(Statement.None))
            Placeholders.Refuse(table, values, NoChange);
        double earliest = values.Min(value => value.Generation);
        double atStart = values.Where(value => value.Generation == earliest).Average(value => value.LogFitness);
        bool hasLater = values.Exists(value => value.Generation > earliest);
        if (ancestor is null && Doubt(scale, least, most, earliest, atStart) is var (reason, ways))
        {
            Way fromFirst = new($"If the ancestor's value is the mean at generation {Format.Exact(earliest)}", Statement.Ancestor, First);
            Way given = scale == FitnessScale.DoublingTime || most > LargestRatio && scale != FitnessScale.Log
                ? new($"If the ancestor's value is {Format.Number(atStart)} (put in your own number)", Statement.Ancestor, Format.Number(atStart))
                : new("If they are right as they are", Statement.Ancestor, Format.Exact(NoChange));
            Way[] first = hasLater && scale != FitnessScale.Log ? [fromFirst] : [];
            throw table.Refuse($"the values do not suit the scale as they are. {range}, {reason}.", [.. first, .. ways, given]);
        }

        double origin = ancestor is null ? NoChange : Ancestor(hasLater ? atStart : null, earliest);
        double factor = scale switch { FitnessScale.GrowthRatio => Math.Log(2), FitnessScale.DoublingTime => -Math.Log(2), _ => 1 };
        foreach (ref FitnessMeasurement value in CollectionsMarshal.AsSpan(values))
            value = value with { LogFitness = scale == FitnessScale.Log ? value.LogFitness - origin : (factor * Math.Log(value.LogFitness / origin)) + 0.0 };
        return scale;
    }

    private double Ancestor(double? atStart, double earliest)
    {
        string name = table.Source.NameOf(Statement.Ancestor);
        bool isFirst = string.Equals(ancestor, First, StringComparison.OrdinalIgnoreCase);
        double value = (isFirst ? atStart : ValueSyntax.ReadNumber(ancestor!)) ?? double.NaN;
        if (isFirst && atStart is null)
            throw table.Text.File.Error($"{name} is first, but all values are of one generation, so none is the ancestor's. Give its value instead.");
        if (!double.IsFinite(value) || (NoChange == 1 && value <= 0))
            throw table.Text.File.Error($"{name} is {UserText.Quote(ancestor!)}, but must be 'first' or a number{(NoChange == 0 ? "" : " above 0")}.");
        table.Notices.Note("relative_to_ancestor", $"The values were taken relative to the ancestor's, {Format.Number(value, 6)}"
            + (isFirst ? $", the mean at generation {Format.Exact(earliest)}." : "."));
        return value;
    }

    /// <summary>Why the values do not suit the scale, if they do not.</summary>
    private (string Reason, Way[] Ways)? Doubt(FitnessScale scale, double least, double most, double earliest, double atStart)
    {
        Way percent = new("If they are percentages", Statement.Unit, "fitness=0.01");
        const string Large = "which is very large for a fitness per generation";

        // A log fitness below 0.7 at the end of a long experiment is likelier than such a ratio.
        if (scale == FitnessScale.Log)
        {
            return isNamedLog ? null
                : least > Half && atStart is >= LowestStart and < 2 ? ("which looks like a ratio", Scales[1..3])
                : Math.Max(most, -least) > LargestLog ? (Large, [percent]) : null;
        }

        // A fit that finds the start for itself takes ratios in any unit.
        return startIsFree && earliest == 0 ? null
            : scale == FitnessScale.DoublingTime ? ("and doubling times need the ancestor's", [])
            : most > LargestRatio ? (Large, [percent])
            : most < Half || (earliest == 0 && atStart is < LowestStart or > HighestStart) ? ("but a ratio starts near 1", [Scales[0]]) : null;
    }
}
