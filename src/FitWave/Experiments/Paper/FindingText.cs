namespace FitWave.Experiments;

/// <summary>The pieces from which findings are worded.</summary>
internal static class FindingText
{
    /// <summary>Judges a claim, unless the points that it needs are missing.</summary>
    public static Finding Judge(string name, string claim, bool hasPoints, Func<(bool? Holds, string Evidence)> judge)
    {
        (bool? holds, string evidence) = hasPoints ? judge() : (null, "Too few of the points that this needs were simulated.");
        return new(name, claim, holds, evidence);
    }

    /// <summary>False if any item fails, or else null if any is undecided.</summary>
    public static bool? Every<T>(IEnumerable<T> items, Func<T, bool?> holds) => items.Aggregate((bool?)true, (all, item) => all & holds(item));

    public static string Show(double value, int digits = 3) => double.IsFinite(value) ? Format.Number(value, digits) : "out of range";

    /// <summary>The items as "a, b and c".</summary>
    public static string List<T>(IEnumerable<T> items, Func<T, object> text) => items.Select(text).ToArray() switch
    {
        [] => "none",
        [var only] => $"{only}",
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };

    /// <summary>The one text that all the items share, or else each item's.</summary>
    public static string Shared<T>(IReadOnlyList<T> items, Func<T, string> text) => List(items.DistinctBy(text).Count() == 1 ? items.Take(1) : items, text);

    public static string Numbers<T>(IEnumerable<T> items, Func<T, double> value, int digits = 3) => List(items, item => Show(value(item), digits));

    public static IEnumerable<(T Before, T After)> Neighbours<T>(IReadOnlyList<T> items) => items.Zip(items.Skip(1));

    /// <summary>The rows, in their order, as one series for each value of a key.</summary>
    public static T[][] Series<T, TKey>(IEnumerable<T> rows, Func<T, TKey> key) => [.. rows.GroupBy(key).Select(same => same.ToArray())];
}
