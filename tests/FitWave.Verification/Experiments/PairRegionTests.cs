using System.Text.Json.Nodes;

namespace FitWave.Verification.Experiments;

[Trait("Share", "Quick")]
public sealed class PairRegionTests
{
    private const string Design = """
        population_size = 2000

        [treatments.a]
        where = ["regime=a"]
        outcrossing_rate = 0
        mutation_factor = 1

        [treatments.b]
        where = ["regime=b"]
        """;

    // These simulated data allow a large g only together with some sex, on a branch of their own.
    [Fact]
    public void EveryPairOfASettingReachesEquallyFar()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["design.toml"], Design);
        File.Copy(TestPaths.Fixture("simulated-mutator.csv"), folder["data.csv"]);
        JsonObject fit = TestCli.Run(folder.Words("fit @data.csv @design.toml --fit r g mutation_factor --seed 1 --json")).Json;
        double[] highest =
        [
            .. fit["pairs"]!.AsArray().Where(pair => (string)pair!["second"]! == "diminishing_returns")
                .Select(pair => pair!["slices"]!.AsArray().Max(slice => (double)slice!["upper"]!)),
        ];
        Assert.Equal(4, highest.Length);
        Assert.InRange(highest.Min(), 0.9 * highest.Max(), highest.Max());
    }
}
