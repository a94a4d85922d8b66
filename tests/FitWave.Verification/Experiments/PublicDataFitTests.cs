using System.Text.Json.Nodes;

namespace FitWave.Verification.Experiments;

public class PublicDataFitTests(ITestOutputHelper output)
{
    [Fact]
    public void TheLongTermExperimentIsFollowedButNotExplained()
    {
        JsonObject fit = TestCli.Run(
            "fit", TestPaths.Shared("data/ltee-ecoli-fitness.csv"), "--where", "Mutator.Ever=No", "--fitness-scale", "growth-ratio",
            "-N", "5e8", "--dilution", "100", "-r", "0", "--fit-diminishing-returns", "--seed", "1", "--json").Json;
        output.WriteLine(fit["rms_difference"]!.ToJsonString());
        Assert.Equal(6, (int)fit["populations"]!);
        Assert.InRange((double)fit["rms_difference"]!, 0, 0.02);
        Assert.True((double)fit["diminishing_returns_interval"]![0]! > 0);
        Assert.True((bool)fit["goodness_of_fit"]!["model_rejected"]!);
    }
}
