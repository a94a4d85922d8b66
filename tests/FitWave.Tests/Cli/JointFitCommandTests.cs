using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;
using FitWave.Reports;
using FitWave.Tests.Reports;

namespace FitWave.Tests.Cli;

/// <summary><c>fit</c> with treatments in the model file, and with a table of mutation counts.</summary>
public sealed class JointFitCommandTests : IDisposable
{
    private const string Treatments = """
        outcrossing_rate = 0

        [treatments.small]
        where = ["size=small"]
        population_size = 1e4

        [treatments.large]
        where = ["size=large"]
        population_size = 1e5
        """;

    private static readonly TreatmentData[] Data = [Mock("small", "N=1e4 seed=5"), Mock("large", "N=1e5 seed=6")];
    private static readonly TreatmentEntry Whole = new(TreatmentData.Only, SettingValues.Empty);
    private readonly TempFolder folder = new();

    public JointFitCommandTests()
    {
        File.WriteAllText(folder["model.toml"], Treatments);
        File.WriteAllLines(folder["data.csv"], Data
            .SelectMany(treatment => treatment.Measurements.Select(m => $"{treatment.Name},{m.Population},{Format.Exact(m.Generation)},{Format.Exact(m.LogFitness)}"))
            .Prepend("size,population,generation,log_fitness"));
        File.WriteAllLines(folder["counts.csv"], Data.SelectMany(treatment => treatment.MutationCounts)
            .Select(clone => $"{clone.Population},{Format.Exact(clone.Mutations)}").Prepend("population,mutations"));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AnInterruptedJointFitResumesWithoutItsFilesAndFeedsCompare()
    {
        JsonObject whole = Run("fit data.csv model.toml --counts counts.csv --seed 1 --simulations 100 --json").Json;
        Assert.Equal(["small", "large"], whole["treatments"]!.AsArray().Select(treatment => (string)treatment!["name"]!));
        Assert.Equal(6, (int)whole["treatments"]![1]!["mutation_counts"]!["clones"]!);
        Assert.InRange(0.06, (double)whole["selection_interval"]![0]!, (double)whole["selection_interval"]![1]!);
        Assert.True((bool)whole["one_model_explains_all"]!);

        using var stop = new CancellationTokenSource();
        ModelFile model = ModelFile.Read(folder["model.toml"]);
        var job = new FitJob { Treatments = model.Treatments, MutationCounts = new(folder["counts.csv"]), Options = new() { Simulations = 100 } };
        var control = new JobControl { Cancellation = stop.Token, Progress = now => StopAfter(stop, now.Finished, 90) };
        SettingValues settings = model.Values.With(Settings.Seed, 1);
        Assert.ThrowsAny<OperationCanceledException>(() => job.Start(folder["data.csv"], settings, new OutputTarget(folder["out"]), control));
        foreach (string name in new[] { "data.csv", "counts.csv", "model.toml" })
            File.Delete(folder[name]);

        JobResult resumed = FitJob.Continue(folder["out"]);
        Assert.Equal(whole.ToJsonString(), resumed.Document.ToJsonString());
        FitInput input = JobOptions.Read<FitInput>(JobFile.Read(folder["out"]).Options, folder["out"]);
        FigureTests.AssertLegible(FitFigure.Of(Fitter.Fit(input.ToExperiment(settings), new Batch(settings))));
        JsonObject plan = Run("compare out/fitted.toml --at-generation 300 --simulations 40 --seed 2 --json").Json;
        Assert.True((double)plan["difference"]! > 3 * (double)plan["difference_se"]!);
    }

    [Theory]
    [InlineData("clone;size;SNPs\nx;small;3\ny;large;4\nz;large;NA\nmean;large;3,5", 1, 1, 300)]
    [InlineData("Pop\tGeneration\tmutation count\nsmall1\t0\t0\nsmall1\t200\t3\nsmall1\t200\t4\nother\t200\t9", 2, 0, 200)]
    [InlineData("size,day,mutations\nlarge,10,3", 0, 1, 66)]
    public void ClonesFindTheirTreatmentAndGeneration(string table, int small, int large, double generation)
    {
        File.WriteAllText(folder["counts.csv"], table);
        string counts = folder["counts.csv"] + (generation == 66 ? ":generation=day:generations_per_unit=6.6" : "");
        FitInput input = FitInput.Read(folder["data.csv"], ModelFile.Read(folder["model.toml"]).Treatments, new(), new(counts), new());
        Assert.Equal([small, large], input.Treatments.Select(treatment => treatment.Counts.Count));
        Assert.All(input.Treatments.SelectMany(treatment => treatment.Counts), clone => Assert.Equal(generation, clone.Generation, 9));
    }

    [Theory]
    [InlineData("clone,mutations\nx,3", "counts_where")]
    [InlineData("size,multi_count,single_count\nsmall,3,4", "--counts-column single_count")]
    [InlineData("size,total\nsmall,3", "--counts-column total")]
    [InlineData("size,mutations\nsmall,3\nsmall,2.5", "line 3")]
    [InlineData("size,mutations\nsmall,-999", "--counts-missing -999")]
    [InlineData("size,day,mutations\nsmall,3,4", "--counts-generations-per-unit")]
    [InlineData("size,time,mutations\nsmall,30,4", "no column is plainly the generation")]
    public void AFaultyTableOfCountsIsNamed(string table, string cause)
    {
        File.WriteAllText(folder["counts.csv"], table);
        AssertRefused("fit data.csv model.toml --counts counts.csv", cause);
    }

    [Theory]
    [InlineData("where = [\"size=large\"]", "", "falls in both small and large")]
    [InlineData("size=large", "size=huge", "In treatment large")]
    [InlineData("population_size = 1e5", "", "In treatment large: population_size")]
    [InlineData("population_size = 1e", "selection = 0.1\npopulation_size = 1e", "every treatment sets it")]
    public void AFaultyTreatmentIsNamed(string text, string replacement, string cause)
    {
        File.WriteAllText(folder["model.toml"], Treatments.Replace(text, replacement, StringComparison.Ordinal));
        AssertRefused("fit data.csv model.toml", cause);
    }

    [Theory]
    [InlineData("--counts-column mutations", "--counts-column applies only")]
    [InlineData("--passenger-rate 0.01", "--passenger-rate applies only")]
    [InlineData("--counts counts.csv --counts-where population=x", "--counts-where population=x matches no row")]
    [InlineData("--counts counts.csv --engine packets", "cannot correct the bias of engine = packets")]
    [InlineData("--engine packets", "cannot correct the bias of engine = packets")]
    [InlineData("--fit-baseline --subtract-start", "Give one of them")]
    public void FaultyFlagsAreNamed(string flags, string cause) => AssertRefused("fit data.csv model.toml " + flags, cause);

    [Theory]
    [InlineData("regime=sexual", 4)]
    [InlineData("regime=*", 12)]
    public void ClonesOfSeveralTreatmentsArePooledOnlyIfAsked(string condition, double mean)
    {
        File.WriteAllText(folder["counts.csv"], "population,regime,mutations\nsmall1,sexual,4\nsmall2,asexual,20");
        AssertRefused("fit data.csv -N 1e4 -r 0 --counts counts.csv", "--counts-where regime=sexual");
        FitInput input = FitInput.Read(folder["data.csv"], [Whole], new(), new(folder["counts.csv"]) { Where = [condition] }, new());
        Assert.Equal(mean, input.Treatments[0].Counts.Average(clone => clone.Mutations));
    }

    [Theory]
    [InlineData("gen,tube,log_fitness\n5,1,0.1\n5,2,0.2", "--population-column", "tube", 2)]
    [InlineData("gen,strain,rep,log_fitness\n5,x,1,0.1\n5,x,2,0.2", "--population-column strain+rep", "strain+rep", 2)]
    [InlineData("gen,strain,rep,log_fitness\n5,x,1,0.1\n5,x,2,0.2", "--ignore rep", "rep=*", 1)]
    [InlineData("gen,pop,log_fitness\n5,North,0.1\n9,North.,0.2", "spell them alike", "North.>North", 1)]
    [InlineData("gen,sexual,Sexual,Sexual\n5,-0.05,0.1,0.2", "rename them", "sexual,Sexual,Sexual>a,b,c", 3)]
    public void AFitMustKnowWhichValuesAreOfOnePopulation(string table, string advice, string remedy, int populations)
    {
        File.WriteAllText(folder["data.csv"], table);
        AssertRefused("fit data.csv -N 1e4 -r 0", advice);
        FitnessTableOptions reading = new();
        if (remedy.Split('>') is [string before, string after])
            File.WriteAllText(folder["data.csv"], table.Replace(before, after, StringComparison.Ordinal));
        else
            reading = remedy.Contains('=', StringComparison.Ordinal) ? new() { Where = [remedy] } : new() { PopulationColumn = remedy };
        FitInput input = FitInput.Read(folder["data.csv"], [Whole], reading, null, new());
        Assert.Equal(populations, input.Treatments[0].Data.ToMeasurements().DistinctBy(m => m.Population).Count());
    }

    [Fact]
    public void RatiosToAReferenceStrainNeedNoAncestorIfItIsFitted()
    {
        File.WriteAllText(folder["data.csv"], "gen,a,b\n0,0.61,0.6\n100,0.63,0.65\n200,0.67,0.66");
        const string Command = "fit data.csv -N 1e4 -r 0 --fitness-scale relative --dry-run";
        AssertRefused(Command, "--ancestor first");
        Assert.Equal(0, Run(Command + " --fit-baseline").Status);
    }

    [Fact]
    public void FitnessAgainstAReferenceStrainIsFittedWithItsBaseline()
    {
        File.Copy(TestPaths.Fixture("laboratory/late-start.csv"), folder["late.csv"]);
        JsonObject fit = Run("fit late.csv -N 1e6 -r 0 --seed 1 --simulations 100 --beneficial-rate-range 1e-8 1e-6 --json").Json;
        Assert.InRange((double)fit["baseline"]!, -0.125, -0.11);
        Assert.True((bool)fit["selection_determined"]![0]!);
        Assert.DoesNotContain("no adaptation", fit["warnings"]!.ToJsonString(), StringComparison.Ordinal);
    }

    private static TreatmentData Mock(string name, string settings) =>
        MockExperiment.Sequenced(name, TestModels.Parse("r=0 U=1e-5 s=0.06 " + settings), 6, [150, 300], 0.005, passengerRate: 0.01);

    private static void StopAfter(CancellationTokenSource stop, int finished, int most)
    {
        if (finished >= most)
            stop.Cancel();
    }

    private void AssertRefused(string command, string cause)
    {
        CommandResult result = Run(command);
        Assert.Equal(2, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    private CommandResult Run(string command) =>
        TestCli.Run([.. command.Split(' ').Select(word => Path.GetExtension(word) is ".csv" or ".toml" ? folder[word] : word)]);
}
