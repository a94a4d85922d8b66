using FitWave.IO;
using FitWave.Models;
using FitWave.Simulation;
using FitWave.Theory;

namespace FitWave.Tests.Models;

/// <summary>Holds the theory and each engine to what they declare: a setting changes the result, rightly does not, or is refused by name.</summary>
public sealed class SettingSupportTests
{
    private const string Base = "N=60 s=0.1 r=0.3 U=0.02 seed=3 burn_in=30 generations=30 sample_size=6";
    private const string Harmful = "deleterious_rate=0.05 deleterious_selection=0.02";
    private const string Standing = "standing_loci=4 standing_frequency=0.3";
    private const string Cold = "environment=cold";
    private const string Tracts = "recombination=tracts genome_length=1000 tract_length=100";

    // For each number, the settings around it and a second value. A choice is tried with each of its words.
    private static readonly Dictionary<string, (string Around, string Value)> Numbers = new()
    {
        ["population_size"] = ("", "90"),
        ["selection"] = ("", "0.15"),
        ["outcrossing_rate"] = ("", "0.6"),
        ["beneficial_rate"] = ("", "0.04"),
        ["loci"] = ("loci=10", "20"),
        ["ploidy"] = ("", "2"),
        ["dominance"] = ("ploidy=2", "0.2"),
        ["deleterious_dominance"] = ($"ploidy=2 {Harmful}", "0.1"),
        ["selfing_rate"] = ("ploidy=2", "0.5"),
        ["morgans"] = ("morgans=0.1", "3"),
        ["genetic_map"] = ("", ""),
        ["genome_length"] = (Tracts, "200"),
        ["tract_length"] = (Tracts, "500"),
        ["cost_of_sex"] = ("r=0.05", "0.5"),
        ["effect_shape"] = ("effects=gamma effect_shape=2", "5"),
        ["deleterious_rate"] = (Harmful, "0.1"),
        ["deleterious_selection"] = (Harmful, "0.05"),
        ["deleterious_shape"] = ($"{Harmful} deleterious_effects=gamma deleterious_shape=2", "5"),
        ["neutral_rate"] = ("", "0.1"),
        ["mutation_factor"] = ("", "2"),
        ["sex_every"] = ("", "3"),
        ["dilution"] = ("", "4"),
        ["diminishing_returns"] = ("", "2"),
        ["epistatic_variance"] = ("", "0.01"),
        ["standing_loci"] = (Standing, "8"),
        ["standing_frequency"] = (Standing, "0.6"),
        ["targets"] = ("", "5"),
        ["back_mutation"] = ("targets=2 U=0.2", "true"),
        ["site_table"] = ("", ""),
        ["founders"] = ("observe=genomes", ""),
        ["environment"] = ("site_table=", "cold"),
        ["changes"] = ("", "10:N=300"),
        ["changes_repeat"] = ("changes=10:N=300", "20"),
        ["weak_selection"] = ("", "true"),
        ["burn_in"] = ("", "40"),
        ["generations"] = ("", "40"),
        ["precision"] = ("generations= precision=0.5", "0.07"),
        ["replicates"] = ("", "2"),
        ["seed"] = ("", "4"),
        ["genome_seed"] = ($"{Standing} effects=exponential", "4"),
        ["resolution"] = ("", "0.1"),
        ["observe_every"] = ("observe=distribution", "7"),
        ["sample_size"] = ("observe=genomes", "9"),
        ["genealogy_positions"] = ("observe=genealogy", "0.2+0.9"),
        ["read_depth"] = ("observe=reads", "20"),
        ["lineage_threshold"] = ("observe=lineages", "0.5"),
    };

    // What a word needs before it can be given.
    private static readonly Dictionary<string, (string Around, string With)> Words = new()
    {
        ["other_offspring=selfed"] = ("ploidy=2 r=0.3", ""),
        ["recombination=linear"] = ("", "morgans=0.1"),
        ["recombination=tracts"] = ("", Tracts),
        ["effects=gamma"] = ("", "effect_shape=2"),
        ["deleterious_effects=exponential"] = (Harmful, ""),
        ["deleterious_effects=gamma"] = (Harmful, "deleterious_shape=2"),
    };

    // Words that say what their absence says, that choose who is being tried, or that matter only to large populations.
    private static readonly string[] Untried = ["recombination=free", "start=", "engine=", "theory="];

    public static TheoryData<Engine> Engines => [.. Enum.GetValues<Engine>().Where(engine => engine != Engine.Auto)];

