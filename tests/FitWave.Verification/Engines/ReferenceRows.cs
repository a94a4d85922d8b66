using System.Globalization;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Verification.Engines;

/// <summary>Every engine against the steady states that SLiM, FFPopSim and plain programs reached (tests/reference).</summary>
public sealed class ReferenceRows
{
    private static readonly IReadOnlyList<IReadOnlyDictionary<string, string>> Rows =
        [.. TestPaths.ReferenceRows("simulation.csv"), .. TestPaths.ReferenceRows("tracts.csv")];

    [Theory]
    [Trait("Share", "Quick")]
    [MemberData(nameof(Cases), Engine.Clones, true)]
    [MemberData(nameof(Cases), Engine.Classes, false)]
    public void AreMet(int row, Engine engine) => Check(Rows[row], engine);

    [Theory]
    [MemberData(nameof(Cases), Engine.Reference, true)]
    public void OfThePapersModelAreMetByTheReferenceEngine(int row, Engine engine) => Check(Rows[row], engine);

    [Theory]
    [MemberData(nameof(Cases), Engine.Clones, false)]
    public void OthersAreMetByTheCloneEngine(int row, Engine engine) => Check(Rows[row], engine);

    /// <summary>The rows that an engine can run: those with free recombination in every discrete generation, or the others.</summary>
    public static TheoryData<int, Engine> Cases(Engine engine, bool plain) =>
    [
        .. from item in Rows.Index()
           let settings = SettingsOf(item.Item)
           where TestPopulations.EnginesFor(settings).Contains(engine)
           where plain == TestModels.Parse(settings) is { Recombination: Recombination.Free, Time: TimeModel.Discrete, SexEvery: 1, Dilution: null }
           select (item.Index, engine),
    ];

    internal static string SettingsOf(IReadOnlyDictionary<string, string> row) =>
        string.Join(' ', row.Where(cell => Settings.Find(cell.Key) is not null).Select(cell => $"{cell.Key}={cell.Value}"));

    private static void Check(IReadOnlyDictionary<string, string> row, Engine engine)
    {
        double? Cell(string name) => row.TryGetValue(name, out string? text) ? double.Parse(text, CultureInfo.InvariantCulture) : null;
        SimulationResult result = Simulator.Run(TestPopulations.On(engine, SettingsOf(row) + " precision=0.005"), new SimulationOptions { TrajectoryRows = 10 });
        (double v, double error, double expected) = (result.RateOfAdaptation!.Value.Value, result.RateOfAdaptation.Value.StandardError!.Value, Cell("v")!.Value);
        double combined = double.Hypot(error, Cell("v_se")!.Value);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{row.GetValueOrDefault("source", "plain")}: v = {new Sample(v, error)}, {Format.Number(100 * ((v / expected) - 1), 2)}% from the row, {Format.Number((v - expected) / combined, 2)} combined errors");

        Assert.Equal(engine, result.Engine);
        Assert.InRange(error / v, 0, 0.005);
        Assert.Equal(expected, v, (0.01 * expected) + (3 * combined));
        if (Cell("fitness_variance") is double variance)
            Assert.Equal(variance, result.FitnessVariance!.Value.Value, 0.03 * variance);
        if (Cell("mutation_supply") is double supply)
            Assert.Equal(supply, result.MutationSupply!.Value.Value, 0.03 * supply);
    }
}
