using System.Text.Json.Nodes;
using FitWave.Models;
using FitWave.Reports;
using FitWave.Tests.Reports;

namespace FitWave.Tests.Theory;

public class TheoryCommandTests
{
    private const string Predict = "predict -N 20000 -U 0.0137 -s 0.002 -r 0.128 --theory gaussian_wave";
    private const string Establish = "establish --sigma 0.04 -s 0.002 -r 0.128";

    [Fact]
    public void PredictPrintsThePromisedKeys()
    {
        JsonObject json = Run(Predict + " --json").Json;
        Close.Relative(0.00149664135, (double?)json["v"], 1e-6);
        Close.Relative(Math.Sqrt(0.00149664135), (double?)json["sigma"], 1e-6);
        Close.Relative(0.00149664135 / (274 * 0.002), (double?)json["fixation_probability"], 1e-6);
        Assert.Equal(("interference", true), ((string?)json["regime"], (bool?)json["valid"]));
        Assert.False((bool)json["approximations"]!["one_at_a_time"]!["valid"]!);
        Close.Relative(274 * 0.002 * 0.00399334, (double?)json["approximations"]!["one_at_a_time"]!["v"], 1e-5);
        Assert.NotNull(json["questions"]!["wasted_share"]!["value"]);
        Assert.Equal(20000, (long)json["provenance"]!["settings"]!["population_size"]!);
        Assert.Contains("0.00149664", Run(Predict).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void EstablishGivesWOnTheBackgroundsAskedForInTheirOrder()
    {
        JsonObject json = Run(Establish + " --at 0.04 -0.16 --json").Json;
        Close.Relative(0.00265299386, (double?)json["fixation_probability"], 1e-6);
        Assert.Equal([0.04, -0.16], json["profile"]!.AsArray().Select(point => (double)point!["x"]!));
        Close.Relative(0.000361971112, (double?)json["profile"]![1]!["w"], 1e-5);
        Assert.True(json.ContainsKey("simulated_se") && json["simulated"] is null);
    }

    [Fact]
    public void ADrawnSeedIsRecordedAndRepeatsTheLineages()
    {
        const string Command = "establish --sigma 0.1 -s 0.2 -r 0.3 --lineages 2e3 --json";
        JsonObject first = Run(Command).Json;
        Assert.Equal((double)first["simulated"]!, (double)Run($"{Command} --seed {first["provenance"]!["seed"]}").Json["simulated"]!);
    }

    [Theory]
    [InlineData(Establish, "approximations.csv establishment.pdf establishment.png establishment.svg profile.csv result.json transform.csv")]
    [InlineData(Predict + " --effects exponential", "approximations.csv effects.csv effects.pdf effects.png effects.svg result.json "
        + "speed_against_sex.csv speed_against_sex.pdf speed_against_sex.png speed_against_sex.svg")]
    public void OutWritesTheFilesOnce(string command, string files)
    {
        using var folder = new TempFolder();
        string[] words = [.. command.Split(' '), "--json", "--out", folder.Path];
        var result = TestCli.Run(words);
        Assert.Equal(files.Split(' '), Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Equal(result.Out, File.ReadAllText(folder["result.json"]));
        Assert.Equal(2, TestCli.Run(words).Status);
    }

    [Theory]
    [InlineData("predict -N 1000 -L 100 -s 0.01 -r 0.1", 3, "fitwave run")]
    [InlineData(Predict + " --diminishing-returns 2", 3, "diminishing_returns")]
    [InlineData("establish -s 0.01 -r 0.1", 2, "--sigma")]
    [InlineData("establish --sigma 0.01 -r 0.1", 2, "selection")]
    [InlineData("establish --sigma 0 -s 0.01 -r 0.1", 2, "sigma")]
    [InlineData("establish --sigma NaN -s 0.01 -r 0.1", 2, "--sigma")]
    [InlineData("establish --sigma 0.01 -s 0.01 -r 0", 3, "outcrossing_rate = 0")]
    [InlineData("establish --sigma 0.04 -s 0.0001 -r 0.001 --recombination communal", 3, "below 1e-150")]
    [InlineData(Establish + " --recombination linear", 3, "linear")]
    [InlineData(Establish + " --at 3", 2, "50 sigma")]
    [InlineData(Establish + " --order 1e10", 2, "--order")]
    [InlineData(Establish + " --lineages -5", 2, "lineages")]
    [InlineData(Establish + " --lineages 1e15", 3, "at most")]
    public void WhatCannotBeDoneIsRefusedWithItsCause(string command, int status, string cause)
    {
        var result = Run(command);
        Assert.Equal((status, ""), (result.Status, result.Out));
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void TheFiguresAreLegible()
    {
        foreach (var (r, s) in new[] { (0.3, 0.05), (50, 0.05), (0.01, 8) })
            FigureTests.AssertLegible(EstablishmentFigure.Of(Solve.Weak(Recombination.Free, r, s)));
        FigureTests.AssertLegible(EffectsFigure.Of(Solve.Rate("N=1e6 U=1e-4 s=0.002 r=0.1 effects=exponential")));
    }

    private static CommandResult Run(string command) => TestCli.Run(command.Split(' '));
}
