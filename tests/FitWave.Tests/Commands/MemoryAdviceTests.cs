using System.Text.Json.Nodes;

namespace FitWave.Tests.Commands;

/// <summary>What the commands say about memory, before their work and on running out of it.</summary>
public sealed class MemoryAdviceTests
{
    [Theory]
    [InlineData("simulate --out unwritten", true)]
    [InlineData("run", true)]
    [InlineData("run --out unwritten", false)]
    [InlineData("sweep --vary r=0.5 --out unwritten", false)]
    public void ADryRunCountsTheMemoryOfFigures(string command, bool fits)
    {
        JsonObject json = TestCli.Run($"{command} -N 100 -s 0.05 -U 1e-3 -r 1 --max-memory 80M --dry-run --json".Split(' ')).Json;
        Assert.Equal(fits, (bool)json["fits"]!);
    }

    [Fact]
    public void ABatchThatOutgrowsItsMemoryNamesTheLimit()
    {
        const string Contest = "invade -N 1e5 -s 0.02 -U 0.05 -r 0.05 --mutant outcrossing_rate=1 --frequency 0.5 --contests 2 --seed 1";
        CommandResult result = TestCli.Run($"{Contest} --max-memory 58M".Split(' '));
        Assert.Equal(3, result.Status);
        Assert.Matches("max_memory is 58 MB.*Raise max_memory", result.Error.ReplaceLineEndings(" "));
    }
}
