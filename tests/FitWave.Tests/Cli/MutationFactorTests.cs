using System.Text.Json.Nodes;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Tests.Cli;

/// <summary>A mutation_factor equals rates that were multiplied by hand. With powers of 2 the products are exact.</summary>
public sealed class MutationFactorTests : IDisposable
{
    private const string Factor = "-U 0.001 --deleterious-rate 0.005 --neutral-rate 0.002 --mutation-factor 4";
    private const string ByHand = "-U 0.004 --deleterious-rate 0.02 --neutral-rate 0.008";
    private const string Brief = "-s 0.1 --burn-in 20 --generations 40";
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("predict -N 1e4 -s 0.05 -r 1")]
    [InlineData("predict -N 1e3 -s 0.05 -r 0")]
    [InlineData($"run -N 300 -r 1 {Brief}")]
    [InlineData("simulate -N 1e7 -r 0 -s 0.1 --generations 40")]
    [InlineData($"simulate -N 300 -r 0.3 {Brief} --engine packets")]
    [InlineData($"simulate -N 100 -r 0.3 {Brief} --engine reference")]
    [InlineData($"simulate -N 300 -r 0.3 {Brief} --ploidy 2 --observe diversity")]
    [InlineData($"simulate -N 1e4 -r 0.3 {Brief} --dilution 50")]
    [InlineData($"simulate -N 300 -r 0.3 {Brief} --time continuous")]
    [InlineData("run -N 300 -r 1 -s 0.1 --generations 40 --targets 20 --back-mutation")]
    [InlineData("compare -N 200 -r 0 -s 0.1 --versus r=1 --at-generation 40 --simulations 20")]
    [InlineData("invade -N 60 -r 0.1 -s 0.15 --frequency 0.25 --contests 32 --mutant mutation_factor=3")]
    [InlineData("fit @data.csv --counts @counts.csv -N 1e3 -r 0 --fit selection --simulations 100")]
    public void EveryCommandGivesTheSameResult(string command)
    {
        File.WriteAllText(folder["data.csv"], "population,generation,log_fitness\na,50,0.1\na,100,0.3\nb,50,0.12\nb,100,0.25\n");
        File.WriteAllText(folder["counts.csv"], "population,generation,mutations\na,100,7\nb,100,5\n");
        Assert.Equal(Result($"{command} {ByHand}"), Result($"{command} {Factor}"));
    }

    [Fact]
    public void ThePapersEquationGivesTheSameResult()
    {
        const string Command = "predict -N 1e6 -s 0.01 -r 1 --theory gaussian_wave";
        Assert.Equal(Result($"{Command} -U 4e-5"), Result($"{Command} -U 1e-5 --mutation-factor 4"));
    }

    [Fact]
    public void ASweepGivesTheSameSpeeds()
    {
        (string Simulated, string Theory)[] Speeds(string rates, string name)
        {
            Result($"sweep -N 200 {Brief} --vary r=0,1 {rates} --out @{name}");
            string[][] rows = [.. File.ReadLines(folder[$"{name}/results.csv"]).Select(row => row.Split(','))];
            return [.. rows.Skip(1).Select(row => (row[Array.IndexOf(rows[0], "v")], row[Array.IndexOf(rows[0], "theory_v")]))];
        }

        (string Simulated, string Theory)[] byHand = Speeds(ByHand, "hand");
        Assert.All(byHand, row => Assert.NotEmpty(row.Simulated));
        Assert.Equal(byHand, Speeds(Factor, "factor"));
    }

    [Theory]
    [InlineData("--engine classes -r 0")]
    [InlineData("--engine clones -r 0.3")]
    [InlineData("--engine reference -r 0.3")]
    public void ItChangesInTime(string engine)
    {
        string command = $"simulate -N 100 -s 0.1 --generations 60 {engine}";
        JsonNode? Gain(string rates) => JsonNode.Parse(Result($"{command} {rates}"))!["mean_log_fitness"];
        Assert.Equal(
            (double)Gain($"{ByHand} --change 20:U=0.016,deleterious_rate=0.08,neutral_rate=0.032 --change 40:U=0.032")!,
            (double)Gain($"{Factor} --change 20:mutation_factor=16 --change 40:U=0.002")!);
    }

    [Theory]
    [InlineData("engine=clones")]
    [InlineData("engine=clones dilution=8 ploidy=2")]
    [InlineData("engine=reference")]
    public void ItMultipliesTheRatesOfATableOfSites(string settings)
    {
        Model model = TestModels.Parse($"N=200 r=0.3 seed=1 generations=60 site_table=mixed {settings}");
        var table = new SiteTable([.. model.SiteTable!.Sites.Select(site =>
            site with { MutationRate = 4 * site.MutationRate, BackMutationRate = 4 * site.BackMutationRate })]);
        static double Gain(Model one)
        {
            using var population = Population.Create(one);
            while (population.Generation < 60)
                population.Step();
            return population.MeanLogFitness + population.BeneficialMutations;
        }

        double byHand = Gain(new Model(model.Values.With(Settings.SiteTable, table)));
        Assert.NotEqual(byHand, Gain(model));
        Assert.Equal(byHand, Gain(model.With(Settings.MutationFactor, 4)));
        Assert.Equal(byHand, Gain(model.With(Settings.Changes, [new Change(0, SettingValues.Empty.With(Settings.MutationFactor, 4))])));
    }

    [Theory]
    [InlineData("U=0.02 mutation_factor=100", "beneficial_rate is 0.02, but their product must be at most 1.")]
    [InlineData("U=0 neutral_rate=20 mutation_factor=100", "neutral_rate is 20, but their product must be at most 1000.")]
    [InlineData("site_table=mixed mutation_factor=15", "back_mutation_rate of site_table is 0.1")]
    [InlineData("U=0.02 changes=10:mutation_factor=100", "generation 10 cannot apply: mutation_factor is 100")]
    [InlineData("L=10 mutation_factor=2", "with loci")]
    public void WhatItCannotMultiplyIsRefused(string settings, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => TestModels.Parse($"N=100 s=0.1 r=0 {settings}")).Message);

    private string Result(string command)
    {
        string[] words = $"{command} --deleterious-selection 0.02 --seed 1 --json".Split(' ');
        JsonObject result = TestCli.Run([.. words.Select(word => word[0] == '@' ? folder[word[1..]] : word)]).Json;
        RemoveSettings(result);
        return result.ToJsonString(new() { WriteIndented = true });
    }

    // What only repeats the input, or times the run.
    private static void RemoveSettings(JsonNode? node)
    {
        if (node is JsonObject entries)
        {
            foreach (string key in (string[])["provenance", "performance", "settings", "beneficial_rate"])
                entries.Remove(key);
        }

        foreach (JsonNode? child in (node as JsonObject)?.Select(entry => entry.Value) ?? node as JsonArray ?? [])
            RemoveSettings(child);
    }
}
