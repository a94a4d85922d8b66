using System.Text.RegularExpressions;

namespace FitWave.Verification.Docs;

/// <summary>A fenced block of a page.</summary>
/// <param name="Line">The line of its opening fence.</param>
/// <param name="Language">The word after that fence.</param>
/// <param name="Code">Its text.</param>
/// <param name="Check">From a line <c>&lt;!-- check: CHECK (DETAIL) --&gt;</c> above it: "syntax", "data", or "" without one.</param>
/// <param name="Detail">Why it is only parsed, or the public data files that it needs.</param>
internal sealed record CodeBlock(int Line, string Language, string Code, string Check, string Detail);

/// <summary>The pages of the manual, and the code in them.</summary>
internal static partial class DocPage
{
    public static IEnumerable<string> All => Directory.EnumerateFiles(Path.Combine(TestPaths.Root, "docs"), "*.md", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(TestPaths.Root, path).Replace('\\', '/'))
        .Concat(["README.md", "packaging/README.md"]).Where(page => File.Exists(Path.Combine(TestPaths.Root, page))).Order(StringComparer.Ordinal);

    public static TheoryData<string> With(string language) => [.. All.Where(page => Blocks(page).Exists(block => block.Language == language))];

    public static List<CodeBlock> Blocks(string page)
    {
        string text = File.ReadAllText(Path.Combine(TestPaths.Root, page)).ReplaceLineEndings("\n");
        return [.. Fence().Matches(text).Select(match => new CodeBlock(
            text.AsSpan(0, match.Groups["language"].Index).Count('\n') + 1,
            match.Groups["language"].Value,
            Regex.Replace(match.Groups["code"].Value, "^" + match.Groups["indent"].Value, "", RegexOptions.Multiline),
            match.Groups["check"].Value,
            match.Groups["detail"].Value))];
    }

    [GeneratedRegex(@"^( *<!-- check: (?<check>\w+) \((?<detail>[^\n]*)\) -->\n+)?(?<indent> *)```(?<language>[^\n]*)\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
