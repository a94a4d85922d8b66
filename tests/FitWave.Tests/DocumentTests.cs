using System.Text.Json.Nodes;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Tests;

/// <summary>Keeps the files that repeat facts of the code in step with it.</summary>
public sealed class DocumentTests
{
    [Fact]
    public void TheManualListsEverySettingWithItsDefault()
    {
        string[] rows = [.. Read("docs/settings.md").Split('\n').Where(line => line.StartsWith("| `", StringComparison.Ordinal))];
        Assert.Equal(Settings.All.Select(setting => setting.Key), rows.Select(row => row.Split('`')[1]));
        Assert.All(Settings.All.Zip(rows), pair =>
        {
            Assert.EndsWith($"| {pair.First.Default} |", pair.Second.Replace("`", ""));
            Assert.All(pair.First.Choices.Append(pair.First.ShortFlag).OfType<string>(), word => Assert.Contains($"`{word}`", pair.Second));
        });
    }

    [Fact]
    public void TheNoticesNameEveryPackageThatShips()
    {
        var packages = JsonNode.Parse(Read("src/FitWave.Cli/packages.lock.json"))!["dependencies"]!["net10.0"]!.AsObject();
        string notices = Read("THIRD-PARTY-NOTICES.md");
        Assert.All(
            packages.Where(package => package.Value!["resolved"] is not null && !package.Key.Contains("Analyzers", StringComparison.Ordinal)),
            package => Assert.Contains("| " + package.Key.Split([".NativeAssets", ".Ansi"], StringSplitOptions.None)[0], notices));
    }

    [Fact]
    public void TheCitationHasThisVersion() => Assert.Contains($"\nversion: {Provenance.Version}\n", Read("CITATION.cff"));

    private static string Read(string path) => File.ReadAllText(Path.Combine(TestPaths.Root, path));
}
