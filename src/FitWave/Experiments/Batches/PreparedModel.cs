using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>A model as a command simulates it: without the settings that the command does not use, and known to have an engine.</summary>
/// <param name="Model">The model.</param>
/// <param name="Warnings">What is known beforehand: about its map, its engine, and settings that have no effect.</param>
internal sealed record PreparedModel(Model Model, IReadOnlyList<string> Warnings)
{
    /// <exception cref="InvalidInputException">No engine can run the model.</exception>
    public static PreparedModel Of(Model given, Func<Setting, bool> uses)
    {
        var model = new Model(CanonicalSettings.Shortest(given.Values, uses));
        List<string> warnings = [.. RunWarnings.Beforehand(model)];
        if (given.Observe.Count > model.Observe.Count)
            warnings.Add("This command records no observers, so observe has no effect. For their tables, give the model to 'fitwave simulate'.");
        return new PreparedModel(model, warnings);
    }

    /// <summary>For a command that follows populations from their start, for a time of its own.</summary>
    public static PreparedModel ForExperiment(Model given) => Of(given, Planner.ExperimentSettings.Contains);
}
