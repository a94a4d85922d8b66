using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Tests.IO;

/// <summary>Files in the layouts that laboratories and tools publish, with invented values, read as a user would.</summary>
public sealed class LaboratoryFileTests
{
    [Theory]
    [InlineData("arms.tsv", 1, 0.9, "7L and 7R were joined")]
    [InlineData("points.txt", 1, 0.282, "")]
    [InlineData("smoothed-rates.txt", 1, 0.14, "negative rates")]
    [InlineData("chromosome-twice.tsv", 2, 0.935, "")]
    [InlineData("left-right.tsv", 1, 0.26, "")]
    [InlineData("three-names.txt", 1, 0.32491, "")]
    [InlineData("morgans-with-header.bim", 1, 0.8, "")]
    [InlineData("numeric-alleles.bim", 1, 0.5, "")]
    [InlineData("special-codes.bim", 1, 0.5, "PLINK's code")]
    [InlineData("marey.txt", 2, 0.82, "")]
    [InlineData("marey.txt:chr=map:bp=phys:cM=gen", 2, 0.82, "")]
    [InlineData("unmapped-chromosome.csv", 2, 1.0, "Chromosome X has no map")]
    [InlineData("two-maps-stacked.csv:where=strain=plain", 1, 0.4, "")]
    [InlineData("rates-one-row-late.txt", 1, null, "disagree")]
    public void AMapGivesItsLength(string file, int chromosomes, double? morgans, string warning)
    {
        JsonObject json = Inspect(Case(file)).Json;
        Assert.Equal(chromosomes, (int)json["chromosomes"]!);
        if (morgans is double expected)
            Assert.Equal(expected, (double)json["morgans"]!, 6);
        AssertWarns(json, warning);
    }

    [Theory]
    [InlineData("two-row-header.tsv", "--fitness-column 5 --fitness-column 6 --fitness-scale log", 8, 4, "300", 0.048)]
    [InlineData("two-row-header.tsv", "--fitness-column 5 --fitness-column 6 --fitness-scale log --at-generation 300", 8, 4, "300", 0.048)]
    [InlineData("two-row-header.tsv", "", 16, 4, "0,300", 0.048)]
    [InlineData("prefixed-generations.csv", "", 12, 3, "60,600,1200,1800", 0.079333)]
    [InlineData("prefixed-generations.csv", "--where generation<1800 --where population!=K03", 6, 2, "60,600,1200", 0.061)]
    [InlineData("lettered-generations.csv", "", 9, 3, "0,60,120", 0.09)]
    [InlineData("lettered-generations.csv", "--where generation<=60 --where generation!=0", 3, 3, "60", 0.04)]
    [InlineData("lettered-generations.csv:where=line=k1:at_generation=120:unit=fitness=0.1", "", 1, 1, "120", 0.007)]
    [InlineData("doubling-times.csv", "--fitness-scale doubling-time --ancestor 90 --at-generation 200", 2, 2, "200", 0.099703)]
    [InlineData("growth-rates.csv", "--fitness-column rate --fitness-scale growth-ratio --ancestor 0.005", 4, 2, "0,100", 0.126376)]
    public void ATableGivesItsValues(string file, string flags, int rows, int populations, string generations, double last)
    {
        JsonObject json = Inspect(Case(file), flags).Json;
        Assert.Equal((rows, populations, $"[{generations}]"), ((int)json["rows"]!, (int)json["populations"]!, json["generations"]!.ToJsonString()));
        Assert.Equal(last, LastMean(json), 6);
        AssertWarns(json, "");
    }

