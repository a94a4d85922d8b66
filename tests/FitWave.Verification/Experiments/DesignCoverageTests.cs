using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Verification.Experiments;

/// <summary>Whether the intervals hold the truth, and true models pass, with truths from the whole range searched.</summary>
public class DesignCoverageTests(ITestOutputHelper output)
{
    private const int Experiments = 24, Populations = 12;
    private const double Noise = 0.005;

    private static readonly Dictionary<string, Design> Designs = new()
    {
        ["mutator"] = new("N=1e5 r=0", ["mutation_factor=1", ""], "U=1e-7..1e-4 s=0.01..0.1 mutation_factor=2..200"),
        ["sex"] = new("N=2000", ["r=0", ""], "U=1e-4..3e-3 s=0.01..0.1 r=0.001..0.3"),
        ["load"] = new("N=1e4 r=0 deleterious_selection=0.02", [""], "U=1e-6..1e-3 s=0.02..0.1 deleterious_rate=0.002..0.05"),
        ["diploids"] = new("N=300 ploidy=2 r=1", [""], "U=1e-4..3e-3 s=0.02..0.2 dominance=0.1..0.9"),
        ["baseline"] = new("r=0", ["N=1e4", "N=1e7"], "U=1e-7..1e-4 s=0.01..0.1", Ancestor: -0.3),
    };

    [Theory]
    [InlineData("mutator")]
    [InlineData("sex")]
    [InlineData("load")]
    [InlineData("diploids")]
    [InlineData("baseline")]
    public void EachDesign(string name)
    {
        // 20 of 24 is 2.6 standard errors below 95%.
        List<Outcome> outcomes = Run(name);
        Assert.All(outcomes[0].Holds.Keys, key => Assert.InRange(outcomes.Count(outcome => outcome.Holds[key]), 20, Experiments));
        Assert.InRange(outcomes.Count(outcome => outcome.Fit.ModelRejected), 0, 2);
    }

    [Fact]
    public void AllDesignsTogether()
    {
        List<Outcome> outcomes = [.. Designs.Keys.SelectMany(Run)];
        Assert.InRange(outcomes.SelectMany(outcome => outcome.Holds.Values).Average(holds => holds ? 1.0 : 0), 0.9, 1);
        Assert.InRange(outcomes.Average(outcome => outcome.Fit.OneModelExplainsAll == false ? 1.0 : 0), 0, 0.04);
    }

    [Fact]
    public void ClonalMutatorAndMatedPopulationsSettleTheRateOfSexAndAgree()
    {
        const int Repeats = 60, SharingASeed = 5, Degrees = 4;
        SettingValues truth = Parse("N=5e4 U=4e-5 s=0.025 r=0.01");
        string[] treatments = ["r=0", "r=0 mutation_factor=20", ""];
        double[] generations = [.. Enumerable.Range(1, 10).Select(k => 100.0 * k)];
        var simulations = new SharedSimulations();
        List<FitResult> fits = [];
        for (int i = 0; i < Repeats; i++)
        {
            TreatmentData Measure(string own, int index)
            {
                var model = new Model(truth.OverriddenBy(Parse(own)).With(Settings.Seed, 9000 + (10 * i) + index));
                return new($"t{index}", MockExperiment.Run(model, Populations, generations, Noise)) { Settings = Parse(own) };
            }

            SettingValues known = Parse("N=5e4").With(Settings.Seed, 1 + (i / SharingASeed));
            fits.Add(simulations.Estimate([.. treatments.Select(Measure)], known, new FitOptions { Fit = ["r"] }));
        }

        int Holding(string key) => fits.Select(fit => fit.Estimates[key])
            .Count(value => value.Lower <= (double)truth[Settings.Find(key)!]! && (double)truth[Settings.Find(key)!]! <= value.Upper);
        int[] held = [.. fits[0].Estimates.Keys.Select(Holding)];
        double[] widths = [.. fits.Select(fit => fit.Estimates["outcrossing_rate"]).Select(rate => rate.Upper / rate.Lower).Order()];
        double agreement = fits.Average(fit => fit.Agreement!.ChiSquare);
        output.WriteLine($"Of {Repeats}: held {string.Join(", ", held)}; rejected {fits.Count(fit => fit.OneModelExplainsAll == false)}; "
            + $"r spans {Format.Number(widths[Repeats / 2])}, at most {Format.Number(widths[^1])}; agreement {Format.Number(agreement)}");

        // 52 of 60 is three standard errors below 95%.
        Assert.All(held, count => Assert.InRange(count, 52, Repeats));
        Assert.InRange(widths[^1], 1, 10);
        Assert.Equal(Degrees, agreement, 3 * Math.Sqrt(2.0 * Degrees / Repeats));
    }

