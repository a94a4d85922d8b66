using FitWave.Experiments;
using FitWave.Models;

namespace FitWave.Tests.Experiments;

public sealed class SweepTests
{
    private const string Base = "N=1000 s=0.05 r=0.5 U=1e-3 generations=100 seed=7";

    [Theory]
    [InlineData("r=0..1:11", "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1")]
    [InlineData("outcrossing_rate=0.1..0.7:4", "0.1 0.3 0.5 0.7")]
    [InlineData("outcrossing-rate = 0, 1e-3..1:4:log", "0 0.001 0.01 0.1 1")]
    [InlineData("s=0.064..0.001:4:log", "0.064 0.016 0.004 0.001")]
    [InlineData("r=0.1,0.10,1e-1,0", "0.1 0")]
    [InlineData("N=1e2..1e15:3:log", "100 316227766 1000000000000000")]
    [InlineData("N=2..4:9", "2 3 4")]
    [InlineData("seed=9223372036854775805..9223372036854775807:3", "9223372036854775805 9223372036854775806 9223372036854775807")]
    [InlineData("recombination=Free,minimal", "free minimal")]
    [InlineData("morgans=1..2:3", "1 1.5 2")]
    public void ReadsValues(string text, string expected)
    {
        var axis = SweepAxis.Parse(text);
        Assert.Equal(expected, string.Join(' ', axis.Values.SelectMany(axis.Setting!.Write)));
    }

    [Theory]
    [InlineData("r", "KEY=VALUES")]
    [InlineData("rate=1", "no setting 'rate'")]
    [InlineData("r=", "empty")]
    [InlineData("r=0.1,,0.2", "empty")]
    [InlineData("r=0,5", "is 5")]
    [InlineData("r=0,01", "comma inside a number")]
    [InlineData("neutral_rate=1,000", "comma inside a number")]
    [InlineData("r=0..2:5", "is 2")]
    [InlineData("r=0..1", "a..b:n")]
    [InlineData("r=0:1:5", "a..b:n")]
    [InlineData("r=0...1:5", "a..b:n")]
    [InlineData("r=0..1:0.1", "not the step")]
    [InlineData("r=0..1:1", "not the step")]
    [InlineData("r=0..1:5:log", "above 0")]
    [InlineData("r=NaN", "NaN")]
    [InlineData("time=1..2:2", "not a number")]
    [InlineData("threads=1,2", "cannot be varied")]
    public void RefusesValues(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => SweepAxis.Parse(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void SeedIsTheDocumentedHashOfTheSettings()
    {
        // The first 48 bits of SHA-256 of "seed\nbeneficial_rate=0.001\ngenerations=100\n...", worked out with Python's hashlib.
        Assert.Equal(148213270031665, Grid(Base, "r=0.1").ModelAt(0).Seed);
    }

    [Theory]
    [InlineData(Base, 3, "r=0.4..0:5")]
    [InlineData(Base, 1, "r=0.01..1:3:log")]
    [InlineData(Base + " r=0.1", 1, "N=500,1e3")]
    [InlineData(Base, 3, "seed=6,7", "r=0,0.1")]
    [InlineData(Base + " time=discrete recombination=free neutral_rate=0 threads=3 max_memory=1G sample_size=5", 0, "r=0.10")]
    public void APointIsTheSameInEveryGrid(string settings, int index, params string[] axes)
    {
        Sweep alone = Grid(Base, "r=0.1"), other = Grid(settings, axes);
        Assert.Equal(alone.KeyAt(0), other.KeyAt(index));
        Assert.Equal(alone.ModelAt(0).Seed, other.ModelAt(index).Seed);
        Assert.Equal(alone.ModelAt(0).Values.Given, other.ModelAt(index).Values.Given);
    }

    [Fact]
    public void PointsHaveSeedsOfTheirOwnButMoreReplicatesKeepIt()
    {
        Sweep grid = Grid(Base, "r=0..1:20", "seed=1..20:20", "replicates=1,2");
        Assert.Equal(800, Enumerable.Range(0, 800).Select(grid.KeyAt).Distinct().Count());
        Assert.Equal(400, Enumerable.Range(0, 800).Select(grid.SeedAt).Distinct().Count());
        Assert.Equal(grid.SeedAt(0), grid.SeedAt(1));
    }

    [Fact]
    public void AMapCountsByItsContents()
    {
        static PointKey Key(double morgans, string file) => new Sweep(
            TestModels.Parse(Base).Values, [SweepAxis.Of(Settings.GeneticMap, new GeneticMap([new Chromosome("1", morgans)], file))]).KeyAt(0);
        Assert.Equal(Key(1, "a.map"), Key(1, "elsewhere/b.map"));
        Assert.NotEqual(Key(1, "a.map"), Key(2, "a.map"));
    }

    [Theory]
    [InlineData("r=0..1:1000001")]
    [InlineData("r=0..1:1e18")]
    [InlineData("r=0..1:1e6", "s=0.1..1:1e6", "U=0..1:1e6", "N=2..1e9:1e6")]
    public void AGridAboveTheLimitIsRefusedWithoutBeingBuilt(params string[] axes)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("at most 1,000,000", Assert.Throws<InvalidInputException>(() => Grid(Base, axes)).Message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Fact]
    public void AGridAtTheLimitIsAccepted() => Assert.Equal(Sweep.MaxPoints, Grid(Base, "r=0..1:1000", "U=0..1:1000").Count);

    [Fact]
    public void AGridNeedsOneValidPoint()
    {
        Assert.Contains("effect_shape", Assert.Throws<InvalidInputException>(() => Grid(Base, "effects=gamma")).Message, StringComparison.Ordinal);
        Assert.Equal(2, Grid(Base, "effects=gamma,fixed").Count);
    }

    [Fact]
    public void CostliestPointsComeFirstAndShardsShareThemEvenly()
    {
        Assert.Equal([1, 2, 0], Grid(Base, "generations=1e3,1e7,1e5").Planned().Order());
        Assert.Equal([0, 1, 2, 2, 1, 0, 0], Enumerable.Range(0, 7).Select(rank => Shard.Owning(rank, 3)));
    }

    private static Sweep Grid(string settings, params string[] axes) => new(TestModels.Parse(settings).Values, axes.Select(axis => SweepAxis.Parse(axis)));
}
