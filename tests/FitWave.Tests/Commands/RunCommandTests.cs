using System.Text.Json.Nodes;

namespace FitWave.Tests.Commands;

public sealed class RunCommandTests : IDisposable
{
    private const string Small = "-N 300 -s 0.1 -r 0.5 --burn-in 150 --generations 400";
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public void SimulatePrintsThePromisedKeysAndADrawnSeedRepeatsIt()
    {
        CommandResult first = Run($"simulate {Small} -U 0.001 --json");
        string[] keys =
        [
            "v", "v_se", "fitness_variance", "fitness_variance_se", "mutation_supply", "mutation_supply_se", "fixation_probability",
            "mean_log_fitness", "burn_in", "generations", "engine", "warnings",
        ];
        Assert.All(keys, key => Assert.NotNull(first.Json[key]));
        Assert.All(["seconds_per_generation", "peak_memory_bytes", "threads"], key => Assert.True((double)first.Json["performance"]![key]! > 0));

        string seed = first.Json["provenance"]!["seed"]!.ToString();
        Assert.Contains(seed, first.Error);
        Assert.Equal(TestResults.Text(first.Json), TestResults.Text(Run($"simulate {Small} -U 0.001 --json --seed {seed}").Json));
    }

    [Fact]
    public void WithLociTheTheoryTakesTheMeasuredSupply()
    {
        JsonObject json = Run($"run {Small} -L 10 --seed 1 --json").Json;
        Assert.Equal((double)json["simulation"]!["mutation_supply"]!, (double)json["theory"]!["mutation_supply"]!);
        Assert.Equal((double)json["simulation"]!["v"]! / (double)json["theory"]!["v"]!, (double)json["ratio"]!);
    }

    [Fact]
    public void WhereNoTheoryAppliesTheSimulationStillAnswers()
    {
        JsonObject json = Run($"run {Small} -U 0.001 --diminishing-returns 2 --seed 1 --json").Json;
        Assert.Null(json["theory"]);
        Assert.True((double)json["simulation"]!["v"]! > 0);
        Assert.Contains("no theory for diminishing_returns", json["warnings"]!.ToJsonString());
    }

    [Fact]
    public void RunWritesItsFilesAndKeepsThemUnlessAskedNotTo()
    {
        string line = $"run {Small} -U 0.001 --seed 1";
        CommandResult result = Run(line, "--out", temp.Path, "--observe", "genomes");
        Assert.Contains("Simulation / theory", result.Out);
        Assert.All(["result.json", "trajectory.csv", "genomes.vcf", "report.html"], name => Assert.True(File.Exists(temp[name]), name));
        Assert.Equal("replicate,generation,mean_log_fitness,fitness_variance,population_size", File.ReadLines(temp["trajectory.csv"]).First());

        string before = File.ReadAllText(temp["result.json"]);
        Assert.Equal(2, Run(line, "--out", temp.Path).Status);
        Assert.Equal(before, File.ReadAllText(temp["result.json"]));

        Assert.Equal(0, Run($"simulate {Small} -U 0.001 --overwrite --format parquet", "--out", temp.Path).Status);
        Assert.Equal(["job.json", "result.json", "trajectory.parquet"], Directory.GetFiles(temp.Path).Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void ATinyPopulationThatDiesOutIsReportedAsSuch()
    {
        CommandResult result = Run("run -N 2 -s 0.01 -r 0.5 -L 3 --seed 1 --json", "--out", temp.Path);
        Assert.True((bool)result.Json["simulation"]!["extinct"]!);
        Assert.Null(result.Json["simulation"]!["v"]);
        Assert.Contains("died out", result.Error);
    }

    [Fact]
    public void FlagsOverrideTheFileEvenWhenAListComesJustBeforeIt()
    {
        File.WriteAllText(temp["m.toml"], "population_size = 1000\nselection = 0.1\noutcrossing_rate = 0.1\nbeneficial_rate = 1e-4\nmorgans = 9\n");
        JsonNode settings = Run("simulate --dry-run --json -N 2e3 --morgans 1 2.5", temp["m.toml"]).Json["provenance"]!["settings"]!;
        Assert.Equal("2000 0.1 [1,2.5]", $"{settings["population_size"]} {settings["selection"]} {settings["morgans"]!.ToJsonString()}");
    }

    [Theory]
    [InlineData("help", "--help")]
    [InlineData("help run", "run --help")]
    public void HelpIsAlsoAWord(string word, string flag) => Assert.Equal(Run(flag), Run(word));

    [Theory]
    [InlineData("run")]
    [InlineData("simulate")]
    public void ADryRunForecastsWhatCouldNeverRunAndWritesNothing(string command)
    {
        JsonObject json = Run($"{command} -N 1e12 -s 0.01 -r 1 -U 1e-6 --dry-run --json", "--out", temp["out"]).Json;
        Assert.False((bool)json["fits"]!);
        Assert.True((double)json["estimated_memory_bytes"]! > 1e12);
        Assert.False(Directory.Exists(temp["out"]));
    }

    private static CommandResult Run(string line, params string[] more) => TestCli.Run([.. line.Split(' '), .. more]);
}
