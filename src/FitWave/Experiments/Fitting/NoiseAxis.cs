namespace FitWave.Experiments;

/// <summary>
/// The measurement noise σ as a coordinate of the search: ln(1 + σ²/σ₀²), where σ₀ is about half the noise that the
/// data allow. It has no length when σ is given.
/// </summary>
internal sealed class NoiseAxis
{
    /// <summary>Where a search begins: at about the noise that the data allow.</summary>
    public const double Start = 1.5;

    private readonly double? given;

    public NoiseAxis(Summaries summaries, double? given)
    {
        this.given = given;
        var grid = summaries.Grid;
        UsesRepeats = given is null && grid.RepeatSquares > 0;
        if (given is { } noise)
        {
            (Rough, IsIdentified) = (noise, true);
            return;
        }

        // Each statistic, were it all noise, gives a value of σ.
        List<double> ceilings = [.. summaries.Spreads.Select((spread, j) => Math.Sqrt(summaries.ObservedSpreads[j] / spread.Contrasts.NoiseWeight))];
        if (UsesRepeats)
            ceilings.Add(Math.Sqrt(grid.RepeatSquares / grid.RepeatDegrees));
        if (ceilings.Count == 0)
            throw new InvalidInputException("These data cannot show how noisy a measurement is. Give its standard deviation, in log fitness, with --noise.");

        IsIdentified = UsesRepeats || ceilings.Count > 1 || summaries.Spreads.Any(spread => !spread.BetweenPopulations);
        Rough = Math.Max(ceilings.Min() / 2, 1e-4 * summaries.Scale);
        Length = Math.Log(1 + Math.Pow(4 * Math.Max(ceilings.Max(), Rough) / Rough, 2));
    }

    public double Rough { get; }

    public double Length { get; }

    /// <summary>Whether repeated assays are among the statistics fitted.</summary>
    public bool UsesRepeats { get; }

    /// <summary>False if nothing in the data tells noise from real differences between populations.</summary>
    public bool IsIdentified { get; }

    public double ValueAt(double position) => given ?? Rough * Math.Sqrt(Math.Max(0, Math.Exp(position) - 1));
}
