using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;
using FitWave.Tests.Reports;

namespace FitWave.Tests.Cli;

/// <summary>The commands <c>fit</c> and <c>compare</c>.</summary>
public sealed class ExperimentCommandTests : IDisposable
{
    private static readonly Model Truth = TestModels.Parse("N=1e5 r=0 U=3e-6 s=0.06 seed=5");
    private static readonly List<FitnessMeasurement> Data = MockExperiment.Run(Truth, 12, MockExperiment.Every(100, 400), 0.005);
    private readonly TempFolder folder = new();

    public ExperimentCommandTests() => File.WriteAllText(folder["data.csv"], MockExperiment.Csv(Data));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void FitWritesItsFilesAndItsModelFeedsCompare()
    {
        JsonObject fit = Run("fit DATA -N 1e5 -r 0 --fitness-scale log --seed 1 --simulations 200 --json --out", folder["fit"]).Json;
        Assert.InRange(0.06, (double)fit["selection_interval"]![0]!, (double)fit["selection_interval"]![1]!);
        Assert.InRange(3e-6, (double)fit["beneficial_rate_interval"]![0]!, (double)fit["beneficial_rate_interval"]![1]!);
        Assert.Equal(1, (long)fit["provenance"]!["seed"]!);
        Assert.All(["result.json", "region.csv", "fitted_trajectory.csv", "checks.csv", "fit.png", "report.html"], name => Assert.True(File.Exists(folder["fit/" + name]), name));
        Assert.Equal((double)fit["selection"]!, new Model(ModelFile.Read(folder["fit/fitted.toml"]).Values).Selection);

        JsonObject plan = Run("compare --versus N=1e7 --at-generation 300 --noise 0.01 --seed 2 --json", folder["fit/fitted.toml"], "--out", folder["plan"]).Json;
        Assert.True((double)plan["difference"]! > 5 * (double)plan["difference_se"]!);
        Assert.InRange((int)plan["replicates_needed"]!, 2, 20);
        JsonObject again = Run("compare --at-generation 300 --noise 0.01 --threads 1 --json", folder["plan/first.toml"], folder["plan/second.toml"]).Json;
        Assert.Equal((double)plan["difference"]!, (double)again["difference"]!);
    }

    [Fact]
    public void AWrittenModelFindsItsMapFromItsOwnFolder()
    {
        File.WriteAllText(folder["map.csv"], "chromosome,cM\nI,150\n");
        Assert.Equal(0, Run("compare -N 200 -s 0.05 -U 1e-3 -r 0.1 --versus r=0.5 --at-generation 20 --simulations 20 --genetic-map", folder["map.csv"], "--out", folder["plan"]).Status);
        Assert.Contains("genetic_map = \"../map.csv\"", File.ReadAllText(folder["plan/second.toml"]));
        Assert.Equal(1.5, new Model(ModelFile.Read(folder["plan/first.toml"]).Values).Map!.Morgans);
    }

    [Fact]
    public void FiguresAreLegible()
    {
        FigureTests.AssertLegible(FitFigure.Of(Fitter.Fit(Data.Where(m => m.Generation == 400), MockExperiment.Known(Truth, 1), new FitOptions { Simulations = 100 })));
        FigureTests.AssertLegible(PlanReport.Figure(Planner.Compare(Truth, Truth.With(Settings.BeneficialRate, 1e-5), new PlanOptions(200) { Simulations = 50 })));
    }

    [Theory]
    [InlineData("fit DATA -r 0", "population_size")]
    [InlineData("fit DATA -N 1e5 -r 0 --noise -1", "--noise is -1")]
    [InlineData("fit DATA -N 1e5 -r 0 --selection-range 0.1 0.01", "--selection-range is 0.1 0.01")]
    [InlineData("fit DATA -N 1e5 -r 0 --selection-range 0.1", "two numbers")]
    [InlineData("fit DATA -N 1e5 -r 0 --diminishing-returns-range 0 5", "--fit diminishing_returns")]
    [InlineData("fit DATA -N 1e5 -r 0 --simulations 1e12", "--simulations")]
    [InlineData("fit DATA -N 1e5 -r 0 --fitness-scale log --where generation=0", "after generation 0")]
    [InlineData("fit DATA -N 1e5 -r 0 --fitness-scale log --where generation=400 --where population=P1", "--noise")]
    [InlineData("fit DATA -N 1e5 -r 0 --fitness-scale log --where generation=400 --subtract-start", "generation 0")]
    [InlineData("compare -N 1e5 -r 0 -s 0.1 -U 1e-5 --at-generation 10", "--versus")]
    [InlineData("compare -N 1e5 -r 0 -s 0.1 -U 1e-5 --versus r=0.1", "--at-generation")]
    [InlineData("compare -N 1e5 -r 0 -s 0.1 -U 1e-5 --versus r=2 --at-generation 10", "outcrossing_rate")]
    [InlineData("compare -N 1e5 -r 0 -s 0.1 -U 1e-5 --versus loci=5 --at-generation 10", "second model")]
    [InlineData("compare -N 1e5 -r 0 -s 0.1 -U 1e-5 --versus r=0.1 --at-generation 10 --power 80", "--power is 80")]
    public void BadInputIsNamed(string command, string cause)
    {
        CommandResult result = Run(command);
        Assert.Equal(2, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void APopulationThatDiesOutIsReported()
    {
        CommandResult result = Run("compare -N 2 -r 0 -s 0.1 -U 1e-5 --versus N=3 --at-generation 1000 --seed 1");
        Assert.Equal(3, result.Status);
        Assert.Contains("died out", result.Error, StringComparison.Ordinal);
    }

    private CommandResult Run(string command, params string[] more) =>
        TestCli.Run([.. command.Split(' ').Select(word => word == "DATA" ? folder["data.csv"] : word), .. more]);
}
