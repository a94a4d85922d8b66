using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace FitWave.Jobs;

/// <summary>A job, or one task of an array, that has not yet left the queue.</summary>
/// <param name="Id">The job's number; for a task, its array's.</param>
/// <param name="Task">The index in the array, or null for a plain job.</param>
/// <param name="State">Slurm's word for it, such as PENDING or RUNNING.</param>
/// <param name="Reason">Why it waits, or "None".</param>
internal sealed record QueuedJob(string Id, int? Task, string State, string Reason)
{
    public bool IsWaiting => State == "PENDING";

    /// <summary>Whether it has been cancelled or has ended, and Slurm is clearing up after it.</summary>
    public bool IsEnding => State == "COMPLETING";
}

/// <summary>Calls Slurm's commands. No shell is involved, and nothing needs the accounting database.</summary>
internal static partial class SlurmClient
{
    /// <summary>Slurm's own default for MaxArraySize, less one.</summary>
    public const int UsualArrayLimit = 1000;

    public static bool IsInstalled => Find("sbatch") is not null;

    /// <summary>The most tasks in one array whose indices start at 0.</summary>
    public static int ArrayLimit()
    {
        // Some sites hide their configuration; sbatch still refuses an array that is too large.
        var (status, output, _) = Find("scontrol") is null ? (1, "", "") : Call("scontrol", ["show", "config"]);
        return status == 0 ? ArrayLimit(output) : UsualArrayLimit;
    }

    public static int ArrayLimit(string configuration) => ArraySetting().Matches(configuration)
        .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
        .DefaultIfEmpty(UsualArrayLimit).Min();

    /// <summary>Submits a script and returns the job's number.</summary>
    public static string Submit(BatchScript script, params string[] further)
    {
        // SBATCH_* variables outrank a script's own lines, so its options are repeated here, where they outrank both.
        string output = Require("sbatch", ["--parsable", .. script.Options, .. further, script.Path]);
        return JobNumber().Matches(output) is [.., var last]
            ? last.Groups[1].Value
            : throw new CannotComputeException($"sbatch gave no job number. It said: {output.Trim()}");
    }

    /// <summary>The jobs with these names. Numbers would not do: squeue fails on one it has forgotten, and they are reused.</summary>
    public static IReadOnlyList<QueuedJob> Queue(params string[] names) =>
        ParseQueue(Require("squeue", ["--noheader", "--all", "--array", $"--name={string.Join(',', names)}", "--format=%F|%K|%T|%r"]));

    public static IReadOnlyList<QueuedJob> ParseQueue(string output) =>
    [
        .. output.Split('\n', StringSplitOptions.TrimEntries)
            .Select(line => line.Split('|', 4))
            .Where(fields => fields.Length == 4)
            .Select(fields => new QueuedJob(
                fields[0], int.TryParse(fields[1], CultureInfo.InvariantCulture, out int task) ? task : null, fields[2], fields[3])),
    ];

    public static void Cancel(string job) => Require("scancel", [job]);

    private static string Require(string program, string[] arguments)
    {
        var (status, output, errors) = Call(program, arguments);
        return status == 0 ? output : throw new CannotComputeException($"{program} failed. It said: {errors.Trim()}");
    }

    private static (int Status, string Output, string Errors) Call(string program, string[] arguments)
    {
        string path = Find(program) ?? throw new CannotComputeException($"Slurm's {program} is not on the PATH.");
        var start = new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        // Defaults from a user's profile that would hide jobs from the listing, block, prompt, or make an array of the merge.
        foreach (string name in start.Environment.Keys.Where(name => UnwantedVariable().IsMatch(name)).ToList())
            start.Environment.Remove(name);
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, errors.Result);
        }
        catch (Win32Exception error)
        {
            throw new CannotComputeException($"{path} could not be started: {error.Message}");
        }
    }

    private static string? Find(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(directory => Path.Combine(directory, program))
        .FirstOrDefault(File.Exists);

    [GeneratedRegex(@"\b(?:MaxArraySize|max_array_tasks)\s*=\s*([0-9]{1,9})")]
    private static partial Regex ArraySetting();

    // With --parsable: "number" or "number;cluster". Site plug-ins may print lines of their own before it.
    [GeneratedRegex(@"^([0-9]+)(?:;.*)?\s*$", RegexOptions.Multiline)]
    private static partial Regex JobNumber();

    [GeneratedRegex("^(SQUEUE_.*|SCANCEL_.*|SBATCH_WAIT|SBATCH_ARRAY_INX)$")]
    private static partial Regex UnwantedVariable();
}
