using System.Text.Json.Nodes;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Tests.Jobs;

/// <summary>Folders that version 1 of each format left behind must open for ever.</summary>
public sealed class StoredJobTests : IDisposable
{
    private const int StoppedAt = 40;
    private const string Common = "N=40 U=0.06 s=0.1 seed=7 burn_in=10 generations=50 sample_size=5 observe_every=10";
    private const string Observers = "observe=distribution+frequencies+spectrum+mutations+establishment+sweeps+counts+genomes";

    private static readonly Dictionary<string, string> Models = new()
    {
        ["classes"] = $"{Common} r=0 engine=classes",
        ["reference"] = $"{Common} r=0.3 engine=reference {Observers}",
        ["clones"] = $"{Common} r=0.3 engine=clones effects=exponential",
        ["clones-continuous"] = $"{Common} r=0.3 engine=clones time=continuous",
    };

    private readonly TempFolder temp = new();

    public static TheoryData<string> Names => [.. Models.Keys];

    public void Dispose() => temp.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void AnInterruptedJobGoesOnFromItsCheckpoint(string name)
    {
        string fixture = TestPaths.Fixture($"jobs-v1/{name}");
        Copy(fixture, temp.Path);
        CommandResult resumed = TestCli.Run("resume", temp.Path, "--json");
        Assert.True((bool)resumed.Json["complete"]!);

        // The stored generations come back exactly. Later ones may differ between versions, but must carry on from them.
        string[] stored = File.ReadAllLines(Path.Combine(fixture, "expected.csv")), trajectory = File.ReadAllLines(temp["trajectory.csv"]);
        Assert.Equal(stored, trajectory[..stored.Length]);
        static double Fitness(string row) => NumberSyntax.ReadNumber(row.Split(',')[2])!.Value;
        Assert.True(Fitness(stored[^1]) > 0.1);
        Assert.InRange(Fitness(trajectory[stored.Length]) / Fitness(stored[^1]), 0.8, 1.25);
    }

    [Fact]
    public void AFinishedJobIsPrintedAgain()
    {
        Copy(TestPaths.Fixture("jobs-v1/finished"), temp.Path);
        JsonObject stored = JsonNode.Parse(File.ReadAllText(temp["result.json"]))!.AsObject();
        Assert.True(JsonNode.DeepEquals(stored, TestCli.Run("resume", temp.Path, "--json").Json));
        Assert.Contains("Simulation / theory", TestCli.Run("resume", temp.Path).Out);
    }

    /// <summary>Writes the fixtures that are missing. One that a release could have written is never replaced.</summary>
    [Fact(Explicit = true)]
    public void WriteMissingFixtures()
    {
        foreach ((string name, string settings) in Models.Where(pair => !Directory.Exists(TestPaths.Fixture($"jobs-v1/{pair.Key}"))))
        {
            Model model = TestModels.Parse(settings);
            if (name == "reference")
                model = model.With(Settings.GeneticMap, new GeneticMap([new Chromosome("I", [new(1, 0), new(5000, 0.2), new(9000, 1.1)])], "map.txt"));
            InterruptedJob.Make(model, temp[name], StoppedAt);
            string fixture = Copy(temp[name], TestPaths.Fixture($"jobs-v1/{name}"), "job.json", "*.checkpoint");
            new SimulationJob().Resume(temp[name]);
            File.WriteAllLines(Path.Combine(fixture, "expected.csv"), File.ReadLines(temp[$"{name}/trajectory.csv"]).Take(StoppedAt + 2));
        }

        if (!Directory.Exists(TestPaths.Fixture("jobs-v1/finished")))
        {
            new SimulationJob().Run(TestModels.Parse($"{Common} r=0.3"), new OutputTarget(temp["finished"]));
            Copy(temp["finished"], TestPaths.Fixture("jobs-v1/finished"), "job.json", "result.json");
        }
    }

    private static string Copy(string from, string to, params string[] patterns)
    {
        foreach (string file in patterns.DefaultIfEmpty("*").SelectMany(pattern => Directory.GetFiles(from, pattern!, SearchOption.AllDirectories)))
        {
            string target = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }

        return to;
    }
}
