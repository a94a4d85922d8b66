using System.Text.Json.Nodes;
using FitWave.Jobs;

namespace FitWave.Tests.Jobs;

public sealed class SweepCommandTests : SweepBench
{
    [Fact]
    public void FlagsOverrideTheSweepTableOfAModelFile()
    {
        File.WriteAllText(Scratch["m.toml"], """
            population_size = 1e6
            beneficial_rate = 1e-6
            [sweep]
            outcrossing_rate = [0, "0.01..1:3:log"]
            selection = "0.01,0.02"
            morgans = [[1, 2.5], 3]
            sex_every = [1, 2]
            """);
        JsonObject json = TestCli.Run("sweep", "--vary", "s=0.03", Scratch["m.toml"], "--sex-every", "1", "--theory-only", "--out", Scratch["a"], "--json").Json;
        Assert.Equal((8, 8, "finished"), ((int)json["points"]!, (int)json["completed"]!, (string)json["state"]!));
        Assert.StartsWith("outcrossing_rate,selection,morgans,theory_v,theory_valid,v,v_se,status,", Written("a"), StringComparison.Ordinal);
        Assert.Equal(["0 0.03 1 2.5", "0 0.03 3", "0.01 0.03 1 2.5"], Rows(Written("a")).Take(3).Select(row => string.Join(' ', row.Values.Take(3))));
        Assert.Contains("outcrossing_rate=0,0.01..1:3:log", File.ReadAllText(Scratch["a/report.html"]), StringComparison.Ordinal);

        // The folder is enough to go on with.
        string table = Written("a");
        File.Delete(Scratch["m.toml"]);
        File.Delete(Scratch["a/results.csv"]);
        Assert.Equal("unmerged", (string)TestCli.Run("status", Scratch["a"], "--json").Json["state"]!);
        Assert.Equal(0, (int)TestCli.Run("resume", Scratch["a"], "--json").Json["computed"]!);
        Assert.Equal(table, Written("a"));
    }

    [Fact]
    public void TheModelFileMayStandBetweenTwoAxes()
    {
        File.WriteAllText(Scratch["m.toml"], "population_size = 1e6\nbeneficial_rate = 1e-6\n");
        JsonObject json = TestCli.Run("sweep", "--vary", "r=0.5,1", Scratch["m.toml"], "--vary", "s=0.01,0.02", "--slurm", "--dry-run", "--out", Scratch["a"], "--json").Json;
        Assert.Equal(4, (int)json["points"]!);
    }

    [Fact]
    public void ANewGridLeavesNoTableOrFigureOutOfDate()
    {
        string[] sweep = ["sweep", "-N", "1e6", "-U", "1e-6", "-s", "0.01", "--theory-only", "--out", Scratch["a"], "--json", "--vary", "r=0.5,1"];
        Assert.Equal(4, (int)TestCli.Run([.. sweep, "s=0.01,0.02"]).Json["points"]!);
        Assert.True(File.Exists(Scratch["a/heat_map.png"]));
        JsonObject json = TestCli.Run([.. sweep, "--format", "parquet"]).Json;
        Assert.Equal(0, (int)json["computed"]!);
        Assert.Contains("2 points of an earlier grid", json["warnings"]!.ToJsonString(), StringComparison.Ordinal);
        Assert.Equal(2, Rows(Written("a")).Count);
        Assert.Equal("PAR1"u8, File.ReadAllBytes(Scratch["a/results.parquet"]).AsSpan(0, 4));
        Assert.False(File.Exists(Scratch["a/heat_map.png"]));
    }

    [Theory]
    [InlineData(2, "Nothing is varied", "-U 1e-3 -r 0")]
    [InlineData(2, "beneficial_rate", "--vary r=0,1")]
    [InlineData(2, "varied twice", "-U 1e-3 --vary r=0 --vary r=1")]
    [InlineData(2, "only simulations", "-U 1e-3 -r 0 --vary seed=1,2 --theory-only")]
    [InlineData(3, "With loci", "-L 10 --vary r=0,1 --theory-only")]
    [InlineData(2, "at most 1,000,000", "--vary r=0..1:1001 U=0..1:1000")]
    [InlineData(2, "from 1 to n", "-U 1e-3 --vary r=0,1 --shard 0/2")]
    [InlineData(2, "others' work", "-U 1e-3 --vary r=0,1 --shard 1/2 --overwrite")]
    [InlineData(2, "only with --slurm", "-U 1e-3 --vary r=0,1 --partition short")]
    [InlineData(2, "--time-limit", "-U 1e-3 --vary r=0,1 --slurm --dry-run --time 1:00:00")]
    [InlineData(2, "days-hours", "-U 1e-3 --vary r=0,1 --slurm --dry-run --time-limit 4h")]
    [InlineData(2, "--mem is '1.5G'", "-U 1e-3 --vary r=0,1 --slurm --dry-run --mem 1.5G")]
    [InlineData(2, "--tasks is 0", "-U 1e-3 --vary r=0,1 --slurm --dry-run --tasks 0")]
    [InlineData(2, "on one line", "-U 1e-3 --vary r=0,1 --slurm --dry-run --account a\nb")]
    [InlineData(2, "sets or relies", "-U 1e-3 --vary r=0,1 --slurm --dry-run --sbatch-option=--array=1-3")]
    [InlineData(2, "makes the shards", "-U 1e-3 --vary r=0,1 --slurm --dry-run --shard 1/2")]
    public void BadInputIsRefusedBeforeAnythingIsWritten(int status, string cause, string flags)
    {
        CommandResult result = TestCli.Run(["sweep", "-N", "100", "-s", "0.1", "--out", Scratch["a"], .. flags.Split(' ')]);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Equal(status, result.Status);
        Assert.False(Directory.Exists(Scratch["a"]));
    }

    [Fact]
    public void AFaultInTheSweepTableHasItsLine()
    {
        File.WriteAllText(Scratch["m.toml"], "selection = 0.1\n[sweep]\noutcrossing_rate = [0, 2]\n");
        Assert.Matches(@"m\.toml\D+3\D.*outcrossing_rate \(-r\) is 2", TestCli.Run("sweep", Scratch["m.toml"], "--out", Scratch["a"]).Error);
    }

    [Fact]
    public void ASweepInWhichEveryPointFailsIsAnErrorThatKeepsItsTable()
    {
        CommandResult result = TestCli.Run("sweep", "-N", "100", "-s", "0.1", "-U", "1e-3", "--diminishing-returns", "1", "--vary", "r=0,1", "--theory-only", "--out", Scratch["a"]);
        Assert.Equal(3, result.Status);
        Assert.Contains("no theory for diminishing_returns", result.Error, StringComparison.Ordinal);
        Assert.Equal(2, SweepJob.Status(Scratch["a"]).Failed);
        Assert.Equal(2, Rows(Written("a")).Count);
    }
}
