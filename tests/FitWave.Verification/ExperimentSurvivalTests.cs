using System.Diagnostics;

namespace FitWave.Verification;

/// <summary>Fits and comparisons in real processes, which are killed and held to a limit on memory.</summary>
public sealed class ExperimentSurvivalTests : IDisposable
{
    private const int KilledStatus = 128 + 9;
    private readonly TempFolder temp = new();

    public ExperimentSurvivalTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "These tests use POSIX signals.");

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData("fit @data.csv -N 1e5 -r 0 --fitness-scale log --simulations 300")]
    [InlineData("compare -N 2000 -s 0.03 -U 1e-3 -r 0 --versus r=0.1 --at-generation 200 --simulations 600")]
    public void KillsAtRandomMomentsChangeNoFile(string command)
    {
        File.Copy(Path.Combine(TestPaths.Root, "examples", "measurements.csv"), temp["data.csv"]);
        string[] Continue(string folder) =>
            temp.Words(File.Exists(temp[$"{folder}/job.json"]) ? $"resume @{folder}" : $"{command} --seed 4 --out @{folder}");
        CommandResult RunFor(string folder, TimeSpan time)
        {
            using var process = new CliProcess(Continue(folder));
            return process.KillAfter(time);
        }

        var clock = Stopwatch.StartNew();
        Assert.Equal(0, RunFor("unbroken", Timeout.InfiniteTimeSpan).Status);
        TimeSpan longest = clock.Elapsed;

        // A job that ends before the last kill is checked, and another takes the rest, with less time between its kills.
        var random = new Random(3);
        int kills = 0, withPoints = 0, jobs = 0;
        while (kills < 10 || withPoints < 3 || Directory.Exists(temp[$"killed{Format.Exact(jobs)}"]))
        {
            string folder = $"killed{Format.Exact(jobs)}";
            CommandResult result = RunFor(folder, kills < 10 || withPoints < 3 ? longest * random.NextDouble() : Timeout.InfiniteTimeSpan);
            if (result.Status == KilledStatus)
            {
                longest *= 1.1;
                kills++;
                withPoints += Directory.Exists(temp[$"{folder}/points"]) ? 1 : 0;
                continue;
            }

            Assert.True(result.Status == 0, result.Error);
            Assert.Equal(Files("unbroken"), Files(folder));
            longest /= 2;
            jobs++;
            Assert.InRange(jobs, 1, 40);
        }

        TestContext.Current.TestOutputHelper!.WriteLine(FormattableString.Invariant($"{kills} kills over {jobs} jobs; {withPoints} left stored points."));
    }

    [Fact]
    [Trait("Share", "Quick")]
    public void FiftyThousandSimulationsStayWithinTheLimit()
    {
        const string Command = "compare -N 100 -s 0.05 -U 1e-4 -r 0 --versus N=200 --at-generation 100 --simulations 5e4 --seed 1";
        using var process = new CliProcess(temp.Words($"{Command} --max-memory 100M --out @plan"));
        long peak = process.WaitForPeakMemory();
        Assert.Equal(0, process.Wait().Status);
        Assert.InRange(peak, 1, 100 << 20);
    }

    // A PDF holds the time at which it was made.
    private string[] Files(string folder) =>
    [
        .. Directory.GetFiles(temp[folder]).Order(StringComparer.Ordinal)
            .Select(file => Path.GetFileName(file) + (file.EndsWith(".pdf", StringComparison.Ordinal) ? "" : Convert.ToBase64String(File.ReadAllBytes(file)))),
    ];
}