    [Theory]
    [InlineData("gen,a,b\n0,1.00,1.00\n5,1.01,1.05\n9,1.00,1.10\n12,1.04,1.15", "relative")]
    [InlineData("gen,a,b\n0,0.002,-0.001\n3,0.004,0.055\n6,0.003,0.049\n9,0,0.101", "log")]
    [InlineData("gen,a,b\n0,0,0\n3,0.01,0\n6,0,0.05\n9,0,0.1", "log")]
    [InlineData("gen,a,b\n0,0,0\n5,0,0.05\n9,0,0.1", "log")]
    [InlineData("gen,pop,fitness\n5000,a,0.55\n5000,b,0.62", "log")]
    [InlineData("gen,pop,fitness,fitness_n,date,notes\n5,a,0.1,3,May 1,ok\n5,a,0.2,3,May 2,late", "log")]
    [InlineData("gen,pop,sample_id,fitness\n5,a,s1,0.1\n5,a,s2,0.2", "log")]
    [InlineData("gen,pop,env,fitness\n5,a,YPD,0.1\n5,a,ypd,0.2", "log")]
    public void WhatChanceOrRoundingExplainsIsRead(string text, string scale) =>
        Assert.Equal(0, SavedFiles.Read(SavedFiles.Utf8(text), path => Inspect(path, "--fitness-scale " + scale)).Status);

