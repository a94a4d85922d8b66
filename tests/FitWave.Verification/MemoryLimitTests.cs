using System.Text.Json.Nodes;

namespace FitWave.Verification;

[Trait("Share", "Quick")]
public class MemoryLimitTests
{
    [Theory]
    [InlineData("-N 1e7 -r 0.01 -U 1e-4 --generations 60")]
    [InlineData("-N 1e5 -r 0 -U 0.001 --neutral-rate 1 --generations 20")]
    [InlineData("-N 1e5 -r 0 -U 0.001 --neutral-rate 1 --generations 20 --observe counts genomes sweeps")]
    public void TheWholeProcessStopsBeforeItsLimit(string flags)
    {
        using var process = new CliProcess($"simulate --json --seed 1 -s 0.01 --burn-in 0 --engine clones --max-memory 200M {flags}".Split(' '));
        CommandResult result = process.Wait();
        Assert.Equal(3, result.Status);
        Assert.InRange((long)JsonNode.Parse(result.Out)!["performance"]!["peak_memory_bytes"]!, 100 << 20, 200 << 20);
    }
}
