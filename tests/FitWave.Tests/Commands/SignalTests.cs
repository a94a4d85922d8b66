using System.Diagnostics;
using System.Globalization;

namespace FitWave.Tests.Commands;

/// <summary>The program as a process of its own, stopped by real signals.</summary>
public sealed class SignalTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public void AJobSurvivesBeingKilledAndThenTerminated()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals to send.");
        string[] job = "simulate -N 1e9 -U 1e-5 -s 0.02 -r 0 --burn-in 0 --generations 4e5 --seed 1 --json".Split(' ');

        using (Process killed = Start([.. job, "--out", temp.Path, "--checkpoint-interval", "0.02"]))
        {
            WaitForCheckpointAfter("", killed);
            Assert.Contains("another fitwave process", TestCli.Run("resume", temp.Path).Error);
            killed.Kill();
            killed.WaitForExit();
        }

        string last = NewestCheckpoint();
        using (Process terminated = Start(["resume", temp.Path]))
        {
            WaitForCheckpointAfter(last, terminated);
            Process.Start("sh", ["-c", "kill -TERM \"$0\"", terminated.Id.ToString(CultureInfo.InvariantCulture)]).WaitForExit();
            Assert.Contains($"Continue with: fitwave resume {temp.Path}", terminated.StandardError.ReadToEnd());
            terminated.WaitForExit();
            Assert.Equal(130, terminated.ExitCode);
        }

        CommandResult resumed = TestCli.Run("resume", temp.Path, "--json", "--checkpoint-interval", "60");
        Assert.Equal(TestResults.Text(TestCli.Run(job).Json), TestResults.Text(resumed.Json));
    }

    private static Process Start(string[] args) => Process.Start(
        new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, "fitwave.dll"), .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    private string NewestCheckpoint() =>
        (Directory.Exists(temp["checkpoints"]) ? Directory.GetFiles(temp["checkpoints"], "*.checkpoint") : []).Max(StringComparer.Ordinal) ?? "";

    private void WaitForCheckpointAfter(string last, Process process)
    {
        while (NewestCheckpoint() == last)
            Assert.False(process.WaitForExit(2), "The job ended before its next checkpoint.");
    }
}
