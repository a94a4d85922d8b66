using FitWave.Models;

namespace FitWave.IO;

/// <summary>Settles the scale of measured fitness, converts it to log fitness, and says when the values do not suit the scale.</summary>
internal sealed class FitnessScaling
{
    private readonly List<InputColumn> columns;
    private readonly FitnessScale? stated;

    public FitnessScaling(InputFile file, List<InputColumn> columns, FitnessScale? stated)
    {
        (this.columns, this.stated) = (columns, stated);
        if (columns.Find(InOtherUnits) is { } other)
        {
            throw file.Error($"column {UserText.Quote(other.FullName)} seems to hold percentages or logarithms to base 2 or 10. " +
                "Convert it to one of the scales of --fitness-scale, and name it accordingly.");
        }
    }

    public string Question { get; private set; } = "";

    /// <summary>Refuses a value that cannot be a fitness.</summary>
    public void Check(double value, NumberColumn column, Row row)
    {
        if (value is -9 or -99 or -999 or -9999 or 999 or 9999)
            throw column.Error(row, "looks like a code for a missing value. Write NA instead.");
        if (value <= 0 && stated is FitnessScale.Relative or FitnessScale.GrowthRatio)
            throw column.Error(row, "is not above 0, so it is no ratio. If 0 means no change, give --fitness-scale log; write NA for a missing value.");
    }

    /// <summary>Replaces the values as they were read by log fitness, if the scale can be settled.</summary>
    public FitnessScale? Convert(Span<FitnessMeasurement> measurements, List<string> notes, List<string> warnings)
    {
        double least = double.MaxValue, most = double.MinValue, earliest = double.MaxValue, atStart = 0;
        foreach (var (_, generation, value) in measurements)
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
            if (generation < earliest)
                (earliest, atStart) = (generation, value);
        }

        string range = $"The values run from {Format.Number(least)} to {Format.Number(most)}";
        FitnessScale? scale = stated ?? Guess(least, most, notes);
        if (scale is null)
        {
            Question = "The scale of the fitness values is not settled. Give --fitness-scale log (a selection coefficient per generation; 0 is no change), " +
                $"relative (offspring per generation; 1 is no change) or growth-ratio (a ratio of growth rates; 1 is no change). {range}.";
            warnings.Add(Question);
            return null;
        }

        if (scale == FitnessScale.Log && stated is not null && least > 0.5 && atStart < 2 && !columns.TrueForAll(IsNamedLog))
            warnings.Add($"{range}, which looks like a ratio and not a log fitness. Check --fitness-scale.");
        else if (scale != FitnessScale.Log && most < 0.5)
            warnings.Add($"{range}, which looks like a log fitness and not a ratio. Check --fitness-scale.");
        else if (scale == FitnessScale.Log ? Math.Max(most, -least) > 3 && !columns.TrueForAll(IsNamedLog) : most > 20)
            warnings.Add($"{range}, which is very large for a fitness per generation. Percentages must be divided by 100.");

        double factor = scale == FitnessScale.GrowthRatio ? Math.Log(2) : 1;
        foreach (ref FitnessMeasurement measurement in scale == FitnessScale.Log ? [] : measurements)
            measurement = measurement with { LogFitness = factor * Math.Log(measurement.LogFitness) };
        return scale;
    }

    private static bool InOtherUnits(InputColumn column) =>
        column.FullName.Contains('%', StringComparison.Ordinal) && FitnessNames.Fitness(column) > 0
        || column.Says("percent", "pct") || (column.Says("log") && column.Says("2", "10") && column.Key.Contains("log" + (column.Says("10") ? "10" : "2"), StringComparison.Ordinal));

    private static bool IsNamedLog(InputColumn column) =>
        (column.Says("log", "ln") && !column.Says("phase")) || column.Is("logfitness", "lnfitness", "meanlogfitness", "selectioncoefficient", "lnw", "logw");

    /// <summary>Values near 1 never settle it: both kinds of ratio are called relative fitness, and they differ by a factor of ln 2.</summary>
    private FitnessScale? Guess(double least, double most, List<string> notes)
    {
        string? reason = columns.TrueForAll(IsNamedLog) ? "the column's name says so" : least is < 0 and > -0.5 && most < 0.5 ? "they lie about 0 and some are negative" : null;
        if (reason is null)
            return null;
        notes.Add($"The values were taken for log fitness per generation, since {reason}; --fitness-scale overrides this.");
        return FitnessScale.Log;
    }
}
