using System.Globalization;

namespace FitWave.Reports;

/// <summary>A mark at a fraction of the way along an axis; a minor one has no label.</summary>
internal readonly record struct Tick(double Fraction, string? Label);

/// <summary>Chooses round values to mark on an axis, few enough that their labels stay apart.</summary>
internal static class Ticks
{
    /// <summary>A category with a longer name has it cut short.</summary>
    public const int LongestName = 16;

    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    /// <param name="scale">The axis.</param>
    /// <param name="length">Its length on the page.</param>
    /// <param name="extent">The room that a label takes along it.</param>
    public static List<Tick> Choose(Scale scale, double length, Func<string, double> extent)
    {
        foreach (var ticks in Candidates(scale))
        {
            var labelled = ticks.Where(tick => tick.Label is not null).ToList();
            if (labelled.Zip(labelled.Skip(1)).All(pair =>
                (pair.Second.Fraction - pair.First.Fraction) * length >= (extent(pair.First.Label!) + extent(pair.Second.Label!)) / 2))
                return ticks;
        }
        return [];
    }

    // From the most labels to the fewest.
    private static IEnumerable<List<Tick>> Candidates(Scale scale)
    {
        if (scale.Axis.Categories is { } names)
        {
            for (int every = 1; every <= names.Count; every++)
                yield return Shown(scale, names.Select((name, i) => ((double)i, i % every == 0 ? Shorten(name) : null)));
            yield break;
        }
        double span = scale.High - scale.Low;
        if (scale.Axis.Log && span >= 0.75)
        {
            if (span < 1.8)
                yield return Decades(scale, 1, subdivide: true);
            for (int every = 1 + (int)(span / 9); every <= span + 1; every++)
                yield return Decades(scale, every, subdivide: false);
            yield break;
        }
        var (low, high) = scale.Axis.Log ? (Math.Pow(10, scale.Low), Math.Pow(10, scale.High)) : (scale.Low, scale.High);
        for (int most = 7; most >= 1; most--)
            yield return Even(scale, low, high, most);
    }

    private static List<Tick> Even(Scale scale, double low, double high, int most)
    {
        double rough = (high - low) / most, power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = power * RoundSteps.FirstOrDefault(multiple => multiple * power >= rough * (1 - 1e-9), 10);
        double largest = Math.Max(Math.Abs(low), Math.Abs(high)), first = Math.Ceiling(low / step - 1e-9);
        bool plain = largest < 1e6 && largest >= 2e-3;
        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9));
        return Shown(scale, Enumerable.Range(0, most + 1).Select(i => (first + i) * step).Select(
            value => (value, (string?)(value == 0 ? "0" : plain ? Plain(value, $"N{decimals}") : Scientific(value)))));
    }

    private static List<Tick> Decades(Scale scale, int every, bool subdivide)
    {
        bool plain = scale.Low > -4 && scale.High < 4;
        var marks = new List<(double, string?)>();
        for (int power = (int)Math.Floor(scale.Low); power <= scale.High; power++)
        {
            for (int digit = 1; digit <= (scale.High - scale.Low < 9 ? 9 : 1); digit++)
            {
                double value = digit * Math.Pow(10, power);
                bool labelled = digit == 1 ? power % every == 0 : subdivide && digit is 2 or 5;
                if (labelled || every <= 5)
                    marks.Add((value, !labelled ? null : plain ? Plain(value, "#,0.####") : Scientific(value)));
            }
        }
        return Shown(scale, marks);
    }

    private static List<Tick> Shown(Scale scale, IEnumerable<(double Value, string? Label)> marks) =>
        [.. marks.Select(mark => new Tick(scale.Fraction(mark.Value), mark.Label)).Where(tick => tick.Fraction is > -1e-6 and < 1 + 1e-6)];

    private static string Shorten(string name) => name.Length <= LongestName ? name : "…" + name[^(LongestName - 1)..];

    private static string Plain(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');

    private static string Scientific(double value)
    {
        string[] parts = Plain(value, "0.###########e0").Split('e');
        return (parts[0] == "1" ? "" : parts[0] + "×") + "10^{" + parts[1] + "}";
    }
}