    [Theory]
    [MemberData(nameof(Engines))]
    public void AnEngineDoesWhatItDeclares(Engine engine)
    {
        string chosen = $"engine={Settings.Engine.Write(engine)[0]} " + engine switch
        {
            Engine.Classes => "r=0",
            Engine.Packets => "N=200 U=3e-3",
            _ => "",
        };
        AssertDeclared(EngineSupport.Of(engine), chosen, model => TestResults.Text(Simulator.Run(model) with { Notices = [] }));
    }

    [Fact]
    public void TheTheoryDoesWhatItDeclares() => AssertDeclared(
        TheorySupport.Declared, "N=1e4 s=0.02 U=1e-3 r=1", model => Format.Exact(Predictor.PredictRate(model, Supply(model)).RateOfAdaptation ?? 0));

    [Fact]
    public void WhatIsNotDeclaredIsRefused()
    {
        SettingSupport support = EngineSupport.Common().Handles(Settings.Observe, Observation.Counts);
        Assert.Null(support.FirstUnsupported(Parse($"{Base} observe=counts neutral_rate=0")));
        Assert.Equal("neutral_rate = 0.1", support.FirstUnsupported(Parse($"{Base} neutral_rate=0.1")));
        Assert.Equal("observe = sweeps", support.FirstUnsupported(Parse($"{Base} observe=counts+sweeps")));
    }

    private static double Supply(Model model) => model.EffectiveSize * model.MutationFactor * model.BeneficialRate ?? model.Loci!.Value;

    private static void AssertDeclared(SettingSupport support, string chosen, Func<Model, string> run)
    {
        Dictionary<string, string?> known = [];
        foreach (Setting setting in support.InScope)
        {
            foreach ((string around, string change) in Trials(setting))
            {
                string before = $"{Base} {chosen} {around}";
                if (!known.TryGetValue(before, out string? unchanged))
                    known[before] = unchanged = Attempt(() => run(Parse(before))).Result;
                if (unchanged is null)
                    continue;
                (string? result, string? refusal) = Attempt(() => run(Parse($"{before} {change}")));
                if (refusal is not null)
                    Assert.True(refusal.Contains(setting.Key, StringComparison.Ordinal), $"{change} is refused, but not by name: {refusal}");
                else
                    Assert.True(support.IsIndifferent(setting) == (result == unchanged), $"{change} does not do what is declared.");
            }
        }
    }

    private static IEnumerable<(string Around, string Change)> Trials(Setting setting)
    {
        if (setting.Choices.Count == 0)
        {
            Assert.True(Numbers.TryGetValue(setting.Key, out var trial), $"Add a trial of {setting.Key} to this test.");
            return [(trial.Around, $"{setting.Key}={trial.Value}")];
        }

        return from word in setting.Choices
               let change = $"{setting.Key}={word}"
               where word != setting.Default && !Untried.Any(untried => change.StartsWith(untried, StringComparison.Ordinal))
               let needs = Words.GetValueOrDefault(change, (Around: "", With: ""))
               select (needs.Around, $"{needs.With} {change}");
    }

    private static (string? Result, string? Refusal) Attempt(Func<string> run)
    {
        try
        {
            return (run(), null);
        }
        catch (Exception error) when (error is InvalidInputException or CannotComputeException)
        {
            return (null, error.Message);
        }
    }

    // As TestModels.Parse, but "key=" takes a setting away, and "genetic_map=", "site_table=" and "founders=" give small ones.
    private static Model Parse(string text)
    {
        string[] items = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string[] removed = [.. items.Where(item => item.EndsWith('=')), text.Contains(" loci=", StringComparison.Ordinal) ? "U=" : "none="];
        Model model = TestModels.Parse(string.Join(' ', items.Where(item => item != Cold
            && !removed.Any(key => item.StartsWith(key, StringComparison.Ordinal)))));
        if (removed.Contains("founders="))
        {
            FounderPanel panel = FounderFile.Read(Path.Combine(TestPaths.Root, "examples", "panel.vcf"));
            return new Model(model.Values.With(Settings.Founders, panel));
        }

        if (removed.Contains("site_table="))
        {
            var table = new SiteTable([new NamedSite([0.2, -0.2]) { Frequency = 0.5 }], ["warm", "cold"]);
            return new Model(model.Values.With(Settings.SiteTable, table).With(Settings.Environment, items.Contains(Cold) ? "cold" : "warm"));
        }

        return removed.Contains("genetic_map=") ? model.With(Settings.GeneticMap, GeneticMap.FromLengths([0.1])) : model;
    }
}
