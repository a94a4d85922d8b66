using System.Diagnostics;

namespace FitWave.Verification;

/// <summary>Sweeps in real processes, which are killed, signalled and starved of disk.</summary>
[Trait("Share", "Quick")]
public sealed class SweepSurvivalTests : IDisposable
{
    private const int KilledStatus = 128 + 9;

    private static readonly string[] Sweep =
    [
        "sweep", "-s", "0.03", "-U", "2e-3", "--vary", "r=0,0.01..1:4:log", "N=200,1000", "time=discrete,continuous", "sex_every=1,2",
        "--burn-in", "100", "--generations", "500", "--replicates", "2", "--seed", "11",
    ];

    private readonly TempFolder scratch = new();

    public SweepSurvivalTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "These tests use POSIX signals and limits.");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TwentyKillsChangeNothing()
    {
        var clock = Stopwatch.StartNew();
        string expected = Finish("unbroken");
        TimeSpan whole = clock.Elapsed;

        // A sweep that ends before its twentieth kill is checked, and another takes the rest.
        var random = new Random(2);
        (int kills, int withCheckpoint, int sweeps) = (0, 0, 0);
        while (kills < 20 || withCheckpoint == 0)
        {
            string folder = FormattableString.Invariant($"killed{sweeps}");
            using var process = new CliProcess([.. Continue(folder), "--threads", Format.Exact(random.Next(1, 4)), "--checkpoint-interval", "0.02"]);
            CommandResult result = process.KillAfter(whole * random.NextDouble() / 2.5);
            if (result.Status == KilledStatus)
            {
                kills++;
                withCheckpoint += HasCheckpoint(folder) ? 1 : 0;
                continue;
            }

            Assert.True(result.Status == 0, result.Error);
            Assert.Equal(expected, Table(folder));
            Assert.InRange(++sweeps, 1, 40);
        }

        Assert.Equal(expected, Finish(FormattableString.Invariant($"killed{sweeps}")));
        TestContext.Current.TestOutputHelper!.WriteLine(FormattableString.Invariant($"{kills} kills over {sweeps + 1} sweeps; {withCheckpoint} left a point half done."));
    }

    [Fact]
    public void AFullDiskAndThenSigtermLoseNothing()
    {
        // Too small for the stored points.
        using (var process = new CliProcess(Continue("a"), fileBlocks: 8))
            AssertDiskFull(process.Wait(), ".points");
        int stored = (int)TestCli.Run("status", scratch["a"], "--json").Json["completed"]!;
        Assert.InRange(stored, 1, 29);

        using (var process = new CliProcess([.. Continue("a"), "--checkpoint-interval", "0.005", "--threads", "1"]))
        {
            Assert.True(SpinWait.SpinUntil(() => Directory.GetFiles(scratch["a/points"]).Length > 1, TimeSpan.FromMinutes(2)));
            process.Signal("TERM");
            CommandResult result = process.Wait();
            Assert.Equal(130, result.Status);
            Assert.Contains("fitwave resume", result.Error, StringComparison.Ordinal);
        }

        string table = Finish("a");
        Assert.Equal(Finish("unbroken"), table);

        // Too small for the table: the earlier one stays.
        using (var process = new CliProcess(Continue("a"), fileBlocks: 8))
            AssertDiskFull(process.Wait(), "results.csv");
        Assert.Equal(table, Table("a"));
    }

    [Theory]
    [InlineData("N=1e5..5e5:5,1e6,1e7", 40, 250)]
    [InlineData("N=2e4..1e5:5,2e5,3e5", 60, 120)]
    public void LargePointsInTurnStayWithinTheMemoryLimit(string sizes, int generations, int megabytes)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The peak is read from /proc.");
        string flags = $"-s 0.02 -U 8e-3 -r 0.5 --vary {sizes} --burn-in 0 --generations {generations} --seed 1 --max-memory {megabytes}M";
        using var process = new CliProcess(["sweep", .. flags.Split(' '), "--out", scratch["a"], "--json"]);
        Assert.InRange(process.WaitForPeakMemory(), megabytes << 19, megabytes << 20);
        Assert.InRange((int)process.Wait().Json["completed"]!, 2, 6);
    }

    private static void AssertDiskFull(CommandResult result, string file)
    {
        Assert.Contains($"{file}': File too large", result.Error, StringComparison.Ordinal);
        Assert.Equal(3, result.Status);
    }

    // A kill can come before there is anything to resume.
    private string[] Continue(string folder) => File.Exists(scratch[folder + "/job.json"]) ? ["resume", scratch[folder]] : [.. Sweep, "--out", scratch[folder]];

    private bool HasCheckpoint(string folder) => Directory.Exists(scratch[folder]) && Directory.EnumerateFiles(scratch[folder], "*.checkpoint", SearchOption.AllDirectories).Any();

    private string Table(string folder) => File.ReadAllText(scratch[folder + "/results.csv"]);

    // Ten of the points fail, since continuous time has no sex_every.
    private string Finish(string folder)
    {
        using var process = new CliProcess([.. Continue(folder), "--json"]);
        Assert.Equal(30, (int)process.Wait().Json["completed"]!);
        return Table(folder);
    }
}
