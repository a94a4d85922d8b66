using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>Checks a fit's input, and guesses its cost, without simulating.</summary>
internal static class FitForecast
{
    /// <exception cref="InvalidInputException">The settings, the options or the measurements are not acceptable.</exception>
    public static (WorkForecast Forecast, IReadOnlyList<string> Warnings) Of(
        IReadOnlyList<FitnessMeasurement> measurements, SettingValues settings, FitOptions options)
    {
        PreparedModel prepared = PreparedModel.ForExperiment(Fitter.BaseModel(settings));
        Model model = prepared.Model;
        var grid = new MeasurementGrid([.. measurements], options.SubtractStart);
        var batch = new Batch(model.Values);
        var search = new Search(model, grid, options, new TrajectoryBank(model, grid.Generations), batch);

        // The search dwells where the model adapts as fast as the data. With some ten new mutations a generation, v is about s².
        double speed = Math.Abs(search.Summaries.Scale) / grid.Generations[^1];
        var typical = new FitParameters(Math.Min(0.01, 10 / model.EffectiveSize), Math.Clamp(Math.Sqrt(speed), 1e-3, 0.5), model.DiminishingReturns);
        var sampler = new TrajectorySampler(TrajectoryBank.Apply(model, typical), grid.Generations);
        return (batch.Forecast(Enumerable.Range(0, search.Limit + Fitter.Shown(search.Limit)).Select(sampler.Unit)), prepared.Warnings);
    }
}
