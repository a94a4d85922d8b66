using System.Diagnostics;

namespace FitWave.TestSupport;

/// <summary>Runs <c>fitwave</c> as a process of its own, for tests that signal it or limit it.</summary>
internal sealed class CliProcess : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output, error;

    /// <param name="args">The command line.</param>
    /// <param name="path">The PATH that it sees, if not the test's.</param>
    /// <param name="fileBlocks">The largest file that it may write, in blocks of 512 bytes. To the program that is a full disk.</param>
    /// <param name="setUp">Shell commands that set its limits, variables or streams.</param>
    public CliProcess(IEnumerable<string> args, string? path = null, int? fileBlocks = null, string setUp = "")
    {
        string program = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "fitwave.exe" : "fitwave");
        string limit = fileBlocks is null ? "" : FormattableString.Invariant($"ulimit -f {fileBlocks}\n");
        ProcessStartInfo start = (limit + setUp).Length == 0
            ? new(program, args)
            : new("/bin/sh", ["-c", $"{limit}{setUp}\nexec \"$0\" \"$@\"", program, .. args]);
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        start.Environment["PATH"] = path ?? start.Environment["PATH"];

        // The runtime maps its code through a large file, which the limit would refuse.
        if (fileBlocks is not null)
            start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        process = Process.Start(start)!;
        (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    /// <summary>Waits for the end.</summary>
    public CommandResult Wait()
    {
        process.WaitForExit();
        return new CommandResult(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Sends SIGKILL if it has not ended within the time, and waits for the end.</summary>
    public CommandResult KillAfter(TimeSpan time)
    {
        if (!process.WaitForExit(time))
            process.Kill();
        return Wait();
    }

    /// <summary>Waits for the end, and gives the most memory that the process was seen to have held.</summary>
    public long WaitForPeakMemory()
    {
        long peak = 0;
        try
        {
            for (; !process.WaitForExit(20); process.Refresh())
                peak = Math.Max(peak, process.PeakWorkingSet64);
        }
        catch (Exception failure) when (failure is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It ended between the wait and the reading.
        }

        return peak;
    }

    /// <summary>Sends a signal, such as TERM.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("/bin/sh", ["-c", FormattableString.Invariant($"kill -{name} {process.Id}")]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
