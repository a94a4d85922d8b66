using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Tests.Cli;

/// <summary><c>fit --fit KEY…</c> and <c>--range</c>.</summary>
public sealed class FitUnknownsTests : IDisposable
{
    private const string Brief = "--seed 1 --simulations 100";
    private const string Standing = $"-N 2000 -r 1 -U 0 --standing-frequency 0.1 --subtract-start {Brief}";
    private const string Treatments = """
        population_size = 2000
        outcrossing_rate = 0

        [treatments.plain]
        where = ["strain=plain"]
        mutation_factor = 1

        [treatments.mutator]
        where = ["strain=mutator"]
        """;

    private static readonly List<FitnessMeasurement> Plain = Mock("seed=5"), Mutator = Mock("mutation_factor=20 seed=6");
    private readonly TempFolder folder = new();

    public FitUnknownsTests()
    {
        static IEnumerable<string> Rows(string strain, List<FitnessMeasurement> data) =>
            data.Select(m => $"{strain},{strain}{m.Population},{Format.Exact(m.Generation)},{Format.Exact(m.LogFitness)}");
        File.WriteAllText(folder["model.toml"], Treatments);
        File.WriteAllText(folder["plain.csv"], MockExperiment.Csv(Plain));
        File.WriteAllLines(
            folder["both.csv"], ["strain,population,generation,log_fitness", .. Rows("plain", Plain), .. Rows("mutator", Mutator)]);
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("r", "", "beneficial_rate selection outcrossing_rate")]
    [InlineData("mutation-factor N", "U s", "population_size mutation_factor")]
    [InlineData("selection Ub", "U s", "beneficial_rate selection")]
    [InlineData("dominance", "s", "beneficial_rate dominance")]
    [InlineData("", "U s", "beneficial_rate selection")]
    public void UnknownsAreThoseNamedAndWhicheverOfRateAndEffectHasNoValue(string named, string given, string fitted)
    {
        static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        SettingValues values = Words(given).Aggregate(SettingValues.Empty, (all, key) => Unknown.Set(all, Unknown.Find(key), 0.01));
        Assert.Equal(Words(fitted), Unknown.Choose(new() { Fit = Words(named) }, [values]).Select(setting => setting.Key));
    }

    [Fact]
    public void OneUnknownIsFittedByItsKeyOrItsLetterWhileRateAndEffectStay()
    {
        const string Command = $"fit plain.csv -r 0 -U 2e-4 -s 0.06 {Brief} --json";
        JsonObject fit = Run($"{Command} --fit N --range N=200..2e5").Json;
        Assert.Equal(["population_size"], Texts(fit["fitted"]));
        AssertBounded(fit, "population_size", 2000);
        Assert.Equal((2e-4, 0.06), ((double)fit["beneficial_rate"]!, (double)fit["selection"]!));
        Assert.Null(fit["selection_interval"]);
        Assert.Empty(fit["pairs"]!.AsArray());

        JsonObject byKey = Run($"{Command} --fit population_size --range population_size=200..2e5").Json;
        Assert.Equal(fit["population_size_interval"]!.ToJsonString(), byKey["population_size_interval"]!.ToJsonString());
    }

    [Fact]
    public void AFittedValueIsSharedByTreatmentsThatDoNotSetItAndAStoppedFitResumes()
    {
        JsonObject whole = Run($"fit both.csv model.toml --fit mutation_factor --range mutation_factor=2..200 {Brief} --json").Json;
        Assert.Equal(["beneficial_rate", "selection", "mutation_factor"], Texts(whole["fitted"]));
        Assert.InRange(20, (double)whole["mutation_factor_interval"]![0]!, (double)whole["mutation_factor_interval"]![1]!);

        using var stop = new CancellationTokenSource();
        void Progress(int finished)
        {
            if (finished >= 120)
                stop.Cancel();
        }

        ModelFile model = ModelFile.Read(folder["model.toml"]);
        var ranges = new Dictionary<string, SearchRange> { ["mutation_factor"] = new(2, 200) };
        var options = new FitOptions { Fit = [.. ranges.Keys], Ranges = ranges, Simulations = 100 };
        var job = new FitJob { Treatments = model.Treatments, Options = options };
        var control = new JobControl { Cancellation = stop.Token, Progress = now => Progress(now.Finished) };
        Assert.ThrowsAny<OperationCanceledException>(
            () => job.Start(folder["both.csv"], model.Values.With(Settings.Seed, 1), new OutputTarget(folder["out"]), control));
        Assert.Equal(whole.ToJsonString(), FitJob.Continue(folder["out"]).Document.ToJsonString());

        ModelFile fitted = ModelFile.Read(folder["out/fitted.toml"]);
        double[] factors = [.. fitted.Treatments.Select(one => new Model(fitted.Values.OverriddenBy(one.Values)).MutationFactor)];
        Assert.Equal([1, (double)whole["mutation_factor"]!], factors);
        Assert.Equal(
            ["first,second", "beneficial_rate,selection", "beneficial_rate,mutation_factor", "selection,mutation_factor"],
            File.ReadLines(folder["out/pairs.csv"]).Select(line => string.Join(',', line.Split(',')[..2])).Distinct());
        Assert.Equal("PNG"u8, File.ReadAllBytes(folder["out/pairs.png"]).AsSpan(1, 3));
        Assert.All(whole["pairs"]!.AsArray(), AssertHasWidth);
    }

