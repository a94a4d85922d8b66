using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Picks and starts the engine for a model.</summary>
internal static class EngineChoice
{
    public static Population Create(Model model, int replicate, MemoryBudget budget) => throw NoEngine(model);

    public static CostForecast Forecast(Model model) => throw NoEngine(model);

    private static CannotComputeException NoEngine(Model model) => new($"There is no {model.Engine} engine in this build.");
}
