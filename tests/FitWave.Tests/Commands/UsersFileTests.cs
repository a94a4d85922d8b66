using FitWave.Tests.Jobs;

namespace FitWave.Tests.Commands;

/// <summary>No command replaces or deletes a file that it reads, or one that FitWave did not write.</summary>
public sealed class UsersFileTests : IDisposable
{
    private const string Table = "population,generation,log_fitness,note\nA,0,0,x\nA,100,0.1,x\nB,0,0,x\nB,100,0.2,x\n";
    private const string Map = "chromosome,cM\nI,150\n";
    private const string Model = "population_size = 100\nselection = 0.05\nbeneficial_rate = 1e-3\noutcrossing_rate = 0.1\n";
    private const string Simulate = "simulate -N 100 -s 0.05 -U 1e-3 -r 0.1 --burn-in 0 --generations 20 --seed 1";
    private const string Sweep = "sweep -N 1e4 -s 0.05 -U 1e-4 --vary r=0.5 --theory-only --theory gaussian_wave";
    private const string Compare = "--versus r=0 --at-generation 5 --simulations 20";
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData("measurements.csv", Table, "inspect @measurements.csv --fitness-scale log --out @")]
    [InlineData("measurements.csv", Table, "fit @measurements.csv -N 1e4 -r 0 --fitness-scale log --noise 0.01 --out @")]
    [InlineData("chromosomes.csv", Map, "inspect @chromosomes.csv:chr=1:cM=2 --out @")]
    [InlineData("second.toml", Model, $"compare @second.toml {Compare} --out @")]
    [InlineData("power.csv", Map, $"compare -N 100 -s 0.05 -U 1e-3 -r 0.1 {Compare} --versus genetic_map=@power.csv --out @")]
    [InlineData("trajectory.csv", Map, $"{Simulate} --genetic-map @trajectory.csv --out @")]
    [InlineData("nodes.txt", Map, $"{Simulate} --genetic-map @nodes.txt --observe genealogy --out @")]
    [InlineData("edges-1.txt", Map, $"{Simulate} --genetic-map @edges-1.txt --observe genealogy --replicates 2 --out @")]
    [InlineData("timings.csv", Map, $"{Sweep} --vary genetic_map=@timings.csv --out @")]
    [InlineData("map.csv", Map, "init @map.csv --genetic-map @map.csv")]
    public void AResultThatWouldReplaceAnInputIsRefused(string name, string text, string command)
    {
        File.WriteAllText(temp[name], text);
        AssertRefused(command, name, text);
    }

    [Theory]
    [InlineData("link.csv", "data")]
    [InlineData("linked/measurements.csv", "data")]
    [InlineData("data/measurements.csv", "linked")]
    [InlineData("data/deep/up.csv", "data")]
    [InlineData("shortcut/up.csv", "linked")]
    public void ALinkHidesNoInput(string input, string folder)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege there.");
        Directory.CreateDirectory(temp["data/deep"]);
        File.WriteAllText(temp["data/measurements.csv"], Table);
        Directory.CreateSymbolicLink(temp["linked"], "data");
        Directory.CreateSymbolicLink(temp["shortcut"], temp["data/deep"]);
        File.CreateSymbolicLink(temp["link.csv"], "linked/measurements.csv");
        File.CreateSymbolicLink(temp["data/deep/up.csv"], "../measurements.csv");
        AssertRefused($"inspect @{input} --fitness-scale log --out @{folder}", "data/measurements.csv", Table);
    }

    [Theory]
    [InlineData("measurements.txt", Table, "inspect @measurements.txt --fitness-scale log --out @")]
    [InlineData("measurements.csv", Map, "inspect @measurements.csv --out @")]
    [InlineData("curves.toml", Model, "sweep @curves.toml --vary r=0.5 --theory-only --theory gaussian_wave --out @ --shard 1/1 --seed 1")]
    [InlineData("wave.txt", Map, $"{Simulate} --genetic-map @wave.txt --out @")]
    public void AnInputThatNoResultWouldReplaceIsNoObstacle(string name, string text, string command)
    {
        File.WriteAllText(temp[name], text);
        Succeed(command);
        Assert.Equal(text, File.ReadAllText(temp[name]));
    }

    [Fact]
    public void EarlierResultsThatAreReadBecomeTheUsers()
    {
        File.WriteAllText(temp["map.csv"], "pos chr cM\n1000 1 0\n90000 1 100\n");
        Succeed("inspect @map.csv --out @out");
        File.WriteAllText(temp["out/fitted.toml"], Model + "genetic_map = \"chromosomes.csv\"\n");
        File.AppendAllText(temp["out/.fitwave/files"], "\nfitted.toml");

        Succeed("simulate @out/fitted.toml --generations 5 --burn-in 0 --out @out --overwrite");
        Succeed($"{Simulate} --out @out --overwrite");
        Assert.All(["out/fitted.toml", "out/chromosomes.csv"], name => Assert.True(File.Exists(temp[name]), name));
    }

    [Fact]
    public void OverwritingTakesOnlyFitWavesFilesFromItsSubfolders()
    {
        Succeed($"{Sweep} --out @ --slurm --dry-run");
        Succeed($"{Sweep} --out @ --shard 1/1");
        string[] mine = ["slurm/mine.sh", "points/notes.json", "points/old/a.points", "checkpoints/mine.checkpoint", "trajectory.csv.kept1"];
        Array.ForEach([.. mine[..^1], "trajectory.csv"], WriteMine);

        Assert.Contains("kept as 'trajectory.csv.kept1'", Succeed($"{Simulate} --out @ --overwrite").Error);

        Assert.All(mine, name => Assert.Equal("mine", File.ReadAllText(temp[name])));
        Assert.Equal([temp["slurm/mine.sh"]], Directory.GetFiles(temp["slurm"]));
        Assert.Equal([temp["points/notes.json"]], Directory.GetFiles(temp["points"]));
    }

    [Fact]
    public void AUsersScriptsAndFiguresSurviveASweep()
    {
        Array.ForEach(["slurm/merge.sh", "slurm/submission.json"], WriteMine);
        Succeed($"{Simulate} --out @");
        File.Move(temp["slurm/submission.json"], temp["submission.json"]);
        Succeed($"{Sweep} --out @ --overwrite --slurm --dry-run");
        Array.ForEach(["heat_map.png", "results.parquet"], WriteMine);
        Succeed($"{Sweep} --out @");
        Assert.All(["slurm/merge.sh.kept1", "submission.json", "heat_map.png", "results.parquet"], name => Assert.Equal("mine", File.ReadAllText(temp[name])));
    }

    [Theory]
    [InlineData("trajectory.csv")]
    [InlineData("result.json")]
    public void ResumingKeepsAFileThatWasAddedMeanwhile(string name)
    {
        InterruptedJob.Make(TestModels.Parse("N=100 U=0.01 s=0.1 r=0.3 seed=2 burn_in=0 generations=20"), temp.Path, 10);
        Array.ForEach([name, "checkpoints/notes.txt"], WriteMine);
        Assert.True((bool)Succeed("resume @ --json").Json["complete"]!);
        Assert.All([name + ".kept1", "checkpoints/notes.txt"], kept => Assert.Equal("mine", File.ReadAllText(temp[kept])));
    }

    private void WriteMine(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(temp[name])!);
        File.WriteAllText(temp[name], "mine");
    }

    private CommandResult Succeed(string command)
    {
        CommandResult result = TestCli.Run(temp.Words(command));
        Assert.True(result.Status == 0, result.Error);
        return result;
    }

    private void AssertRefused(string command, string name, string text)
    {
        CommandResult result = TestCli.Run(temp.Words(command + " --overwrite"));
        Assert.Contains("command reads", result.Error);
        Assert.Equal(2, result.Status);
        Assert.Equal(text, File.ReadAllText(temp[name]));
    }
}
