using MathNet.Numerics.Distributions;

namespace FitWave.TestSupport;

/// <summary>The mean of independent values, and its standard error.</summary>
internal readonly record struct Sample(double Mean, double Error)
{
    public static Sample Of(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double mean = all.Average();
        return new(mean, Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1) / all.Length));
    }

    /// <summary>The ratio of two totals, from independent pairs.</summary>
    public static Sample Ratio(IEnumerable<(double Above, double Below)> pairs)
    {
        (double Above, double Below)[] all = [.. pairs];
        double below = all.Average(pair => pair.Below), ratio = all.Average(pair => pair.Above) / below;
        return new(ratio, Of(all.Select(pair => (pair.Above - (ratio * pair.Below)) / below)).Error);
    }

    /// <summary>Asserts that the mean is within four standard errors of a value, and that the error is small enough for this to say something.</summary>
    public void AssertIs(double expected, double largestRelativeError, string what)
    {
        string report = $"{what}: {this}, expected {Format.Number(expected, 5)}";
        TestContext.Current.TestOutputHelper?.WriteLine(report);
        Assert.True(Error <= largestRelativeError * Math.Abs(expected), $"Too imprecise. {report}");
        Assert.True(Math.Abs(Mean - expected) <= 4 * Error, report);
    }

    public override string ToString() => $"{Format.Number(Mean, 5)} ± {Format.Number(Error, 2)}";
}

internal static class ChiSquare
{
    /// <summary>Pearson's test, at the level 1e-4. Neighbouring cells are pooled until each expects at least five.</summary>
    public static void AssertFits(IReadOnlyList<double> observed, IReadOnlyList<double> probabilities, string what)
    {
        double p = PValue(observed, probabilities);
        Assert.True(p > 1e-4, $"{what} does not fit: p = {Format.Number(p)}");
    }

    public static double PValue(IReadOnlyList<double> observed, IReadOnlyList<double> probabilities)
    {
        double total = observed.Sum();
        List<(double Seen, double Expected)> cells = [(0, 0)];
        foreach ((double seen, double probability) in observed.Zip(probabilities))
        {
            if (cells[^1].Expected >= 5)
                cells.Add((0, 0));
            cells[^1] = (cells[^1].Seen + seen, cells[^1].Expected + (probability * total));
        }

        if (cells is [.., var before, { Expected: < 5 } last])
            cells = [.. cells.SkipLast(2), (before.Seen + last.Seen, before.Expected + last.Expected)];
        Assert.True(cells.Count > 1, "There are too few draws to test anything.");
        return 1 - ChiSquared.CDF(cells.Count - 1, cells.Sum(cell => (cell.Seen - cell.Expected) * (cell.Seen - cell.Expected) / cell.Expected));
    }
}
