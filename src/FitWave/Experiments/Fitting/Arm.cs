using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>One treatment as a fit sees it.</summary>
/// <param name="Data">What was measured.</param>
/// <param name="Model">Its model, with stand-ins for Ub and s.</param>
/// <param name="Summaries">The statistics of its data.</param>
/// <param name="Passengers">The neutral mutations that its clones gather.</param>
internal sealed record Arm(TreatmentData Data, Model Model, Summaries Summaries, Passengers Passengers)
{
    public string Name => Data.Name;

    public MeasurementGrid Grid => Summaries.Grid;

    public bool FitsPassengerRate => Grid.HasCounts && !Passengers.IsKnown;

    /// <summary>
    /// The most by which the variance of an estimate exceeds the one computed, if clones that match no population are in truth from
    /// those measured. A population's fitness and its m clones, taken for independent, have at most 1 + m times the variance assumed.
    /// </summary>
    public double HiddenOverlap
    {
        get
        {
            HashSet<string> labels = [.. Data.MutationCounts.Select(clone => clone.Population)];
            return labels.Overlaps(Grid.Populations) ? 1 : 1 + Math.Ceiling((double)labels.Count / Grid.Populations.Count);
        }
    }
}
