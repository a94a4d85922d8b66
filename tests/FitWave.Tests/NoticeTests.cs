using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using FitWave.Cli;
using FitWave.Experiments;
using FitWave.Jobs;
using FitWave.Models;
using FitWave.Simulation;
using FitWave.Theory;
using static FitWave.Terms;

namespace FitWave.Tests;

public sealed partial class NoticeTests
{
    // These write whole command lines, for FitWave or for Slurm, or comments in a model file.
    private static readonly string[] CommandWriters =
    [
        "Reports", "Statement.cs", "Way.cs", "FitOutput.cs", "CompareJob.cs", "ModelTemplate.cs",
        "BatchScript.cs", "SlurmClient.cs", "SlurmOptions.cs", "SlurmSubmission.cs", "SlurmSweep.cs",
    ];

    private static readonly string[] OtherProgramsFlags =
        ["its --cm-map", "Ask Slurm for more with --mem", "such as --qos", "bcftools view --phased"];

    [Theory]
    [InlineData("burn_in", "burn_in", "Settings.BurnIn")]
    [InlineData("--fit-baseline", "fit_baseline=True", "FitOptions.FitBaseline")]
    [InlineData("--selection-range", "`selection_range`", "FitOptions.SelectionRange")]
    [InlineData("--ancestor first", "ancestor=\"first\"", "FitnessTableOptions.Ancestor as first")]
    [InlineData("--where 'a \"b\"=--out'", "where=\"a \\\"b\\\"=--out\"", "FitnessTableOptions.Where as 'a \"b\"=--out'")]
    [InlineData("--seed 7", "seed=7", "Settings.Seed as 7")]
    [InlineData("'fitwave predict'", "fitwave.predict(...)", "Predictor.Predict")]
    [InlineData("fitwave merge 'it'\\''s'", "fitwave.merge(\"it's\")", "SweepJob.Merge on 'it'\\''s'")]
    public void AStoredNoticeIsSpeltForWhoeverReadsIt(string words, string python, string csharp)
    {
        var notice = Notice.Note("some_code", $"Try {Term(words)}.");
        Notice read = JsonSerializer.Deserialize<Notice>(JsonSerializer.Serialize(notice))!;
        Assert.Equal(notice, read);
        Assert.Equal($"Try {words}.", read.Text);
        Reader = Audience.Python;
        Assert.Equal($"Try {python}.", read.Text);
        Reader = Audience.CSharp;
        Assert.Equal($"Try {csharp}.", read.Text);
    }

    [Theory]
    [InlineData("--noise 'fitwave run' burn_in")]
    [InlineData("{Term(\"--out\")} `a` \0 \uFDD0")]
    public void UsersTextIsNeverRespelt(string label)
    {
        Reader = Audience.Python;
        Notice notice = Notice.Warning("some_code", $"Give {Term("--overwrite")}.").About(label);
        Notice read = JsonSerializer.Deserialize<Notice>(JsonSerializer.Serialize(notice))!;
        Assert.Equal($"{label}: Give overwrite=True.", read.Text);
        Assert.Equal(["overwrite"], read.Settings);
        Assert.Equal(label, JsonSerializer.Deserialize<Notice>(JsonSerializer.Serialize(label), PointLog.Json)!.Text);
    }

    [Fact]
    public void CSharpGetsItsOwnNamesAndAnErrorKeepsTheKey()
    {
        Reader = Audience.CSharp;
        Model model = Model.Create(500, 0.02, 0.2, beneficialRate: 1e-3).With(Settings.Seed, 1);
        SimulationResult run = Simulator.Run(model.With(Settings.BurnIn, 5).With(Settings.Generations, 50));
        Notice notice = Assert.Single(run.Notices, notice => notice.Code == "short_burn_in");
        Assert.Equal(["burn_in"], notice.Settings);
        Assert.Contains(run.Warnings, warning => warning.Contains("Raise Settings.BurnIn", StringComparison.Ordinal));

        static string Refusal(Func<object> work) => Assert.Throws<InvalidInputException>(work).Message;
        Assert.StartsWith("population_size (N) is", Refusal(() => model.With(Settings.PopulationSize, 0)));
        Assert.Equal("burn_in as 5", new InvalidInputException(Term("--burn-in 5")).Message);
        var noisy = new PlanOptions(100) { Noise = -1 };
        Assert.StartsWith("PlanOptions.Noise is -1", Refusal(() => Planner.Forecast(Planner.Pair(model, model), noisy)));
    }

    [Fact]
    public void TheTheorysRemarksAreNotes()
    {
        Model model = TestModels.Parse("N=1e6 s=0.01 U=1e-6 r=0.9 dilution=100 cost_of_sex=0.1 sex_every=7");
        Prediction prediction = Predictor.PredictRate(model);
        Notice[] notes = [.. prediction.Notices.Where(notice => !notice.IsWarning)];
        Assert.Equal(["equivalent_size", "cost_of_sex", "pulses_of_sex"], notes.Select(note => note.Code));
        Assert.Equal(prediction.Valid, prediction.Warnings.Count == 0);
    }

