using BenchmarkDotNet.Attributes;
using FitWave.Models;
using FitWave.Theory;

namespace FitWave.Benchmarks;

/// <summary>A warm prediction, with and without the follow-up questions.</summary>
[MemoryDiagnoser]
public class PredictBenchmarks
{
    private Model model = null!;

    [Params("paper", "quickstart", "huge", "communal", "minimal", "exponential")]
    public string Case { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        Model paper = Model.Create(20_000, selection: 0.002, outcrossingRate: 0.128, beneficialRate: 0.0137);
        model = Case switch
        {
            "quickstart" => Model.Create(100_000, selection: 0.03, outcrossingRate: 0.1, beneficialRate: 1e-4),
            "huge" => Model.Create(1_000_000_000_000_000, selection: 0.001, outcrossingRate: 0.01, beneficialRate: 0.001),
            "communal" => paper.With(Settings.Recombination, Recombination.Communal),
            "minimal" => paper.With(Settings.Recombination, Recombination.Minimal),
            "exponential" => paper.With(Settings.Effects, EffectDistribution.Exponential),
            _ => paper,
        };
    }

    [Benchmark]
    public Prediction Predict() => Predictor.Predict(model);

    [Benchmark]
    public Prediction PredictRate() => Predictor.PredictRate(model);
}
