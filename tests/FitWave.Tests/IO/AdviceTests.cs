using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace FitWave.Tests.IO;

/// <summary>Each refusal of a table gives commands. These tests paste the one that a user would choose, and check where it leads.</summary>
public sealed partial class AdviceTests : IDisposable
{
    private const string Log = "--fitness-scale log";
    private const string Simulate = "simulate -N 50 -r 0.1 -s 0.1 -U 0.01 --burn-in 0 --generations 5 --seed 1";
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("two-maps-stacked.csv", "'plain'", 1, 0.4)]
    [InlineData("two-maps-stacked.csv", "'variant'", 1, 0.34)]
    [InlineData("two-sexes-windows.csv", "'female'", 2, 0.32)]
    [InlineData("two-sexes-windows.csv", "'male'", 2, 0.12)]
    [InlineData("two-maps-same-markers.csv", "'plain'", 2, 0.8)]
    [InlineData("two-maps-same-markers.csv", "'variant'", 2, 0.68)]
    [InlineData("misplaced-marker.csv", "misplaced", 1, 0.6)]
    [InlineData("morgans.bim", "Morgans", 1, 0.8)]
    [InlineData("windows-rising-map.bed", "cM/Mb", 1, 0.09)]
    [InlineData("chr,pos,rate\n1,1000000,10\n1,3000000,0", "cM/Mb", 1, 0.2)]
    [InlineData("chr,pos,rate\n1,1000000,1e-7\n1,3000000,0", "per base pair", 1, 0.2)]
    [InlineData("chr,start (Mb),end,rho/kb\n1,0.5,1.762,4\n1,1.762,2.500001,4", "Ne", 1, 0.2)]
    [InlineData("cross,chr,cM\na:1,1,0\na:1,1,30\nb:2,1,0\nb:2,1,45", "'b:2'", 1, 0.45)]
    [InlineData("chr,pos,cM/Mb\n1,1000,10\n1,3000,0", "kilobases", 1, 0.2)]
    [InlineData("chr,pos,male_cM,female_cM\n1,1,0,0\n1,2,30,40", "'female_cM'", 1, 0.4)]
    [InlineData("CHR,pos,cM,chr\n1,1,0,a\n1,2,30,b", "'CHR'", 1, 0.3)]
    [InlineData("chr,pos,male rate (cM/kb),female rate (cM/kb)\n1,0,1,2\n1,30000,0,0", "'male rate", 1, 0.3)]
    [InlineData("chr,pos,cM\n1,0.5,0\n1,2.5,30", "megabases", 1, 0.3)]
    [InlineData(",chr,pos\nm1,1,0\nm2,1,12.5", "centimorgans", 1, 0.125)]
    [InlineData("chromosome,length\nI,100\nII,250", "centimorgans", 2, 3.5)]
    [InlineData("chromosome,map_length\nI,1.0\nII,2.5", "Morgans", 2, 3.5)]
    [InlineData("chromosome,map_length\nI,4000", "centimorgans", 1, 40)]
    [InlineData("chromosome,length_cM\nI,100\nI,250", "centimorgans", 1, 1.5)]
    [InlineData("species,chromosome,length_cM\na,I,100\nb,I,250", "'b'", 1, 2.5)]
    [InlineData("chr,bp,cM\nI,200000,100\nII,800000,250", "whole chromosomes", 2, 3.5)]
    [InlineData("chr,start,end,cM\n1,1,100,0\n1,101,200,30", "their start", 1, 0.3)]
    [InlineData("chr,start,end,cM\n1,0,100,20\n1,100,200,30", "their length", 1, 0.5)]
    [InlineData("chr,start,end,cM/Mb\n1,0,2e6,20\n1,1e6,3e6,10\n1,2e6,4e6,5", "slide", 1, 0.3)]
    [InlineData("chr,pos,cM\n1,10,0\n1,20,30\n1,30,NA", "left out", 1, 0.3)]
    [InlineData("chr,pos,cM\n1,10,0\n1,20,-999\n1,30,40", "marks a missing", 1, 0.4)]
    [InlineData("chr,pos,cM\n1,10,-9\n1,20,0\n1,30,31", "measured", 1, 0.4)]
    [InlineData("chr,pos,cM\n1,10,0\n1,20,unplaced\n1,30,40", "marks a missing", 1, 0.4)]
    [InlineData("chr,pos,cM\n1,10,0\nNA,20,3\n1,30,40", "left out", 1, 0.4)]
    [InlineData("chr,pos,cM/Mb\n1,0,10\n1,1e6,NA\n1,2e6,0", "left out", 1, 0.2)]
    [InlineData("arm,pos,cM\na,10,0\na,20,30\nb,5,0\nb,15,20", "'arm'", 2, 0.5)]
    [InlineData("cross,chr,cM\nx,1,0\nx,1,30\ny,1,0\ny,1,45", "'x'", 1, 0.3)]
    [InlineData("chr,strain,bp,cM\n1,x,10,0\n1,y,10,0\n1,x,500,18\n1,y,500,4\n1,x,900,40\n1,y,900,34", "'y'", 1, 0.34)]
    [InlineData("chr,sex,bp,cM/Mb\n1,x,0,10\n1,y,0,2\n1,x,4000000,0\n1,y,4000000,0", "'x'", 1, 0.4)]
    [InlineData("chr,type,bp,cM\n1,snp,10,0\n1,snp,900,40\n1,ssr,500,18\n1,ssr,950,44", "one map", 1, 0.44)]
    [InlineData("1 100000 0\n1 200000 30.5", "column 3", 1, 0.305)]
    [InlineData("1 a 0 1000\n1 b 1.2 90000000", "Morgans", 1, 1.2)]
    [InlineData("1 a 0 1000\n1 b 1 300000\n2 c 0 1000\n2 d 2 600000\n3 e 0 1000\n3 f 1 300000\n4 g 0 1000\n4 h 3 900000", "Morgans", 4, 7)]
    [InlineData("browser hide all\ntrack type=bedGraph name=rates\nk\t0\t1000000\t2.5\nk\t1000000\t3000000\t3.5", "cM/Mb", 1, 0.095)]
    public void AMapReachesItsLength(string table, string choice, int chromosomes, double morgans)
    {
        JsonObject json = Follow(table, "inspect @", choice).Json;
        Assert.Equal((chromosomes, morgans), ((int)json["chromosomes"]!, Math.Round((double)json["morgans"]!, 6)));

        // The same advice holds where the map is a setting, which has no flags of its own.
        Assert.Equal(0, Follow(table, $"{Simulate} --genetic-map @", choice).Status);
    }

    [Theory]
    [InlineData("zeros-after-end.csv", Log, "marks a missing", 19, 4, 1000, 0.18)]
    [InlineData("doubling-times.csv", "--fitness-column doubling_time --fitness-scale growth-ratio --ancestor first", "doubling", 6, 2, 400, 0.21786)]
    [InlineData("doubling-times.csv", "", "mean at generation 0", 6, 2, 400, 0.21786)]
    [InlineData("growth-rates.csv", "--fitness-scale growth-ratio", "'rate'|mean at generation 0", 4, 2, 100, 0.12638)]
    [InlineData("fitness-by-transfer.csv", "", "6.64", 16, 4, 398.4, 0.073)]
    [InlineData("gen,a,b\n0,0,0\n5,0.05,0.04\n9,0.1,0", Log, "marks a missing", 5, 2, 9, 0.1)]
    [InlineData("gen,a,b\n0,0,0\n5,0.05,0.04\n9,0.1,0", Log, "measured", 6, 2, 9, 0.05)]
    [InlineData("gen,a,b\n0,1,1\n5,1.05,1.06\n9,1.1,1", "--fitness-scale relative", "marks a missing", 5, 2, 9, 0.09531)]
    [InlineData("gen,a,b\n0,1,1\n5,1.05,1.06\n9,1.1,0", "--fitness-scale relative", "marks a missing", 5, 2, 9, 0.09531)]
    [InlineData("gen,a,b\n0,-0.1,-0.1\n3,-0.05,-0.04\n6,0.02,0\n9,0.1,0", Log, "marks a missing", 6, 2, 9, 0.1)]
    [InlineData("gen,a,b\n0,-0.004,0.002\n5,0.05,0\n9,0.1,0", Log, "marks a missing", 4, 2, 9, 0.1)]
    [InlineData("gen,a,b\n0,0,0\n5,0.05,0.04\n9,0.1,-1", Log, "marks a missing", 5, 2, 9, 0.1)]
    [InlineData("gen,a,b\n0,0,0\n5,0.05,0.04\n9,0.1,-99.9", Log, "marks a missing", 5, 2, 9, 0.1)]
    [InlineData("gen,fitness\n0,0\n5,-999\n9,0.2", Log, "marks a missing", 2, 1, 9, 0.2)]
    [InlineData("gen,fitness\n0,0\n5,lost\n7,contaminated\n9,0.2", Log, "marks a missing", 2, 1, 9, 0.2)]
    [InlineData("gen,fitness\nAnc,0\n5,0.1\n9,0.2", Log, "left out", 2, 1, 9, 0.2)]
    [InlineData("gen,fitness\n-1,0\n5,0.1\n9,0.2", Log, "left out", 2, 1, 9, 0.2)]
    [InlineData("pop,gen,fitness\na,0,0\n,5,0.3\na,5,0.1", Log, "left out", 2, 1, 5, 0.1)]
    [InlineData("gen,pop,env,fitness\n5,a,YPD,0.1\n5,a,SC,0.2", Log, "'YPD'", 1, 1, 5, 0.1)]
    [InlineData("gen,pop,env,fitness\n5,a,YPD,0.1\n5,a,SC,0.2", Log, "repeated assays", 2, 1, 5, 0.15)]
    [InlineData("gen,medium,pop,fitness\n5,x,1,0.1\n5,y,1,0.2", Log, "separately", 2, 2, 5, 0.15)]
    [InlineData("gen,pop,carbon,fitness\n5,a,glucose,0.1\n5,a,maltose,0.2", Log, "'glucose'", 1, 1, 5, 0.1)]
    [InlineData("gen,pop,dose (mg/l),fitness\n5,a,30,0.1\n5,a,37,0.2", Log, "'37'", 1, 1, 5, 0.2)]
    [InlineData("gen,pop,NaCl,fitness\n5,a,0,0.1\n5,a,0.5,0.2\n5,b,0,0.3\n5,b,0.5,0.4", Log, "'0.5'", 2, 2, 5, 0.3)]
    [InlineData("gen,pop,env,temp,fitness\n5,a,x,30,0.1\n5,a,y,30,0.2\n5,a,x,37,0.3", Log, "'x' with '30'", 1, 1, 5, 0.1)]
    [InlineData("id,kind,rate\na,anc,0.2\nb,evolved,0.3", "--fitness-column rate --fitness-scale relative --at-generation 5", "rows give", 1, 1, 5, 0.40547)]
    [InlineData("gen,pop,type,fitness\n5,a,ANC,0\n5,b,x,0.1\n5,c,y,0.2", Log, "'y'", 1, 1, 5, 0.2)]
    [InlineData("gen,pop,env,lot,fitness\n0,a,x,p,2\n5,a,x,p,3\n5,a,x,q,3\n5,a,y,p,9", "--fitness-scale relative", "'x'", 3, 1, 5, 0.40547)]
    [InlineData("gen,fitness\n0,100%\n5,120%", "--fitness-scale relative", "percentages", 2, 1, 5, 0.18232)]
    [InlineData("gen,pop,fitness\n5,NA,0.1\n5,WA,0.2", Log, "NA is a name", 2, 2, 5, 0.15)]
    [InlineData("gen,fitness\n0,1\n5,-0.2\n5,1.2", "--fitness-scale relative", "left out", 2, 1, 5, 0.18232)]
    [InlineData("generation,log_fitness\nDay 0,0\nDay 10,0.1", "", "6.64", 2, 1, 66.4, 0.1)]
    [InlineData("generation,log_fitness\n0k,0\n2k,0.1", "", "thousands", 2, 1, 2000, 0.1)]
    [InlineData("pop,Day0,Day10\na,0,0.1", Log + " --fitness-column Day*", "6.64", 2, 1, 66.4, 0.1)]
    [InlineData("gen,fitness (%)\n0,98\n5,107.8", "--fitness-scale relative --ancestor 98", "percentages", 2, 1, 5, 0.09531)]
    [InlineData("gen,fitness\n0,1.0\n5,1.2", Log, "offspring", 2, 1, 5, 0.18232)]
    [InlineData("gen,fitness\n0,0\n5,12", Log, "as they are", 2, 1, 5, 12)]
    [InlineData("gen,fitness\n0,0\n5,12", Log, "percentages", 2, 1, 5, 0.12)]
    [InlineData("gen,fitness\n0,-0.01\n5,0.2", "--fitness-scale relative", "selection coefficients", 2, 1, 5, 0.2)]
    [InlineData("gen,fitness\n0,0.25\n5,0.3", "--fitness-scale relative", "mean at generation 0", 2, 1, 5, 0.18232)]
    [InlineData("gen,type,fitness\n5,anc,25\n5,evolved,30", "", "ratios of them, and the ancestor", 1, 1, 5, 0.12638)]
    [InlineData("gen,fitness\n0,100\n5,120", "--fitness-scale relative", "percentages", 2, 1, 5, 0.18232)]
    [InlineData("gen,fitness (%)\n0,100\n5,120", "--fitness-scale relative", "percentages", 2, 1, 5, 0.18232)]
    [InlineData("gen,log2 fitness\n0,0\n5,0.5", "", "base 2", 2, 1, 5, 0.34657)]
    [InlineData("gen,fitness_30C,fitness_37C\n5,0,0.1", Log, "'fitness_37C'", 1, 1, 5, 0.1)]
    [InlineData("gen,pop,value\n5,a,0.1", Log, "'value'", 1, 1, 5, 0.1)]
    [InlineData("gen,pop,fitness,score\n5,a,good,0.1", Log, "'score'", 1, 1, 5, 0.1)]
    [InlineData("gen,growth_rate\n0,0.2\n5,0.3", "--fitness-scale growth-ratio --ancestor first", "'growth_rate'", 2, 1, 5, 0.28105)]
    [InlineData("gen,a,b,turbidity\n0,0,0,0.5\n5,0.1,0.2,0.6", Log + " --ignore b", "column 'a'", 2, 1, 5, 0.1)]
    [InlineData("passage,line,score\nP0,a,0\nP3,a,0.1", Log, "6.64", 2, 1, 19.92, 0.1)]
    [InlineData("time (days),log_fitness\n0,0\n30,0.1", "--generation-column 1", "holds generations", 2, 1, 30, 0.1)]
    [InlineData("Generation (x1000),log_fitness\n0,0\n2,0.1", "", "thousands", 2, 1, 2000, 0.1)]
    [InlineData("pop,log_fitness\na,0.1\nb,0.2", "", "end points", 2, 2, 1000, 0.15)]
    [InlineData("gen;log_fitness\n500;0\n1.500;1", "", "comma marks", 2, 1, 1500, 1)]
    [InlineData("0,0\n0,0.01\n5,0.1\n5,0.2", "--kind fitness " + Log, "column 1", 4, 1, 5, 0.15)]
    [InlineData("generation,0,500\n1,0,0.1\n2,0,0.2", Log, "along", 4, 2, 500, 0.15)]
    [InlineData("pop,1,2,3\na,0.1,0.2,0.3", Log, "repeated assays", 3, 1, 1000, 0.2)]
    [InlineData("pop,1,2,3\na,0.1,0.2,0.3", Log, "are generations", 3, 1, 3, 0.3)]
    [InlineData("pop,gen5_s,gen5_n,gen90_s,gen90_n\na,0.1,30,0.2,31", Log, "gen*_s", 2, 1, 90, 0.2)]
    [InlineData(",YPD,,SC,\npop,0,500,0,500\na,0,0.1,0,0.2", Log, "SC", 2, 1, 500, 0.2)]
    [InlineData(",YPD 30C,,YPD 37C,\npop,0,500,0,500\na,0,0.1,0,0.2", Log, "30C", 2, 1, 500, 0.1)]
    [InlineData("pop,s_30C_gen0,s_37C_gen0,s_30C_gen500,s_37C_gen500\na,0,0,0.1,0.3", Log, "37C", 2, 1, 500, 0.3)]
    [InlineData("pop,T0,T100\na,0,0.1\nb,0,0.2", Log, "T*", 4, 2, 100, 0.15)]
    [InlineData(",Day 0,,Day 10,\npop,X1,X2,X1,X2\nA,0,0,0.1,0.3", Log, "Day", 4, 1, 10, 0.2)]
    [InlineData(",Day,\npop,0,10\nA,0,0.2", Log, "Day", 2, 1, 10, 0.2)]
    public void FitnessReachesItsMean(string table, string flags, string choices, int rows, int populations, double generation, double mean)
    {
        JsonObject json = Follow(table, $"inspect @ {flags}", choices).Json;
        Assert.Equal(
            (rows, populations, generation, mean),
            ((int)json["rows"]!, (int)json["populations"]!, Last(json, "generations"), Last(json, "mean_log_fitness")));
    }

    [Theory]
    [InlineData("clone-counts.csv", "'total', and the generation", 8, 4, 600, 5)]
    [InlineData("line,transfer,mutations\na,10,3\nb,10,5", "6.64", 2, 2, 66.4, 4)]
    [InlineData("line,generation,mutations\na,10,3\nb,10,-999", "marks a missing", 1, 1, 10, 3)]
    [InlineData("line,generation,gene,count\na,10,ira,3", "each row is a clone", 1, 1, 10, 3)]
    [InlineData("line,generation,SNPs,indels\na,10,3,4", "'SNPs'", 1, 1, 10, 3)]
    [InlineData("line,generation,snps,mutations\na,10,3,4", "'mutations'", 1, 1, 10, 4)]
    public void CountsReachTheirMean(string table, string choice, int clones, int populations, double generation, double mean)
    {
        JsonObject json = Follow(table, "inspect @", choice).Json;
        Assert.Equal(
            ("counts", clones, populations, generation, mean),
            ((string?)json["kind"], (int)json["clones"]!, (int)json["populations"]!, Last(json, "generations"), Last(json, "mean_mutations")));
    }

    [Theory]
    [InlineData("effect,frequency,gene\n0.1,0.5,IRA1\n0.3,0.5,FLO8", "do not matter", 2, 0.2)]
    [InlineData("snp,chr,pos,beta,freq,p\nrs1,1,100,0.02,0.5,1e-9\nrs2,1,900,0.04,0.1,1e-7", "'beta'", 2, 0.03)]
    [InlineData("effect,frequency\n1.1,0.5\n1,0.5", "relative", 2, 0.04766)]
    [InlineData("effect (%),frequency\n2,0.5", "percentages", 1, 0.02)]
    [InlineData("effect,frequency\n0.1,0.5\nNA,0.5", "left out", 1, 0.1)]
    [InlineData("name,effect,frequency\na,0.1,0.5\na,0.2,0.5", "that can be left out", 2, 0.15)]
    [InlineData("effect,effect_a,frequency\n0.1,0.5,0.5", "only that one", 1, 0.1)]
    public void SitesReachTheirMeanEffect(string table, string choice, int sites, double mean)
    {
        JsonObject json = Follow(table, "inspect @", choice).Json;
        Assert.Equal(("sites", sites, mean), ((string?)json["kind"], (int)json["sites"]!, Last(json, "mean_effects")));
        Assert.Equal(0, Follow(table, $"{Simulate} --site-table @", choice).Status);
    }

    [Theory]
    [InlineData("gen,pop,regime,log_fitness\n50,a,sex,0.1\n50,b,none,0.2", "'sex'", 1)]
    [InlineData("gen,pop,regime,log_fitness\n50,a,sex,0.1\n50,b,none,0.2", "pool", 2)]
    [InlineData("gen,tube,log_fitness\n50,1,0.1\n50,2,0.2", "'tube'", 2)]
    [InlineData("gen,strain,rep,log_fitness\n50,x,1,0.1\n50,x,2,0.2", "separately", 2)]
    [InlineData("gen,strain,rep,log_fitness\n50,x,1,0.1\n50,x,2,0.2", "repeated assays", 1)]
    [InlineData("gen,a,b,b\n50,-0.05,0.1,0.2", "repeated assays", 2)]
    public void AFitLearnsWhichValuesAreOfOnePopulation(string table, string choice, int populations)
    {
        Assert.NotEmpty(TestCli.Run(Words(table, "inspect @")).Json["warnings"]!.AsArray());
        JsonObject json = Follow(table, "fit @ -N 100 -r 0 --noise 0.05 --simulations 100 --seed 1", choice).Json;
        Assert.Equal(populations, (int)json["populations"]!);
    }

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0, 0)]
    public void ALabelOfAnyNameIsPointedOutIfItsGroupsDiffer(double gap, int warnings)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 12).Select(i => $"5,p{i},{"ab"[i % 2]},{Format.Exact(0.1 + (i % 2 * gap) + (i % 3 * 0.01))}");
        JsonObject json = TestCli.Run(Words($"gen,pop,status,log_fitness\n{string.Join('\n', rows)}", "inspect @")).Json;
        Assert.Equal(warnings, json["warnings"]!.AsArray().Count(text => $"{text}".Contains("--where status=a", StringComparison.Ordinal)));
    }

    [Fact]
    public void AFractionIsNeverTakenForThousandsBesideOtherFractions() =>
        Assert.Contains("'4.085' in column 'mutations' is not a whole", TestCli.Run(Words("pop,mutations\na,4.085\nb,5.55", "inspect @")).Error);

    [Fact]
    public void ASheetIsChosenForAnyKind()
    {
        File.WriteAllBytes(folder["book.xlsx"], SavedFiles.Xlsx(
            ("Fitness", SavedFiles.Cells("gen,log_fitness\n5,0.1")), ("Our map", SavedFiles.Cells("chr,cM\nI,120"))));
        Assert.Equal(1.2, (double)Paste(TestCli.Run("inspect", folder["book.xlsx"], "--json"), "Our map").Json["morgans"]!);
        Assert.Equal(0, Paste(TestCli.Run([.. Simulate.Split(' '), "--genetic-map", folder["book.xlsx"]]), "Our map").Status);
    }

    [Fact]
    public void AModelFileIsToldWhatToPutAfterTheName()
    {
        File.Copy(TestPaths.Fixture("laboratory/two-maps-stacked.csv"), folder["map.csv"]);
        CommandResult Run(string suffix)
        {
            File.WriteAllText(folder["model.toml"], $"genetic_map = \"map.csv{suffix}\"");
            return TestCli.Run([.. Simulate.Split(' '), folder["model.toml"], "--json"]);
        }

        string suffix = Regex.Match(Run("").Error, "put \"(.*?)\" after").Groups[1].Value;
        Assert.Equal("map.csv:where=strain=plain", (string?)Run(suffix).Json["provenance"]!["settings"]!["genetic_map"]);
    }

    [Fact]
    public void ARefusalListsTheColumnsWithTheirValues() =>
        Assert.Matches(@"\n +2  strain  plain, variant\n +3  bp      1000, 2000000, 5000000, 8000000, \.\.\.\n",
            TestCli.Run(Words("two-maps-stacked.csv", "inspect @")).Error);

    [Fact]
    public void ThousandsOfGenerationsWithTwoValuesAreNoExperiment()
    {
        string table = "gen,a,b\n" + string.Join('\n', Enumerable.Range(0, 3701).Select(i => $"{i},0.{i}1,0.{i}2"));
        Assert.Contains("no experiment", TestCli.Run(Words(table, $"inspect @ {Log}")).Error);
    }

    private static double Last(JsonObject json, string key) => Math.Round((double)json[key]!.AsArray()[^1]!, 5);

    /// <summary>Runs the first command whose condition has these words.</summary>
    private static CommandResult Paste(CommandResult refused, string choice)
    {
        Assert.True(refused.Status == 2, $"It was not refused: {refused.Out[..Math.Min(refused.Out.Length, 200)].ReplaceLineEndings("")}");
        Match? way = Ways().Matches(refused.Error).FirstOrDefault(one => one.Groups["if"].Value.Contains(choice, StringComparison.Ordinal));
        Assert.True(way is not null, refused.Error);
        return TestCli.Run([.. ShellWords().Matches(way.Groups["words"].Value).Select(word => word.Value.Trim('\'', '"'))]);
    }

    [GeneratedRegex(@"^(?<if>.*):\r?\n  fitwave (?<words>.*)$", RegexOptions.Multiline)]
    private static partial Regex Ways();

    [GeneratedRegex(@"'[^']*'|""[^""]*""|\S+")]
    private static partial Regex ShellWords();

    /// <param name="table">The name of a fixture, or the text of a table.</param>
    /// <param name="command">The first command, with @ for the table.</param>
    /// <param name="choices">The words of the way to take from each refusal, with | between them.</param>
    private CommandResult Follow(string table, string command, string choices) =>
        choices.Split('|').Aggregate(TestCli.Run(Words(table, command)), Paste);

    private string[] Words(string table, string command)
    {
        bool isText = table.Contains('\n', StringComparison.Ordinal);
        File.WriteAllText(folder["my data"], isText ? table : File.ReadAllText(TestPaths.Fixture($"laboratory/{table}")));
        return [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word == "@" ? folder["my data"] : word), "--json"];
    }
}
