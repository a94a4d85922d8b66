using System.CommandLine;
using System.Text;
using System.Text.RegularExpressions;
using FitWave.Cli;

namespace FitWave.Verification.Docs;

/// <summary>Runs the shell commands of the manual as they are written, page by page.</summary>
[Trait("Share", "Quick")]
public sealed partial class CommandTests
{
    public static TheoryData<string> Pages => DocPage.With("sh");

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandRuns(string page)
    {
        using var sandbox = new Sandbox();
        var script = new StringBuilder("trap 'echo \"The command that failed: $BASH_COMMAND\" >&2' ERR\n");
        var absent = new List<string>();
        foreach (CodeBlock block in DocPage.Blocks(page).Where(block => block.Language == "sh"))
        {
            string[] needed = block.Check == "data" ? block.Detail.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries) : [];
            string[] sources = [.. needed.Select(name => Path.Combine(TestPaths.Root, "..", "shared", "data", name))];
            absent.AddRange(sources.Where(source => !File.Exists(source)).Select(source => Path.GetFileName(source)));
            if (block.Check == "syntax" || !sources.All(File.Exists))
            {
                sandbox.Run($"Parsing {page}, line {block.Line},", "bash", "-n", "-c", block.Code);
                CheckFlags(block.Code);
                continue;
            }

            foreach (string source in sources)
                File.WriteAllBytes(Path.Combine(sandbox.Folder, Path.GetFileName(source)), File.ReadAllBytes(source));
            script.Append(block.Code);
        }

        sandbox.Run(page, "bash", "-eu", "-c", script.ToString());
        Assert.SkipWhen(absent.Count > 0, $"The other commands ran, but those that need {string.Join(", ", absent.Distinct())} in ../shared/data were only parsed.");
    }

    [Fact]
    public void NoCommandEscapesUnderAnotherName()
    {
        var escaped = DocPage.All.SelectMany(page => DocPage.Blocks(page)
            .Where(block => block.Check is not ("" or "syntax" or "data") || block.Language is "bash" or "shell" or "console" or "cs" or "c#"
                || (block.Language == "" && FitWaveLine().IsMatch(block.Code)))
            .Select(block => $"{page}, line {block.Line}"));
        Assert.Empty(escaped);
    }

    [Fact]
    public void TheChecksCanFail()
    {
        CheckFlags("fitwave run model.toml \\\n  -N 1e6 --out 'my results' | head # --wrong");
        Assert.Throws<InvalidInputException>(() => CheckFlags("fitwave run model.toml \\\n  --populaton-size 5"));
        using var sandbox = new Sandbox();
        Assert.ThrowsAny<Xunit.Sdk.XunitException>(() => sandbox.Run("A wrong path", "bash", "-c", "dotnet test tests/Absent"));
        Assert.ThrowsAny<Xunit.Sdk.XunitException>(() => sandbox.Run("A wrong file", "bash", "-c", "dotnet run --project src/FitWave.Cli -c Release -- run absent.toml"));
    }

    /// <summary>Gives each fitwave command to the real parser, so that even one that is not run has no stale flags.</summary>
    private static void CheckFlags(string code)
    {
        RootCommand root = Program.CreateRoot(new Terminal(TextWriter.Null, TextWriter.Null, interactive: false, CancellationToken.None));
        foreach (Match line in FitWaveLine().Matches(code.Replace("\\\n", " ", StringComparison.Ordinal)))
        {
            string[] words = [.. Word().Matches(line.Groups[1].Value).Select(word => word.Value)
                .TakeWhile(word => word[0] is not ('#' or '|' or '>' or '<' or '&' or ';') && !word.StartsWith("2>", StringComparison.Ordinal))
                .Select(word => word.Contains('$', StringComparison.Ordinal) ? "1" : word.Trim('\'', '"'))];
            Usage.RequireValid(words, root.Parse(words));
        }
    }

    [GeneratedRegex(@"^ *fitwave (.*)$", RegexOptions.Multiline)]
    private static partial Regex FitWaveLine();

    [GeneratedRegex("""('[^']*'|"[^"]*"|[^\s'"])+""")]
    private static partial Regex Word();
}
