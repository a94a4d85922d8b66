using System.Diagnostics;
using System.Text.Json.Nodes;

namespace FitWave.Benchmarks;

/// <summary>What one run of <c>fitwave simulate</c> reported.</summary>
internal sealed record Timing(JsonNode Json)
{
    public double Seconds => (double)Json["performance"]!["seconds_per_generation"]!;

    public double WallSeconds => (double)Json["performance"]!["seconds"]!;

    public double Bytes => (double)Json["performance"]!["peak_memory_bytes"]!;

    public string Kernels => (string)Json["performance"]!["kernels"]!;
}

/// <summary>Runs programs as a user would, one at a time.</summary>
internal static class Programs
{
    public static string Output(string program, IEnumerable<string> arguments, string? switchOff = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        if (switchOff is not null)
            start.Environment[switchOff] = "0";
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }

    /// <summary>Runs <c>fitwave simulate</c>, perhaps with one of the runtime's instruction sets switched off.</summary>
    public static Timing Simulate(string flags, string? switchOff = null) => new(JsonNode.Parse(Output(
        Path.Combine(AppContext.BaseDirectory, "fitwave"), ["simulate", "--json", "--seed", "1", .. flags.Split(' ')], switchOff))!);

    /// <summary>Runs the variants in turn three times over, and gives the median run of each, since a shared machine changes speed.</summary>
    public static Timing[] Medians(params string[] variants)
    {
        Timing[][] rounds = [.. Enumerable.Range(0, 3).Select(_ => variants.Select(flags => Simulate(flags)).ToArray())];
        return [.. variants.Select((_, i) => rounds.Select(round => round[i]).OrderBy(timing => timing.Seconds).ElementAt(1))];
    }

    /// <summary>Prints a figure against its target, and returns whether it is met.</summary>
    public static bool Judge(string what, double value, double least = 0, double most = double.PositiveInfinity)
    {
        bool met = value >= least && value <= most;
        string target = double.IsInfinity(most) ? $"at least {least:G3}" : least == 0 ? $"at most {most:G3}" : $"{least:G2} to {most:G2}";
        Console.WriteLine($"{(met ? "met   " : "MISSED")} {what}: {Format.Number(value)} ({target})");
        return met;
    }
}
