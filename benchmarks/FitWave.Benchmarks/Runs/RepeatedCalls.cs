using System.Diagnostics;
using FitWave.Models;
using FitWave.Theory;

namespace FitWave.Benchmarks;

/// <summary>The library's side of <c>benchmarks/python_calls.py</c>: it prints the seconds that the same predictions take.</summary>
internal static class RepeatedCalls
{
    private const int Calls = 1000;

    public static void Run()
    {
        long started = Stopwatch.GetTimestamp();
        for (int call = 0; call < Calls; call++)
        {
            Model model = Model.Create(1_000_000, selection: 0.01, outcrossingRate: 0.1 + (0.9 * call / Calls), beneficialRate: 1e-5);
            _ = Predictor.Predict(model.With(Settings.Theory, TheoryKind.GaussianWave));
        }

        Console.WriteLine(Format.Exact(Stopwatch.GetElapsedTime(started).TotalSeconds));
    }
}