    [Fact]
    public void WhatSeveralModelsShareIsSaidOnce()
    {
        Notice shared = Notice.Warning("a", "Same."), one = Notice.Warning("b", "3 rows."), other = Notice.Warning("b", "5 rows.");
        Assert.Equal(["Same.", "X: 3 rows.", "Y: 5 rows."], NoticeLists.OfSeveral(("X", [one, shared]), ("Y", [shared, other])).Warnings());
    }

    [Fact]
    public void NoMessageOfTheLibrarySpellsAFlagByHand()
    {
        Assert.True(SpellsAFlag("""throw new("Give --noise.");""", writesCommands: true));
        Assert.True(SpellsAFlag("""Named(table, "--where");""", writesCommands: false));
        Assert.True(SpellsAFlag("""$"Use 'fitwave run' on {Term("--out")}." """, writesCommands: false));
        Assert.Empty(
            from line in Lines()
            where line.Path is not [.., "ModelTemplate.cs" or "BatchScript.cs"]
            where !line.Text.Contains("shortFlag:", StringComparison.Ordinal)
            where SpellsAFlag(line.Text, line.Path.Intersect(CommandWriters).Any())
            select $"{line.Path[^1]}: {line.Text}");
    }

    [Fact]
    public void EveryTermExistsInEachInterface()
    {
        RootCommand root = Program.CreateRoot(new Terminal(TextWriter.Null, TextWriter.Null, interactive: false, CancellationToken.None));
        ILookup<string, Option> flags = root.Subcommands.SelectMany(command => command.Options)
            .SelectMany(option => option.Aliases.Append(option.Name), (option, name) => (name, option))
            .ToLookup(flag => flag.name, flag => flag.option);
        Type[] types = typeof(Model).Assembly.GetExportedTypes();
        bool IsInCSharp(string name) => name.Split('.') is [string type, string member]
            ? types.Any(one => one.Name == type && one.GetMember(member).Length > 0)
            : name.Length == 1 || types.Any(one => one.Name == name || one.GetMethods().Any(method => method.Name == name));

        string[] terms = TermsIn(Lines());
        Assert.Contains("--fit-baseline", terms);

        // Slurm is offered only by the command line and Python.
        string[] onlySlurm = [.. terms.Except(TermsIn(Lines().Where(line => !line.Path.Contains("Slurm"))))];
        Assert.All(terms, term =>
        {
            Reader = Audience.CommandLine;
            string words = Spell(Term(term));
            Assert.True(flags.Contains(words) || Settings.All.Any(setting => setting.Key == words)
                || root.Subcommands.Any(command => words == $"'fitwave {command.Name}'"));
            Reader = Audience.Python;
            Assert.Equal(flags[words].Any(flag => flag is Option<bool>), Spell(Term(term)).EndsWith("=True", StringComparison.Ordinal));
            Reader = Audience.CSharp;
            Assert.True(onlySlurm.Contains(term) || IsInCSharp(Spell(Term(term))), Spell(Term(term)));
        });
    }

    private static string[] TermsIn(IEnumerable<(string[] Path, string Text)> lines) =>
        [.. lines.SelectMany(line => TermName().Matches(line.Text)).Select(term => term.Groups["name"].Value).Distinct()];

    private static bool SpellsAFlag(string line, bool writesCommands)
    {
        string rest = OtherProgramsFlags.Aggregate(line, (text, flag) => text.Replace(flag, "", StringComparison.Ordinal));
        rest = TermName().Replace(rest, "\"");
        return FlagInASentence().IsMatch(rest) || (!writesCommands && LoneFlag().IsMatch(rest));
    }

    private static IEnumerable<(string[] Path, string Text)> Lines()
    {
        string source = Path.Combine(TestPaths.Root, "src", "FitWave");
        return from file in Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories)
               let path = Path.GetRelativePath(source, file).Split(Path.DirectorySeparatorChar)
               where path[0] is not ("bin" or "obj" or "Terms.cs")
               from line in File.ReadLines(file)
               where !line.TrimStart().StartsWith("//", StringComparison.Ordinal)
               select (path, line.Trim());
    }

    [GeneratedRegex("""Term\(\$?"(?<name>'fitwave \w+'|[\w:-]+)""")]
    private static partial Regex TermName();

    [GeneratedRegex(@"[\w,.;}] \(?--[a-z]+[- .,;)""]|""--[a-z-]+ [a-z]|\w \(-[A-Z]\) [a-z]|[^""]'fitwave [a-z{]|: fitwave [a-z]")]
    private static partial Regex FlagInASentence();

    [GeneratedRegex(@"""--[a-z]|\{\w+\.(Short)?Flag\}")]
    private static partial Regex LoneFlag();
}
