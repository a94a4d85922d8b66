using FitWave.IO;
using FitWave.Models;

namespace FitWave.Tests.IO;

/// <summary>Published files, as they are and saved again, against figures computed from them independently.</summary>
public sealed class PublicDataTests
{
    [Theory]
    [MemberData(nameof(SavedFiles.Names), MemberType = typeof(SavedFiles))]
    public void EveryOrdinarySavingGivesTheKnownFigures(string form)
    {
        T Read<T>(string name, Func<string, T> read) =>
            SavedFiles.Read(SavedFiles.As(form, File.ReadAllText(TestPaths.Shared("data/" + name)).Replace('\t', ',')), read);

        FitnessTable ltee = Read("ltee-ecoli-fitness.csv", path => FitnessTable.Read(path, new() { Scale = FitnessScale.GrowthRatio }));
        Assert.Equal((922, 6, 12, 41, 50_000), (ltee.Count, ltee.Skipped, ltee.Populations.Count, ltee.Generations.Count, ltee.Generations[^1]));
        Assert.Equal(0.356127, ltee.MeanLogFitness![^1], 6);

        GeneticMap yeast = Read("yeast-chromosomes.csv", path => DataFile.Read(path).Map!);
        Assert.Equal((16, 41.81237, 12_071_326), (yeast.Chromosomes.Count, Math.Round(yeast.Morgans, 9), yeast.Chromosomes.Sum(c => c.BasePairs)));

        GeneticMap hapMap = Read("synthetic-map.hapmap", path => DataFile.Read(path).Map!);
        Assert.Equal(0.02588179, hapMap.Morgans, 8);
        Assert.Empty(hapMap.Notes);
    }

    [Fact]
    public void InspectReadsTheFilesAsTheyAre()
    {
        var ltee = TestCli.Run("inspect", TestPaths.Shared("data/ltee-ecoli-fitness.csv"), "--json").Json;
        Assert.Equal((922, 12, 41), ((int)ltee["rows"]!, (int)ltee["populations"]!, ltee["generations"]!.AsArray().Count));
        Assert.Contains("--fitness-scale", ltee["warnings"]!.ToString());

        var yeast = TestCli.Run("inspect", TestPaths.Shared("data/yeast-chromosomes.csv"), "--json").Json;
        Assert.Equal((16, 41.812), ((int)yeast["chromosomes"]!, Math.Round((double)yeast["morgans"]!, 3)));
        Assert.Contains("mitochondrial", yeast["warnings"]!.ToString());
        Assert.Equal(0.0258818, (double)TestCli.Run("inspect", TestPaths.Shared("data/synthetic-map.hapmap"), "--json").Json["morgans"]!, 7);
    }

    [Theory]
    [InlineData("a3_*", 17, 0.080471)]
    [InlineData("a1.1_*", 18, 0.056080)]
    public void YeastEndPointsAreChosenWithWhere(string prefix, int populations, double mean)
    {
        var json = TestCli.Run("inspect", TestPaths.Shared("data/pai2025-yeast-sex-fitness.csv"), "--json",
            "--where", "env=YPD", "--where", "kk_pop_id=" + prefix, "--at-generation", "1000", "--fitness-scale", "log").Json;
        Assert.Equal((populations, mean), ((int)json["populations"]!, Math.Round((double)json["mean_log_fitness"]![0]!, 6)));
    }

    [Theory]
    [InlineData]
    [InlineData("--at-generation", "500", "--fitness-column", "6")]
    public void ListsInsideCellsAreNamedAsTheCause(params string[] flags) =>
        Assert.Contains("several numbers", TestCli.Run(["inspect", TestPaths.Shared("data/jerison2017-yeast-fitness.csv"), .. flags]).Error);

    [Fact]
    public void SemicolonsWinOverTheCommasInsideCells()
    {
        FitnessTable table = FitnessTable.Read(TestPaths.Shared("data/jerison2017-yeast-fitness.csv"), new() { FitnessColumns = ["initial fitness, YPD 30C"], AtGeneration = 0 });
        Assert.Equal((230, "LK1-A02", -0.019540), (table.Count, table.Populations[0], Math.Round(table.MeanLogFitness![0], 6)));
    }
}