    [Theory]
    [InlineData("day")]
    [InlineData("transfer")]
    [InlineData("time (days)")]
    public void AColumnOfOtherUnitsNeedsTheirSize(string name)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["data.csv"], $"{name},log_fitness\n0,0\n30,0.1");
        Assert.Contains("--generations-per-unit", Inspect(folder["data.csv"], "--generation-column 1").Error);
        JsonObject json = Inspect(folder["data.csv"], "--generation-column 1 --generations-per-unit 10").Json;
        Assert.Equal("[0,300]", json["generations"]!.ToJsonString());
    }

    [Fact]
    public void AveragesOfOtherRowsAreNoPopulations()
    {
        JsonObject json = Inspect(Case("averages-between-rows.tsv"), "--at-generation 500").Json;
        Assert.Equal(6, (int)json["rows"]!);
        AssertWarns(json, "Skipped 3 rows");
        byte[] onlyAverages = SavedFiles.Utf8("gen,pop,log_fitness\n5,oak_avg,0.1\n5,elm_avg,0.2");
        Assert.Equal(2, (int)SavedFiles.Read(onlyAverages, path => Inspect(path)).Json["rows"]!);
    }

    [Fact]
    public void TheUnitOfOneTableNeverReachesAnother()
    {
        const string Flags = "--generation-column transfer --generations-per-unit 10 -N 1e5 -r 0 --counts-column total --simulations 200 --seed 1";
        JsonObject fit = TestCli.Run(["fit", Case("fitness-by-transfer.csv"), "--counts", Case("clone-counts.csv"), "--json", .. Flags.Split(' ')]).Json;
        Assert.Equal(450, (double)fit["treatments"]![0]!["mutation_counts"]!["generation"]!);
        Assert.InRange((double)fit["passenger_rate"]!, 0.003, 0.009);
    }

    [Theory]
    [InlineData("zeros-after-end.csv:missing=0", "measurements.csv")]
    [InlineData("growth-rates.csv:fitness=rate", "measurements.csv")]
    [InlineData("marey.txt", "chromosomes.csv")]
    [InlineData("marey.txt:ignore=phys:chr=map:cM=gen", "chromosomes.csv")]
    [InlineData("clone-counts.csv:mutations=total:generation=time", "clones.csv")]
    [InlineData("clone-counts.csv:mutations=total:ignore=time", "clones.csv")]
    [InlineData("doubling-times.csv:effect=3:unit=effect=0.001:ignore=*", "sites.csv")]
    public void WhatWasReadIsWrittenAndDrawn(string file, string table)
    {
        using var folder = new TempFolder();
        Assert.Equal(0, TestCli.Run("inspect", Case(file), "--out", folder["out"]).Status);
        Assert.All([table, "inspect.png", "inspect.svg"], name => Assert.NotEqual(0, new FileInfo(folder["out/" + name]).Length));
        Reports.FigureTests.AssertLegible(FitWave.Reports.InspectFigure.Of(DataFile.Read(Case(file))));
    }

    [Fact]
    public void AStrayPeriodIsNamed() => AssertWarns(Inspect(Case("label-with-period.csv")).Json, "'North.', 'North'");

    [Fact]
    public void AStrictWorkbookSaysHowToSaveIt()
    {
        CommandResult result = Inspect(Case("strict.xlsx"));
        Assert.Equal(2, result.Status);
        Assert.Contains("Save it as an Excel Workbook", result.Error);
    }

    [Theory]
    [InlineData("Population,Gen 0,,Gen 500,\n,rep1,rep2,rep1,rep2\nA,0,0,0.1,0.3")]
    [InlineData("Population,0,0,500,500\n,1,2,1,2\nA,0,0,0.1,0.3")]
    [InlineData("A title\n,0 generations,,500 generations,,\nline,a,b,a,b,notes\nA,0,0,0.1,0.3,fine")]
    [InlineData(",G0,,G500,\nline,mean,SD,mean,SD\nA,0,0.01,0.2,0.01")]
    [InlineData("Population,Fitness,\n,0,500\nA,0,0.2")]
    [InlineData("pop,fitness_gen0,se_gen0,fitness_gen500,se_gen500\nA,0,0.01,0.2,0.01")]
    [InlineData("pop,s (0 gen),s (0.5k gen)\nA,0,0.2")]
    [InlineData("pop,g0_rep1,g0_rep2,g500_rep1,g500_rep2\nA,0,0,0.1,0.3")]
    [InlineData("pop,fitness_0,fitness_500\nA,0,0.2")]
    [InlineData("pop,rep1 0gen,rep2 0gen,rep1 500gen,rep2 500gen\nA,0,0,0.1,0.3")]
    [InlineData(",X1,,X2,\npop,0 Gen,500 Gen,0 Gen,500 Gen\nA,0,0.1,0,0.3")]
    [InlineData("500 Gen,,0 Gen,,\nX2,X1,X2,X1,pop\n0.1,0.3,0,0,A")]
    [InlineData(",500 Gen,,0 Gen,,\nX2,X1,X2,X1,X2,pop\n0.9,0.1,0.3,0,0,A")]
    public void GenerationsAreFoundInHeaders(string text)
    {
        FitnessTable table = SavedFiles.Read(SavedFiles.Utf8(text), path => FitnessTable.Read(path, new() { Scale = FitnessScale.Log }));
        Assert.Equal(["A"], table.Populations);
        Assert.Equal([0, 500], table.Generations);
        Assert.Equal([0, 0.2], table.MeanLogFitness!);
    }

    [Theory]
    [InlineData(",30,,37,\npop,0,500,0,500\nA,0,0.1,0,0.3", "", "could be '30' or '500'")]
    [InlineData(",X1,,X2,\npop,0,500,0,500\nA,0,0.1,0,0.3", "--fitness-column 2 --fitness-column 3", "could be 'X1' or '500'")]
    [InlineData("pop,fitness\nA,0.5\nB,0.6", "--at-generation 100 --ancestor first", "none is the ancestor's")]
    public void WhatCannotBeToldIsRefused(string text, string flags, string reason)
    {
        CommandResult result = SavedFiles.Read(SavedFiles.Utf8(text), path => Inspect(path, flags + " --fitness-scale log"));
        Assert.Equal(2, result.Status);
        Assert.Contains(reason, result.Error.ReplaceLineEndings(" "));
    }

    [Fact]
    public void TheLeftArmComesFirstWhereverItIsListed()
    {
        const string Text = "chr,pos,cM\n2R,0,0\n2R,800,10\n2L,0,0\n2L,200,50";
        Chromosome joined = SavedFiles.Read(SavedFiles.Utf8(Text), GeneticMapFile.Read).Chromosomes.Single();
        Assert.Contains(new Marker(200, 0.5), joined.Markers);
    }

    [Theory]
    [InlineData("# the \"best map\nchr pos cM\nÄ 100 0\nÄ 20000 30", "Ä", 0.3)]
    [InlineData("# note, \"odd\n\"chr\",\"pos\",\"cM\"\n\"I\",100,0\n\"I\",20000,30", "I", 0.3)]
    [InlineData("chr,pos,cM\n2L,100,0\n2L,900,54\n2R,1,55\n2R,800,108\nX,1,0\nX,9,60", "2 X", 1.68)]
    [InlineData("chr,cM\nchr1p,40\nchr1q,50\nchr2L,30\nchr2S,20", "chr1 chr2L chr2S", 1.4)]
    [InlineData("24 a 0 1000\n24 b 20 9000\n25 c 0 1000\n25 d 30 9000", "24 25", 0.5)]
    [InlineData("25 c 0 1000\n25 d 30 9000", "25", 0.3)]
    [InlineData("chr,id,Mb,cM\n1,c,2,30\n1,a,1,0\n1,d,2,31\n1,b,1,1", "1", 0.31)]
    [InlineData("k 100 1 0\nk 10000100 2 10\nk 20000100 0 30", "k", 0.3)]
    [InlineData("chr,pos,cM\nI,1,-20\nI,5,0\nI,7,-0.1\nI,9,25", "I", 0.45)]
    public void OtherMapsOfTheseKinds(string text, string names, double morgans)
    {
        GeneticMap map = SavedFiles.Read(SavedFiles.Utf8(text), path => DataFile.Read(path).Map!);
        Assert.Equal(names.Split(' '), map.Chromosomes.Select(chromosome => chromosome.Name));
        Assert.Equal(morgans, map.Morgans, 9);
    }

    [Fact]
    public void ColumnsAreNamedWhereverAMapIsGiven()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["map.csv"], "a,b,c\n0,x,0\n40,x,2");
        File.WriteAllText(folder["model.toml"], "genetic_map = \"map.csv:chr=b:Mb=3:cM=a\"");
        SettingValues values = ModelFile.Read(folder["model.toml"]).Values;
        File.WriteAllText(folder["again.toml"], ModelFileWriter.Plain(values));
        var map = (GeneticMap)ModelFile.Read(folder["again.toml"]).Values[Settings.GeneticMap]!;
        Assert.Equal(("x", 0.4, 2e6), (map.Chromosomes.Single().Name, map.Morgans, map.Chromosomes[0].BasePairs));

        JsonObject run = TestCli.Run(["simulate", .. "-N 100 -s 0.1 -r 1 -U 0.01 --burn-in 0 --generations 5 --json --genetic-map".Split(' '), folder["map.csv:chr=2:cM=1"]]).Json;
        Assert.Contains("map.csv:chr=2:cM=1", run["provenance"]!.ToJsonString());
        Assert.Contains("cannot be said of", Inspect(folder["map.csv:colour=1"]).Error);
    }

    [Fact]
    public void AMapWithNamedColumnsIsNeverOverwritten()
    {
        const string Text = "a,b\nI,120\n";
        using var folder = new TempFolder();
        File.WriteAllText(folder["chromosomes.csv"], Text);
        CommandResult result = TestCli.Run("inspect", folder["chromosomes.csv:chr=a:length_cM=b"], "--out", folder["."], "--overwrite");
        Assert.Equal((2, Text), (result.Status, File.ReadAllText(folder["chromosomes.csv"])));
        Assert.Equal(1.2, (double)Inspect(folder["chromosomes.csv:chr=a:length_cM=b"]).Json["morgans"]!, 9);
    }

    private static string Case(string name) => TestPaths.Fixture(Path.Combine("laboratory", name));

    private static double LastMean(JsonObject json) => (double)json["mean_log_fitness"]!.AsArray()[^1]!;

    private static CommandResult Inspect(string path, string flags = "") =>
        TestCli.Run(["inspect", path, "--json", .. Regex.Matches(flags, @"'[^']*'|\S+").Select(word => word.Value.Trim('\''))]);

    private static string Warnings(JsonObject json) => string.Join(' ', json["warnings"]!.AsArray().Select(warning => (string)warning!));

    private static void AssertWarns(JsonObject json, string warning)
    {
        if (warning.Length == 0)
            Assert.Equal("", Warnings(json));
        else
            Assert.Contains(warning, Warnings(json));
    }
}
