using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Tests.IO;

/// <summary>A table of sites, from the user's file to the stored job.</summary>
public sealed class SiteTableTests : IDisposable
{
    private const string Table = """
        name,chromosome,position,effect_warm,effect_cold,dominance,mutation_rate,back_mutation_rate,frequency
        a,chr1,1200,0.02,-0.01,0.3,1e-5,0,0.1
        b,chr2,1250001,-0.015,0.125,,0,0.001,0.25
        c,chr2,87,0,0.03,1,0.0001,0,0.5
        """;

    private const string Small = "-N 40 -r 0.1 --burn-in 0 --generations 20 --seed 1 --engine reference";
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(SavedFiles.Names), MemberType = typeof(SavedFiles))]
    public void EverySavedFormGivesTheSameSites(string form)
    {
        SiteTable table = SavedFiles.Read(SavedFiles.As(form, Table), SiteTableFile.Read);
        int warm = table.Environments.ToList().FindIndex(name => name is "warm" or "WARM");
        Assert.Equal(
            [
                ("a", "chr1", 1200, 0.02, -0.01, 0.3, 1e-5, 0, 0.1),
                ("b", "chr2", 1250001, -0.015, 0.125, null, 0, 0.001, 0.25),
                ("c", "chr2", 87, 0, 0.03, 1, 1e-4, 0, 0.5),
            ],
            table.Sites.Select(site => (site.Name, site.Chromosome, site.Position, site.Effects[warm], site.Effects[1 - warm],
                site.Dominance, site.MutationRate, site.BackMutationRate, site.Frequency)));
    }

    [Fact]
    public void ColumnsThatAreLeftOutMeanNothing()
    {
        SiteTable table = Read("Frequency,note\n0.5,from the cross\n");
        NamedSite site = Assert.Single(table.Sites);
        Assert.Empty(table.Environments);
        Assert.Equal([0], site.Effects);
        Assert.Equal(new NamedSite(site.Effects) { Frequency = 0.5 }, site);
    }

    [Theory]
    [InlineData("effect,frequncy\n0.1,0.5", "'frequncy' is unknown. Did you mean frequency?")]
    [InlineData("s,freq\n0.1,0.5", "'s', 'freq' is unknown")]
    [InlineData("effect (%),frequency\n0.1,0.5", "holds percentages")]
    [InlineData("0.1,0.5\n0.2,0.5", "there is no header")]
    [InlineData("effect,effect_a\n0.1,0.5", "both effect and other")]
    [InlineData("effect,pos,position\n0.1,5,6", "could be in column 'pos', 'position'")]
    [InlineData("effect,,frequency\n0.1,7,0.5", "column 2 is unknown")]
    [InlineData("effect,frequency\n0.1,0.5\nNA,0.5", "line 3: 'NA' in column 'effect' is no value")]
    [InlineData("effect,frequency\n0.1,0.5\n0.1,50", "line 3: frequency is 50, but must be from 0 to 1")]
    [InlineData("effect,frequency\n1.05,0.5\n0.1,0.5", "effect is 1.05")]
    [InlineData("effect,mutation_rate\n0.1,-1e-6", "mutation_rate is -1e-6")]
    [InlineData("effect,back_mutation_rate\n0.1,2", "back_mutation_rate is 2")]
    [InlineData("effect,dominance\n0.1,1.5", "dominance is 1.5")]
    [InlineData("effect,position\n0.1,0.5", "position is 0.5")]
    [InlineData("effect,chromosome\n0.1,2", "a chromosome but no position")]
    [InlineData("name,effect\na,0.1\na,0.2", "line 3: an earlier site also has the name a")]
    [InlineData("chr,pos\nchr1,5\n1,5", "line 3: an earlier site has the same position")]
    [InlineData("name,effect\na,0.1\nb,5%", "as fractions")]
    [InlineData("name,effect\n", "no rows of data")]
    public void AFaultIsRefusedWithItsCause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void APositionMayHaveAUnitAndATotalIsNoSite()
    {
        SiteTable table = Read("name,effect,position (Mb)\nMAX,0.1,1.1\nTotal,0.1,");
        Assert.Equal(1_100_000, Assert.Single(table.Sites).Position);
        Assert.Contains("total", Assert.Single(table.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void ATableBuiltInCodeIsCheckedAndCopied()
    {
        double[] effects = [0.1];
        var table = new SiteTable([new NamedSite(effects)]);
        effects[0] = double.NaN;
        Assert.Equal([0.1], table.Sites[0].Effects);
        Assert.Throws<InvalidInputException>(() => new SiteTable([new NamedSite(effects)]));
        Assert.Throws<InvalidInputException>(() => new SiteTable(table.Sites, ["warm", "cold"]));
        Assert.Throws<InvalidInputException>(() => new SiteTable(table.Sites, ["a,b"]));
    }

    [Fact]
    public void ATableCountsByItsContentAndIsStoredWhole()
    {
        static string Key(object table) => CanonicalSettings.Text(Settings.SiteTable, table);
        SiteTable table = Read(Table);
        string stored = SettingsJson.Write(SettingValues.Empty.With(Settings.SiteTable, table)).ToJsonString();
        Assert.Equal(Key(table), Key(SettingsJson.Read(JsonNode.Parse(stored)!.AsObject())[Settings.SiteTable]!));
        Assert.Equal(Key(table), Key(new SiteTable(table.Sites, table.Environments, "other.csv")));
        string[] cells = ["warm", "a,chr1", "chr1", "1200", "0.125", "0.3", "1e-5", "0.001", "0.25"];
        string[] others = ["hot", "d,chr1", "chr3", "1201", "0.126", "0.4", "2e-5", "0.002", "0.26"];
        Assert.All(cells.Zip(others), pair => Assert.NotEqual(Key(table), Key(Read(Table.Replace(pair.First, pair.Second)))));
    }

    [Fact]
    public void TheNamesOfAMapCountOnlyWhereSitesUseThem()
    {
        static string Key(SettingValues values, string first, string second) => CanonicalSettings.Text(
            values.With(Settings.GeneticMap, new GeneticMap([new Chromosome(first, 1), new Chromosome(second, 2)])), _ => true);
        SettingValues sites = SettingValues.Empty.With(Settings.SiteTable, Read(Table));
        Assert.Equal(Key(SettingValues.Empty, "1", "2"), Key(SettingValues.Empty, "2", "1"));
        Assert.NotEqual(Key(sites, "1", "2"), Key(sites, "2", "1"));
    }

    [Fact]
    public void ATableOfSitesIsNeverTakenForAMap()
    {
        byte[] table = SavedFiles.Utf8("chromosome,position,mutation_rate\n1,100,0.1\n1,90000000,0.1\n");
        Assert.Equal(2, SavedFiles.Read(table, path => DataFile.Read(path)).Sites!.Sites.Count);
    }

    [Fact]
    public void AJobNeedsItsTableNoMoreAndNeverReplacesIt()
    {
        File.WriteAllText(folder["sites.csv"], "effect,frequency\n0.1,0.5\n");
        JsonNode first = Run("simulate", "--site-table", folder["sites.csv"], "--out", folder["job"], "--json").Json;
        Assert.Equal("sites.csv", (string?)first["provenance"]!["settings"]!["site_table"]);

        Directory.CreateDirectory(folder["clash"]);
        File.Move(folder["sites.csv"], folder["clash/trajectory.csv"]);
        Assert.True(JsonNode.DeepEquals(first["provenance"], TestCli.Run("resume", folder["job"], "--json").Json["provenance"]));
        Run("simulate", "--site-table", folder["clash/trajectory.csv"], "--out", folder["clash"], "--overwrite");
        Assert.Single(SiteTableFile.Read(folder["clash/trajectory.csv"]).Sites);
    }

    [Fact]
    public void AWrittenModelFindsItsTableAndKeepsItsEnvironments()
    {
        File.WriteAllText(folder["sites.csv"], "effect_warm,effect_30,frequency\n0.1,-0.3,0.5\n");
        TestCli.Run("init", folder["models/a.toml"], "--site-table", folder["sites.csv"],
            "--environment", "30", "--change", "5:environment=warm");
        var model = new Model(ModelFile.Read(folder["models/a.toml"]).Values);
        Assert.Equal((1, 0), (model.Conditions.Environment, model.Changes[0].Model.Conditions.Environment));
        Assert.Equal((0.2, 0), (model.Selection, model.BeneficialRate));
    }

    private static SiteTable Read(string text) => SavedFiles.Read(SavedFiles.Utf8(text), SiteTableFile.Read);

    private static CommandResult Run(params string[] words) => TestCli.Run([.. words, .. Small.Split(' ')]);
}
