using FitWave.Experiments;
using FitWave.Models;

namespace FitWave.Reports;

/// <summary>A varied setting, or the treatment if there is none, and how its values are laid along the axis of a plot.</summary>
internal sealed class PlottedAxis
{
    private const int MostCategories = 12, LabelDigits = 3, MostDigits = 17;
    private readonly IReadOnlyList<object> values;
    private readonly double[]? numbers;
    private readonly bool isLog, isCategories;

    public PlottedAxis(Setting? setting, IReadOnlyList<object> values)
    {
        (Setting, this.values) = (setting, values);
        if (values.All(value => NumberOf(value) is not null))
            numbers = [.. values.Select(value => NumberOf(value)!.Value)];
        isLog = numbers is not null && SuitsLog([.. numbers.Where(number => number > 0).Order()]);

        // A log axis has no place for 0, and r = 0 beside 0.001, 0.01 and 0.1 is the commonest of grids.
        bool hasZero = isLog && numbers!.Contains(0);

        // Two values set no scale, and a linear one would mark values such as dilution = 0.
        isCategories = numbers is null || Count <= 2 || (hasZero && Count <= MostCategories);
        HidesZero = hasZero && !isCategories;
    }

    public Setting? Setting { get; }

    public string Key => Setting?.Key ?? SweepAxis.TreatmentKey;

    public int Count => values.Count;

    public bool IsNumber => numbers is not null;

    public bool HidesZero { get; }

    /// <summary>The paper's symbol where there is one, else the key.</summary>
    public string Symbol => Setting == Settings.BeneficialRate ? "U_{b}" : Setting?.Letter ?? Words;

    private string Words => Key.Replace('_', ' ');

    private string Title => char.ToUpperInvariant(Words[0]) + Words[1..] + (Setting?.Letter is null ? "" : ", " + Symbol);

    /// <summary>The places of at most this many values, in rising order.</summary>
    /// <param name="most">The most to choose.</param>
    /// <param name="onAxis">Whether they are to lie <see cref="Along"/> an axis, rather than be named in a legend or beside cells.</param>
    public int[] Choose(int most, bool onAxis)
    {
        int[] rising = [.. Enumerable.Range(0, Count).Where(place => !(onAxis && HidesZero) || numbers![place] > 0).OrderBy(place => numbers?[place] ?? place)];
        return Plot.Thinned(rising, onAxis && isCategories ? Math.Min(most, MostCategories) : most);
    }

    public double[] Positions(int[] places) => [.. places.Select((place, i) => isCategories ? i : numbers![place])];

    public Axis Along(int[] places) => new(Title)
    {
        Log = isLog && !isCategories,
        Categories = isCategories ? [.. places.Select(Text)] : null,
        NeedsEveryName = Setting is null,
    };

    /// <summary>An axis with a cell for each value. A scale would run on past the ends, to values such as r = −0.5.</summary>
    public Axis OfCells(int[] places) => new(Title) { Categories = [.. places.Select(Text)], NeedsEveryName = Setting is null };

    /// <summary>Such as "r = 0.1".</summary>
    public string Label(int place) => Setting is null ? Text(place) : $"{Symbol} = {Text(place)}";

    private static double? NumberOf(object value) => value switch
    {
        double number => number,
        long whole => whole,
        IReadOnlyList<double> and [double only] => only,
        _ => null,
    };

    // Whichever scale leaves the smaller widest gap.
    private static bool SuitsLog(double[] rising) => rising.Length > 2 && rising[^1] >= 8 * rising[0]
        && rising.Zip(rising.Skip(1), (a, b) => Math.Log(b / a)).Max() / Math.Log(rising[^1] / rising[0])
            < rising.Zip(rising.Skip(1), (a, b) => b - a).Max() / (rising[^1] - rising[0]);

    private static string Brief(Change change) => Format.Exact(change.At) + ":" + string.Join(',', change.Values.Given.Select(setting =>
        $"{setting.Letter ?? setting.Key}="
        + (NumberOf(change.Values[setting]!) is double number ? Format.Exact(number) : change.Values[setting])));

    private string Name(object value) => value switch
    {
        FileValue { Source: string file } => Path.GetFileName(file),
        IReadOnlyList<Change> { Count: > 0 } changes => string.Join(' ', changes.Select(Brief)),
        SweptTreatment treatment => treatment.Name,
        _ => string.Join(' ', Setting!.Write(value)),
    };

    // Rounded, but never so far that two values look the same. A whole number such as 1024 is no shorter for being rounded.
    private string Text(int place)
    {
        if (numbers is null)
            return Name(values[place]);
        int digits = LabelDigits;
        double value = numbers[place];
        double below = numbers.Where(other => other < value).DefaultIfEmpty(double.NaN).Max();
        double above = numbers.Where(other => other > value).DefaultIfEmpty(double.NaN).Min();
        while (digits < MostDigits && (Look(below) == Look(value) || Look(above) == Look(value)))
            digits++;
        return Format.Exact(value).Length <= Look(value).Length ? Format.Exact(value) : Look(value);

        string Look(double number) => Format.Number(number, digits);
    }
}
