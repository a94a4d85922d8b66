using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Tests.Cli;

/// <summary><c>compare</c> and <c>sweep</c> on the treatments of a model file.</summary>
public sealed class DesignCommandTests : IDisposable
{
    private const string Compare = "compare @design.toml --at-generation 100 --noise 0.01 --simulations 20 --seed 1";
    private const string Course = "--burn-in 0 --generations 50 --replicates 2";
    private const string Design = """
        population_size = 300
        selection = 0.05
        beneficial_rate = 1e-3
        outcrossing_rate = 0.2

        [treatments.clonal]
        outcrossing_rate = 0
        [treatments.sexual]
        [treatments.mutator]
        outcrossing_rate = 0
        mutation_factor = 10
        [treatments."sex,mutator"]
        mutation_factor = 10

        """;

    private readonly TempFolder folder = new();

    public DesignCommandTests() => File.WriteAllText(folder["design.toml"], Design);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AWholeDesignIsComparedAndItsModelFileRepeatsIt()
    {
        JsonObject result = Run($"{Compare} --out @plan --json").Json;
        var gains = result["treatments"]!.AsArray().ToDictionary(one => (string)one!["name"]!, one => (double)one!["mean_log_fitness"]!);
        double Gain(JsonNode? contrast, string place) => gains[(string)contrast![place]!];
        Assert.Equal(["clonal", "sexual", "mutator", "sex,mutator"], gains.Keys);
        Assert.Equal(6, result["contrasts"]!.AsArray().Count);
        Assert.All(result["contrasts"]!.AsArray(),
            one => Assert.Equal(Gain(one, "second") - Gain(one, "first"), (double)one!["difference"]!, 1e-12));
        JsonNode interaction = Assert.Single(result["interactions"]!.AsArray())!;
        Assert.Equal(
            gains["sex,mutator"] - gains["mutator"] - (gains["sexual"] - gains["clonal"]), (double)interaction["difference"]!, 1e-12);

        JsonObject again = Run("compare @plan/compared.toml --at-generation 100 --noise 0.01 --simulations 20 --threads 1 --json").Json;
        Assert.Equal(result["contrasts"]!.ToJsonString(), again["contrasts"]!.ToJsonString());
        Assert.Contains("not corrected for making 7 tests", JobResult.Read(folder["plan"]).Value.Summary.Replace('\n', ' '));
    }

    [Fact]
    public void TheCorrectionDividesTheLevelAmongAllTests()
    {
        JsonObject corrected = Run($"{Compare} --significance 0.07 --bonferroni --json").Json;
        JsonObject plain = Run($"{Compare} --significance 0.01 --json").Json;
        static int?[] Needed(JsonObject result) => [.. result["contrasts"]!.AsArray().Select(one => (int?)one!["replicates_needed"])];
        Assert.Equal(0.01, (double)corrected["significance_of_each"]!, 1e-15);
        Assert.Equal(Needed(plain), Needed(corrected));
    }

    [Fact]
    public void TwoChosenTreatmentsKeepTheirNamesAndTheKeysOfAPair()
    {
        JsonObject result = Run($"{Compare} --treatments sex,mutator,clonal --json").Json;
        Assert.Equal(["sex,mutator", "clonal"], result["treatments"]!.AsArray().Select(one => (string)one!["name"]!));
        Assert.True((double)result["difference"]! < 0);
        Assert.All(
            ["difference", "difference_se", "replicates_needed", "replicates_needed_interval", "power"],
            key => Assert.Equal(result[key]!.ToJsonString(), result["contrasts"]![0]![key]!.ToJsonString()));
        Assert.Contains("clonal is expected to differ from sex,mutator", Run($"{Compare} --treatments sex,mutator,clonal").Out);
    }