    private static SettingValues Parse(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(word => word.Split('='))
        .Select(pair => (Setting: Settings.All.Single(one => one.Key == pair[0] || one.Letter == pair[0]), Text: pair[1]))
        .Aggregate(SettingValues.Empty, (values, one) => values.WithValue(one.Setting, one.Setting.Parse([one.Text])));

    private List<Outcome> Run(string name)
    {
        Design design = Designs[name];
        Dictionary<string, SearchRange> ranges = design.Ranges.Split(' ')
            .Select(word => word.Split(["=", ".."], StringSplitOptions.None))
            .ToDictionary(
                parts => Unknown.Find(parts[0]).Key,
                parts => new SearchRange(ValueSyntax.ReadNumber(parts[1])!.Value, ValueSyntax.ReadNumber(parts[2])!.Value));
        var options = new FitOptions { Fit = [.. ranges.Keys], Ranges = ranges, FitBaseline = design.Ancestor != 0, Simulations = 1000 };
        SettingValues shared = Parse(design.Shared);
        var random = new RandomStream((ulong)name.Length + 28);
        var simulations = new SharedSimulations();
        List<Outcome> outcomes = [];
        for (int i = 0; i < Experiments; i++)
        {
            var truth = ranges.ToDictionary(
                one => one.Key, one => one.Value.Low * Math.Pow(one.Value.High / one.Value.Low, random.NextDouble()));
            SettingValues values = truth.Aggregate(shared, (all, one) => Unknown.Set(all, Unknown.Find(one.Key), one.Value));
            TreatmentData Measure(string own, int index)
            {
                var model = new Model(values.OverriddenBy(Parse(own)).With(Settings.Seed, 1000 + (10 * i) + index));
                List<FitnessMeasurement> data = MockExperiment.Run(model, Populations, [100, 200, 300, 400], Noise);
                data = data.ConvertAll(m => m with { LogFitness = m.LogFitness + design.Ancestor });
                return new($"t{index}", data) { Settings = Parse(own) };
            }

            FitResult fit = simulations.Estimate([.. design.Treatments.Select(Measure)], shared.With(Settings.Seed, 1), options);
            truth["baseline"] = design.Ancestor;
            outcomes.Add(new(fit, fit.Parameters.ToDictionary(
                one => one.Key, one => one.Value.Lower <= truth[one.Key] && truth[one.Key] <= one.Value.Upper)));
            output.WriteLine(string.Concat(fit.Parameters.Select(one =>
                $"{Format.Number(truth[one.Key], 2)} ({Format.Number(one.Value.Lower, 2)} to "
                + $"{Format.Number(one.Value.Upper, 2)}){(outcomes[^1].Holds[one.Key] ? "" : " MISSED")}, "))
                + $"p {Format.Number(fit.PValue ?? double.NaN, 2)} ± {Format.Number(fit.PValueError ?? 0, 1)}, "
                + $"{Format.Exact(fit.Simulations)} simulations{(fit.RegionIsCut ? ", cut" : "")}");
        }

        output.WriteLine($"{name}, of {Experiments}: "
            + string.Concat(outcomes[0].Holds.Keys.Select(key => $"{key} {outcomes.Count(one => one.Holds[key])}, "))
            + $"rejected {outcomes.Count(one => one.Fit.OneModelExplainsAll == false)}, "
            + $"doubtful {outcomes.Count(one => one.Fit.IsDoubtful)}");
        return outcomes;
    }

    /// <param name="Shared">The settings of all treatments.</param>
    /// <param name="Treatments">Those of each.</param>
    /// <param name="Ranges">The unknowns. Each truth is drawn evenly from its range, on a logarithmic scale.</param>
    /// <param name="Ancestor">What is added to each measurement.</param>
    private sealed record Design(string Shared, string[] Treatments, string Ranges, double Ancestor = 0);

    private sealed record Outcome(FitResult Fit, Dictionary<string, bool> Holds);
}
