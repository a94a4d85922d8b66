using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>How a new population gets its standing alleles, which can take minutes.</summary>
/// <param name="IsSkipped">Whether it gets none, because a saved state is about to replace it.</param>
/// <param name="Cancellation">Abandons the work, with <see cref="OperationCanceledException"/>.</param>
internal readonly record struct Founding(bool IsSkipped, CancellationToken Cancellation)
{
    /// <summary>The number of alleles to deal.</summary>
    public int Alleles(Model model) => IsSkipped ? 0 : model.StandingLoci;
}
