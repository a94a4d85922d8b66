using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>One treatment as a fit sees it.</summary>
/// <param name="Data">What was measured.</param>
/// <param name="Model">Its model, with stand-ins for Ub and s.</param>
/// <param name="Summaries">The statistics of its data.</param>
/// <param name="PassengerRate">The rate at which its clones gather passengers; null if that is not known.</param>
internal sealed record Arm(TreatmentData Data, Model Model, Summaries Summaries, double? PassengerRate)
{
    public string Name => Data.Name;

    public MeasurementGrid Grid => Summaries.Grid;

    public bool FitsPassengerRate => Grid.HasCounts && PassengerRate is null;

    /// <summary>The shared values, with its own rate of passengers if it has one.</summary>
    public Nuisance Own(Nuisance shared) => shared with { PassengerRate = PassengerRate ?? shared.PassengerRate };
}
