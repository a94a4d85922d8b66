using FitWave.Experiments;
using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.TestSupport;

/// <summary>Fits with one design and seed ask for the same simulations, so sharing them changes only the time taken.</summary>
/// <param name="countGenerations">When the clones of any of the fits are sequenced.</param>
internal sealed class SharedSimulations(params double[] countGenerations)
{
    private readonly Dictionary<string, TrajectoryBank> banks = [];

    /// <summary>The number of populations that were simulated.</summary>
    public int Count { get; private set; }

    public TrajectoryBank Bank(Plan plan, MeasurementGrid grid)
    {
        string design = CanonicalSettings.Identity(plan.Model) + string.Join(' ', grid.Generations.Select(Format.Exact));
        banks.TryAdd(design, new TrajectoryBank(plan, grid.Generations, countGenerations));
        return banks[design];
    }

    /// <summary>A fit without the trajectories at its best values, which no other fit could share.</summary>
    public FitResult Estimate(IReadOnlyList<TreatmentData> treatments, SettingValues settings, FitOptions options)
    {
        var experiment = new Experiment(treatments, settings, options);
        var batch = new Batch(settings, TestContext.Current.CancellationToken);
        var search = new Search(experiment, batch, Bank);
        (Landscape landscape, Verdict verdict) = search.Run();
        Count += batch.Finished;
        return Fitter.Estimate(experiment, search, landscape, verdict);
    }

    public FitResult Estimate(IEnumerable<FitnessMeasurement> data, SettingValues settings, FitOptions options) =>
        Estimate([new TreatmentData(TreatmentData.Only, [.. data])], settings, options);
}
