using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Tests.Experiments;

public class SummariesTests
{
    private const double Noise = 0.7;

    // Brownian motion with drift: increments between generations are independent, with variance equal to their length.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ExpectationsAreExactWithMissingAndRepeatedMeasurements(bool subtractStart)
    {
        var random = new RandomStream(1);
        var design = new List<FitnessMeasurement>();
        for (int i = 0; i < 5 * 13; i++)
        {
            int assays = i % 13 == 0 ? 1 + random.NextIndex(2) : random.NextIndex(3);
            design.AddRange(Enumerable.Range(0, assays).Select(assay => new FitnessMeasurement("P" + Format.Exact(i / 13), i % 13, assay + i)));
        }

        var grid = new MeasurementGrid(design, subtractStart);
        var summaries = new Summaries(grid);
        double[] mean = [.. grid.Generations.Select(t => 0.1 * t * t)];
        double[][] increments = [.. grid.Generations.Skip(1).Select((t, i) => grid.Generations.Select(u => u >= t ? Math.Sqrt(t - grid.Generations[i]) : 0).ToArray())];
        double Expected(Contrasts contrasts) => increments.Sum(contrasts.Form) + (Noise * Noise * contrasts.NoiseWeight);

        const int Experiments = 4000;
        var experiments = new List<double[]>();
        for (int e = 0; e < Experiments; e++)
            experiments.Add(Draw(grid, mean, ref random));

        foreach (Gain gain in summaries.Gains)
        {
            double expected = FitWave.Simd.Products.Dot(gain.TimeWeights, mean, mean.Length);
            AssertMean(expected, experiments.Select(gain.Of));
            AssertMean(Expected(gain.Parts), experiments.Select(values => Math.Pow(gain.Of(values) - expected, 2)));
        }

        Assert.Equal(4, summaries.Spreads.Length);
        foreach (Spread spread in summaries.Spreads)
            AssertMean(Expected(spread.Contrasts) + (spread.BetweenPopulations ? 0 : spread.Contrasts.Form(mean)), experiments.Select(spread.Contrasts.Squares));
    }

    [Fact]
    public void EndPointsGiveTheirMeanAndTheirSumOfSquares()
    {
        var summaries = new Summaries(new MeasurementGrid([new("a", 50, 1), new("b", 50, 2), new("c", 50, 5), new("c", 50, 7)], false));
        Assert.Equal(3, Assert.Single(summaries.ObservedGains), 12);
        Assert.Equal(14, Assert.Single(summaries.ObservedSpreads), 12);
        Assert.Equal((2, 1), (summaries.Grid.RepeatSquares, summaries.Grid.RepeatDegrees));
    }

    [Fact]
    public void AStartThatIsZeroByDefinitionSaysNothingAboutNoise()
    {
        var grid = new MeasurementGrid([new("a", 0, 0), new("b", 0, 0), new("a", 9, 1), new("a", 9, 3), new("b", 9, 2)], false);
        Assert.Equal((2, 1), (grid.RepeatSquares, grid.RepeatDegrees));
    }

    [Fact]
    public void LongSeriesAreThinnedButKeepTheirLastGeneration()
    {
        var grid = new MeasurementGrid([.. Enumerable.Range(1, 1001).Select(t => new FitnessMeasurement("a", t, t))], false);
        Assert.Equal((201, 1001, 801), (grid.Generations.Distinct().Count(), grid.Generations[^1], grid.GenerationsLeftOut));
    }

    private static double[] Draw(MeasurementGrid grid, double[] mean, ref RandomStream random)
    {
        double[] values = new double[grid.Cells.Length];
        foreach (int[] series in grid.Series)
        {
            double walk = 0, before = 0;
            foreach (int c in series)
            {
                Cell cell = grid.Cells[c];
                walk += Math.Sqrt(grid.Generations[cell.Time] - before) * random.Normal();
                before = grid.Generations[cell.Time];
                values[c] = mean[cell.Time] + walk + (Noise / Math.Sqrt(cell.Assays) * random.Normal());
            }
        }

        return values;
    }

    private static void AssertMean(double expected, IEnumerable<double> sample)
    {
        double[] values = [.. sample];
        (double mean, double variance) = Statistics.Of(values);
        Assert.Equal(expected, mean, 4 * Math.Sqrt(variance / values.Length));
    }
}