    [Fact]
    public void AnInterruptedDesignGoesOnWithoutItsModelFile()
    {
        ModelFile file = ModelFile.Read(folder["design.toml"]);
        (string, Model)[] treatments =
            [.. file.Treatments.Select(one => (one.Name, new Model(file.Values.OverriddenBy(one.Values).With(Settings.Seed, 1))))];
        var options = new PlanOptions(100) { Simulations = 20, Bonferroni = true };
        var stopped = new JobControl { Cancellation = new CancellationToken(canceled: true) };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            CompareJob.StartAll(treatments, options, new OutputTarget(folder["plan"]), stopped));
        File.Delete(folder["design.toml"]);
        Assert.Equal(
            CompareJob.StartAll(treatments, options).Document.ToJsonString(), CompareJob.Continue(folder["plan"]).Document.ToJsonString());
    }

    [Fact]
    public void EachSweptPointIsTheSimulationOfItsTreatment()
    {
        Assert.Equal(
            0, Run($"sweep @design.toml --vary N=100,200 --vary treatment=clonal,sexual {Course} --seed 1 --out @grid").Status);
        Dictionary<string, string>[] rows = Rows("grid");
        Assert.Equal(["clonal", "sexual", "clonal", "sexual"], rows.Select(row => row["treatment"]));
        foreach (Dictionary<string, string> row in rows)
        {
            string point = $"--treatment {row["treatment"]} -N {row["population_size"]} --seed {row["point_seed"]}";
            JsonObject alone = Run($"simulate @design.toml {point} {Course} --json").Json;
            Assert.Equal((double)alone["gain"]!, NumberSyntax.ReadNumber(row["gain"]));
        }

        Assert.Equal(0, Run("sweep @grid/swept.toml --vary N=100,200 --vary treatment=clonal,sexual --out @again").Status);
        Assert.Equal(rows, Rows("again"));
    }

    [Fact]
    public void ASweepOfTreatmentsIsShardedResumedAndMergedWithoutItsModelFile()
    {
        File.AppendAllText(folder["design.toml"], "[sweep]\ntreatment = [\"clonal\", \"sexual\", \"mutator\"]\n");
        string sweep = $"sweep @design.toml {Course} --seed 1";
        string[] starts =
        [
            $"{sweep} --out @whole", $"{sweep} --shard 1/2 --out @one",
            $"{sweep} --shard 2/2 --out @two", $"{sweep} --shard 1/2 --out @half",
        ];
        Assert.All(starts, command => Assert.Equal(0, Run(command).Status));
        Assert.Equal(1, (int)Run($"{sweep} --treatment clonal --vary N=100 --out @fixed --json").Json["points"]!);
        File.Delete(folder["design.toml"]);

        Assert.Equal(3, (int)Run("merge @one @two --json").Json["completed"]!);
        Assert.Equal(3, (int)Run("resume @half --json").Json["completed"]!);
        Assert.Equal(Rows("whole"), Rows("one"));
        Assert.Equal(Rows("whole"), Rows("half"));
    }

    [Fact]
    public void AnEditedTreatmentIsComputedAgain()
    {
        const string Sweep = $"sweep @design.toml --vary treatment=clonal,mutator {Course} --seed 1 --out @grid --json";
        Assert.Equal(2, (int)Run(Sweep).Json["computed"]!);
        File.WriteAllText(folder["design.toml"], Design.Replace("factor = 10", "factor = 5", StringComparison.Ordinal));
        Assert.Equal(1, (int)Run(Sweep).Json["computed"]!);
    }

    [Theory]
    [InlineData("150M", false)]
    [InlineData("200M", true)]
    public void ASimulatedCourseIsDrawnIfThereIsRoomToSpare(string memory, bool isDrawn)
    {
        Assert.Equal(0, Run($"simulate @design.toml --treatment sexual {Course} --max-memory {memory} --out @course").Status);
        Assert.Equal(isDrawn, File.Exists(folder["course/adaptation.png"]));
    }

    [Theory]
    [InlineData($"{Compare} -r 0.5 --dry-run", 0, "replaces the value of clonal, mutator")]
    [InlineData($"sweep @design.toml --vary treatment=clonal,sexual --vary r=0,1 {Course} --dry-run", 0, "replaces the value of clonal.")]
    [InlineData("predict @design.toml", 0, "give --treatment NAME.")]
    [InlineData($"{Compare} --treatments clonal", 2, "two or more")]
    [InlineData($"{Compare} --treatments clonal,clonal", 2, "clonal is given twice")]
    [InlineData($"{Compare} --treatments clonal,mutant", 2, "are clonal, sexual, mutator")]
    [InlineData($"{Compare} --treatments clonal,sexual --versus r=1", 2, "cannot be combined")]
    [InlineData($"{Compare} -L 5", 2, "In the treatment clonal")]
    [InlineData("sweep -N 100 -s 0.1 -U 1e-3 -r 0 --vary treatment=a,b --dry-run", 2, "give a model file")]
    [InlineData("sweep @design.toml --vary treatment=clonal,mutant --dry-run", 2, "are clonal, sexual, mutator")]
    [InlineData("sweep @design.toml --vary treatment=clonal --treatment sexual --dry-run", 2, "Give one of them")]
    public void MistakesAreNamed(string command, int status, string message)
    {
        CommandResult result = Run(command);
        Assert.Equal(status, result.Status);
        Assert.Contains(message, result.Error);
    }

    private CommandResult Run(string command) =>
        TestCli.Run([.. command.Split(' ').Select(word => word[0] == '@' ? folder[word[1..]] : word)]);

    // The columns up to the seed hold no commas. The gain follows the warnings, so it is counted from the end.
    private Dictionary<string, string>[] Rows(string name)
    {
        string[][] lines = [.. File.ReadLines(folder[name + "/results.csv"]).Select(line => line.Split(','))];
        int seed = Array.IndexOf(lines[0], "point_seed"), fromEnd = lines[0].Length - Array.IndexOf(lines[0], "gain");
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).Take(seed + 1).Append(("gain", cells[^fromEnd])).ToDictionary())];
    }
}
