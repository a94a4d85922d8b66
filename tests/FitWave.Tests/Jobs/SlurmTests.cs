using System.Diagnostics;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Simulation;

namespace FitWave.Tests.Jobs;

/// <summary>What can be checked without Slurm. No test here calls it; <c>.ci/checks/slurm.sh</c> uses a real one.</summary>
public sealed class SlurmTests : SweepBench
{
    [Theory]
    [InlineData("two words")]
    [InlineData("it's \"quoted\" #1")]
    [InlineData("100%j%%")]
    [InlineData("$(touch ran) `touch ran` $HOME; touch ran")]
    [InlineData(@"back\slash {0} *")]
    public void APathReachesTheProgramAsText(string name)
    {
        string program = Program(name + " program", """printf '%s\n' "$@" """);
        DryRun(name, new SlurmOptions(), program);
        Assert.Equal((0, $"sweep\n--out\n{Scratch[name]}\n--shard\n3/4\n--threads\n1\n"), RunScript(name + "/slurm/tasks.sh"));
        Assert.Equal((0, $"merge\n{Scratch[name]}\n"), RunScript(name + "/slurm/merge.sh"));
        Assert.False(File.Exists(Scratch["ran"]));
    }

    [Theory]
    [InlineData("a%j", "#SBATCH --output=@/a%%j/slurm/task-%a.log")]
    [InlineData("a \"b\" #", """#SBATCH --output="@/a \"b\" #/slurm/task-%a.log" """)]
    [InlineData(@"a\%j", """#SBATCH --output="@/a\\\\%j/slurm/tasks.log" """)]
    public void TheLogsPathIsEscapedForSbatch(string name, string line)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Slurm's paths are those of Linux.");
        Assert.Contains(line.TrimEnd().Replace("@", Scratch.Path, StringComparison.Ordinal), DryRun(name, new SlurmOptions(), "fitwave"));
    }

    [Theory]
    [InlineData("USR1", 130, "0", "saved\nrequeue 70_2\n")]
    [InlineData("USR1", 0, "0", "saved\n")]
    [InlineData("USR1", 130, "200", "saved\n")]
    [InlineData("TERM", 130, "0", "saved\n")]
    public void OnlyAnUnfinishedTaskThatRanOutOfTimeIsRequeued(string signal, int status, string restarts, string expected)
    {
        // Under proctrack/cgroup, Slurm sends both signals to the script alone.
        Program("scontrol", "echo \"$@\"");
        DryRun("a", new SlurmOptions(), Program("worker", $"""
            trap 'sleep 0.1; echo saved; exit {status}' TERM
            sleep 0.2; kill -{signal} $PPID
            for i in $(seq 600); do sleep 0.1; done
            """));
        Assert.Equal((status, expected), RunScript("a/slurm/tasks.sh", restarts));
    }

    [Fact]
    public void TheScriptHasTheOptionsAndOnlyTheUnfinishedShards()
    {
        Compute(Grid("seed=1", "r=0..1:4"), "a", 3, 4);
        var options = new SlurmOptions { Partition = "short", Account = "my lab", TimeLimit = "0:30:00", Memory = "2G", CpusPerTask = 4, MaxRunning = 2, SbatchOptions = ["--qos=low"] };
        string[] expected = ["--array=0-1,3%2", "--partition=short", "--account=\"my lab\"", "--time=0:30:00", "--mem=2G", "--cpus-per-task=4", "--qos=low", "--requeue", "--signal=B:USR1@180"];
        Assert.Empty(expected.Select(option => "#SBATCH " + option).Except(DryRun("a", options, "fitwave")));
        Assert.Equal("short", SlurmSweep.LastOptions(Scratch["a"])!.Partition);
    }

    [Fact]
    public void ManyPointsArePackedWithinTheArrayLimit() =>
        Assert.Contains("#SBATCH --array=0-999", DryRun("a", new SlurmOptions { Tasks = 5000 }, "fitwave", Grid("seed=1", "r=0..1:1200")));

    [Theory]
    [InlineData("MaxArraySize            = 1001\nSchedulerParameters     = (null)", 1001)]
    [InlineData("MaxArraySize            = 100001\nSchedulerParameters     = defer,max_array_tasks=50,bf_continue", 50)]
    [InlineData("", 1000)]
    public void ReadsTheArrayLimit(string configuration, int limit) => Assert.Equal(limit, SlurmClient.ArrayLimit(configuration));

    [Theory]
    [InlineData("90", 5400)]
    [InlineData("10:30", 660)]
    [InlineData("4:00:00", 14_400)]
    [InlineData("2-12", 216_000)]
    [InlineData("1-0:30", 88_200)]
    [InlineData("1-01:01:00", 90_060)]
    [InlineData("0", null)]
    public void ReadsTimesAsSlurmDoes(string text, int? seconds) => Assert.Equal(seconds, new SlurmOptions { TimeLimit = text }.TimeLimitSeconds());

    [Fact]
    public void MemoryIsInMegabytesUnlessItHasAUnit()
    {
        Assert.Equal([500L << 20, 8L << 30, null], ((string[])["500", "8G", "0"]).Select(text => new SlurmOptions { Memory = text }.MemoryBytes()));
        Assert.Equal(400L << 20, SlurmAllocation.MemoryBytes(name => name switch { "SLURM_MEM_PER_CPU" => "100", "SLURM_CPUS_ON_NODE" => "4", _ => null }));
        Assert.Null(SlurmAllocation.MemoryBytes(_ => null));
        Assert.Equal(100L << 20, SlurmAllocation.MemoryBytes(name => name switch { "SLURM_MEM_PER_CPU" => "100", "SLURM_MEM_PER_NODE" => "900", _ => null }));
    }

    [Fact]
    public void WithoutSbatchItSaysSo()
    {
        using var process = new CliProcess(["sweep", "-N", "100", "-s", "0.1", "-U", "1e-3", "--vary", "r=0,1", "--slurm", "--out", Scratch["a"]], path: Scratch.Path);
        CommandResult result = process.Wait();
        Assert.Equal(3, result.Status);
        Assert.Contains("sbatch is not on the PATH", result.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Scratch["a"]));
    }

    private string[] DryRun(string folder, SlurmOptions options, string program, Sweep? sweep = null)
    {
        new SlurmSweep([program]) { Slurm = options }.DryRun(sweep ?? Grid("seed=1", "r=0..1:4"), new OutputTarget(Scratch[folder]));
        return File.ReadAllLines(Scratch[folder + "/slurm/tasks.sh"]);
    }

    private string Program(string name, string body)
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Batch scripts need a POSIX shell.");
            return "";
        }

        File.WriteAllText(Scratch[name], $"#!/bin/sh\n{body}\n");
        File.SetUnixFileMode(Scratch[name], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return Scratch[name];
    }

    private (int Status, string Output) RunScript(string script, string restarts = "0")
    {
        var start = new ProcessStartInfo("/bin/sh", [Scratch[script]]) { RedirectStandardOutput = true, WorkingDirectory = Scratch.Path };
        start.Environment.Remove("SLURM_CPUS_PER_TASK");
        (start.Environment["SLURM_ARRAY_JOB_ID"], start.Environment["SLURM_ARRAY_TASK_ID"], start.Environment["SLURM_RESTART_COUNT"]) = ("70", "2", restarts);
        start.Environment["PATH"] = $"{Scratch.Path}:{start.Environment["PATH"]}";
        using Process shell = Process.Start(start)!;
        string output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        return (shell.ExitCode, output);
    }
}