    [Fact]
    public void OneAsexualCourseCannotSeparateRateFromEffect()
    {
        JsonObject fit = Run("fit plain.csv -N 2000 -r 0 --seed 1 --simulations 400 --json").Json;
        Assert.Equal(["beneficial_rate", "selection"], Texts(Assert.Single(fit["inseparable"]!.AsArray())));
        JsonNode ridge = Assert.Single(fit["pairs"]!.AsArray())!;
        Assert.Equal(-1, (int)ridge["trade_off"]!);
        AssertHasWidth(ridge);
    }

    [Fact]
    public void MoreSimulationsGiveThePValueASmallerError()
    {
        const string Command = "fit plain.csv -N 2000 -r 0 -U 2e-4 --fit s --seed 1 --json";
        double Error(int simulations) => (double)Run($"{Command} --simulations {simulations}").Json["goodness_of_fit"]!["p_value_se"]!;
        Assert.InRange(Error(4000), 1e-3, Error(100));
    }

    [Theory]
    [InlineData(0.3, 0.05, "The model explains these data, within their errors. Goodness of fit: p = 0.3 ± 0.05")]
    [InlineData(0.066, 0.03, "It is doubtful whether the model explains these data. Goodness of fit: p = 0.066 ± 0.03")]
    [InlineData(0.048, 0.001, "It is doubtful")]
    [InlineData(0.012, 0.001, "It is doubtful")]
    [InlineData(0.008, 0.004, "It is doubtful")]
    [InlineData(0.002, 0.001, "The model does not explain these data.")]
    public void AVerdictNearALevelIsDoubtful(double p, double error, string words)
    {
        var result = new FitResult { PValue = p, PValueError = error, ModelRejected = p < Verdict.RejectionLevel };
        Assert.StartsWith(words, result.Verdict, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--fit r N mutation_factor deleterious_rate", "at most 5 settings, but these are 6")]
    [InlineData("--fit sex", "'sex' cannot be fitted. The settings that can are")]
    [InlineData("--fit ploidy", "'ploidy' cannot be fitted")]
    [InlineData("--fit neutral_rate", "fitted as passenger_rate")]
    [InlineData("--range r=0.01..0.1", "applies only with --fit outcrossing_rate")]
    [InlineData("--fit r --range r=0.1..0.01", "must be two rising numbers")]
    [InlineData("--fit r --range r=0.1..2", "In the range of outcrossing_rate")]
    [InlineData("--fit r --range r=0.1", "must be KEY=LOW..HIGH")]
    [InlineData("--fit effect_shape", "applies only to effects = gamma")]
    [InlineData("--fit dominance", "dominance cannot be fitted: dominance needs ploidy = 2")]
    [InlineData("--fit deleterious_selection", "no effect without harmful mutations")]
    [InlineData("--fit cost_of_sex", "no effect without sex")]
    [InlineData("--fit epistatic_variance", "no effect without sex")]
    [InlineData("--fit r --range r=-1..0.1", "In the range of outcrossing_rate")]
    [InlineData("-U 0.2 --fit mutation_factor --range mutation_factor=10..100", "their product must be at most 1")]
    public void WhatCannotBeFittedIsRefusedBeforeAnySimulation(string flags, string cause)
    {
        CommandResult result = Run($"fit plain.csv -N 2000 -r 0 {flags} --dry-run");
        Assert.Equal(2, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("N=500 r=0 U=0.2", "mutation_factor", 0.1, 5)]
    [InlineData("N=500 r=0 U=1e-4", "mutation_factor", 0.1, 1000)]
    [InlineData("N=500 r=0.95 U=1e-4 ploidy=2", "selfing_rate", 0, 0.05)]
    [InlineData("N=500 r=0 U=1e-4 ploidy=2 selfing_rate=0.75", "outcrossing_rate", 0, 0.25)]
    [InlineData("N=500 r=0.5 U=1e-4 ploidy=2", "outcrossing_rate selfing_rate", 0, 1)]
    [InlineData("N=1e6 r=0 U=1e-4 dilution=1e5", "population_size", 3e6, 1e10)]
    [InlineData("N=3000 r=0 U=1e-4", "dilution", 2, 100)]
    public void ARangeEndsWhereTheGivenSettingsAllowNoMore(string given, string keys, double low, double high)
    {
        var options = new FitOptions { Fit = keys.Split(' ') };
        Lattice lattice = new Experiment([new(TreatmentData.Only, Plain)], TestModels.Parse($"{given} s=0.06").Values, options).Lattice;
        Assert.All(lattice.Unknowns, one => Assert.Equal((low, high), (one.Axis.ValueAt(0), one.Axis.ValueAt(one.Axis.Steps))));
    }

    [Theory]
    [InlineData("0.5..1", true)]
    [InlineData("0.5..0.9", false)]
    public void AnIntervalThatReachesTheLastPossibleValueIsComplete(string range, bool isComplete)
    {
        // So small a population gains nothing from more sex.
        Model truth = TestModels.Parse("N=50 r=0.7 U=1e-3 s=0.1 seed=7");
        File.WriteAllText(folder["sex.csv"], MockExperiment.Csv(MockExperiment.Run(truth, 12, [60, 120, 180], 0.005)));
        JsonObject fit = Run($"fit sex.csv -N 50 -U 1e-3 -s 0.1 --fit r --range r={range} {Brief} --json").Json;
        Assert.Equal(isComplete ? 1 : 0.9, (double)fit["outcrossing_rate_interval"]![1]!);
        Assert.Equal([false, isComplete], fit["outcrossing_rate_determined"]!.AsArray().Select(bound => (bool)bound!));
    }

    [Theory]
    [InlineData(2, "")]
    [InlineData(3, "")]
    [InlineData(3, " --range standing_loci=1..4")]
    public void AWholeNumberIsFoundExactlyByPreciseData(int loci, string range)
    {
        WriteStanding($"standing_loci={loci}");
        JsonObject fit = Run($"fit standing.csv {Standing} -s 0.05 --fit standing_loci{range} --json").Json;
        Assert.Equal(loci, (double)fit["standing_loci"]!);
        Assert.Equal([loci, loci], fit["standing_loci_interval"]!.AsArray().Select(bound => (double)bound!));
    }

    [Fact]
    public void ThePairOfAWholeNumberAndTheEffectHoldsTheTruth()
    {
        SettingValues given = TestModels.Parse("N=2000 r=1 U=0 s=0.05 standing_loci=1 standing_frequency=0.1 seed=1").Values;
        var options = new FitOptions { Fit = ["s", "standing_loci"], Simulations = 300, SubtractStart = true };
        Assert.True(Assert.Single(Fitter.Fit(WriteStanding("standing_loci=3"), given, options).Pairs).Contains(0.05, 3));
    }

    [Fact]
    public void TheFittedModelKeepsTheStandingAllelesThatWereFitted()
    {
        WriteStanding("standing_loci=3");
        Assert.Equal(0, Run($"fit standing.csv {Standing} --standing-loci 3 --effects exponential --fit s --out out").Status);
        Assert.Equal(1L, ModelFile.Read(folder["out/fitted.toml"]).Values[Settings.GenomeSeed]);
    }

    private List<FitnessMeasurement> WriteStanding(string settings)
    {
        Model truth = TestModels.Parse($"N=2000 r=1 U=0 s=0.05 standing_frequency=0.1 seed=8 {settings}");
        List<FitnessMeasurement> data = MockExperiment.Run(truth, 12, [0, 40, 80, 120], 0.002);
        File.WriteAllText(folder["standing.csv"], MockExperiment.Csv(data));
        return data;
    }

    private static List<FitnessMeasurement> Mock(string settings) =>
        MockExperiment.Run(TestModels.Parse("N=2000 r=0 U=2e-4 s=0.06 " + settings), 12, [60, 120, 180], 0.005);

    private static IEnumerable<string> Texts(JsonNode? list) => list!.AsArray().Select(item => (string)item!);

    private static void AssertBounded(JsonObject fit, string key, double truth)
    {
        Assert.InRange(truth, (double)fit[$"{key}_interval"]![0]!, (double)fit[$"{key}_interval"]![1]!);
        Assert.All(fit[$"{key}_determined"]!.AsArray(), determined => Assert.True((bool)determined!));
    }

    private static void AssertHasWidth(JsonNode? pair)
    {
        Assert.NotEmpty(pair!["slices"]!.AsArray());
        Assert.All(pair["slices"]!.AsArray(), slice => Assert.True((double)slice!["lower"]! < (double)slice["upper"]!));
    }

    private CommandResult Run(string command) => TestCli.Run(
        [.. command.Split(' ').Select(word => word == "out" || Path.GetExtension(word) is ".csv" or ".toml" ? folder[word] : word)]);
}
