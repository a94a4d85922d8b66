using System.Diagnostics;

namespace FitWave.Verification.Docs;

/// <summary>A scratch folder like a reader's: it holds the examples, and <c>fitwave</c> is on the PATH.</summary>
internal sealed class Sandbox : IDisposable
{
    // `dotnet run` of the program runs the build under test. Building, testing and packing from inside a test would
    // recurse or change the checkout, so those commands only have their paths checked; .ci/run runs them for real.
    private const string DotnetStandIn = """
        for word; do
          case $word in
            --) break ;;
            src/* | tests/* | benchmarks/* | *.slnx) [ -e "$CHECKOUT/$word" ] || { echo "The checkout has no $word" >&2; exit 1; } ;;
          esac
        done
        case "$* " in
          run\ *src/FitWave.Cli*\ --\ *) while [ "$1" != -- ]; do shift; done; shift; exec fitwave "$@" ;;
          build\ * | test\ * | pack\ * | publish\ * | format\ * | restore\ * | run\ *benchmarks/* | run\ *tests/*) ;;
          *) echo "This test cannot run 'dotnet $*'. Mark its block: <!-- check: syntax (reason) -->" >&2; exit 1 ;;
        esac
        """;

    private readonly TempFolder root = new();

    public Sandbox()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The manual's commands are for a POSIX shell.");
        string examples = Path.Combine(TestPaths.Root, "examples");
        foreach (string file in Directory.EnumerateFiles(examples, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(Folder, "examples", Path.GetRelativePath(examples, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        Directory.CreateDirectory(root["bin"]);
        AddProgram("fitwave", "exec \"$HOST\" \"$BUILD/fitwave.dll\" \"$@\"");
        AddProgram("dotnet", DotnetStandIn);
    }

    /// <summary>The <c>dotnet</c> of the runtime on which the tests run.</summary>
    public static string Host { get; } = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "..", "..", "..", "dotnet"));

    public string Folder => root["work"];

    /// <summary>A path outside the folder that the commands see.</summary>
    public string Aside(string name) => root[name];

    /// <summary>Runs a program in the folder, and fails the test unless it succeeds.</summary>
    /// <returns>What it printed to standard output.</returns>
    public string Run(string what, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Folder, RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["PATH"] = root["bin"] + Path.PathSeparator + start.Environment["PATH"];
        // A page may append to a start-up file; that must not be the developer's.
        start.Environment["HOME"] = Directory.CreateDirectory(root["home"]).FullName;
        (start.Environment["HOST"], start.Environment["BUILD"], start.Environment["CHECKOUT"]) = (Host, AppContext.BaseDirectory, TestPaths.Root);
        using Process process = Process.Start(start)!;
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{what} hangs.");
        }

        Assert.True(process.ExitCode == 0, $"{what} ended with status {process.ExitCode}:\n{string.Join('\n', errors.Result.Split('\n').TakeLast(15))}");
        return output.Result;
    }

    public void Dispose() => root.Dispose();

    private void AddProgram(string name, string script)
    {
        File.WriteAllText(root["bin/" + name], $"#!/bin/sh\n{script}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(root["bin/" + name], UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }
}
