using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>What a second, coarser run says about the bias of <see cref="Engine.Packets"/>.</summary>
/// <param name="CoarseRateOfAdaptation">v at a third of the resolution.</param>
/// <param name="Bias">The measured v less the exact one, if the bias is inversely proportional to the resolution. v is not corrected.</param>
public sealed record ResolutionCheck(Estimate CoarseRateOfAdaptation, Estimate Bias)
{
    /// <summary>The resolution of a run over that of its check, and about the ratio of their costs.</summary>
    internal const double Coarsening = 3;

    private const double LeastResolution = 0.01;

    // A bias is worth a warning if it is more than this share of v, and more than so many of its standard errors.
    private const double NegligibleBias = 0.01, ClearErrors = 2.5;

    /// <summary>The model of the second run; null if the run needs none, or is too coarse to have one.</summary>
    internal static Model? ModelFor(RunPlan plan)
    {
        double resolution = plan.Model.Resolution / Coarsening;
        return plan.Engine == Engine.Packets && resolution >= LeastResolution
            ? new Model(plan.Stated.Values.Without(Settings.Observe).With(Settings.Resolution, resolution))
            : null;
    }

    internal static ResolutionCheck? Of(Estimate? fine, Estimate? coarse)
    {
        if (fine is not Estimate v || coarse is not Estimate rough)
            return null;
        double? error = v.StandardError is double first && rough.StandardError is double second ? double.Hypot(first, second) : null;
        return new ResolutionCheck(rough, new Estimate((rough.Value - v.Value) / (Coarsening - 1), error / (Coarsening - 1)));
    }

    /// <summary>Says so if a result of the packet engine is not known to have converged.</summary>
    internal static string? Warning(SimulationResult result)
    {
        if (result is not { Engine: Engine.Packets, IsComplete: true, RateOfAdaptation: Estimate v })
            return null;
        string advice = $"Raise resolution to {Format.Number(Coarsening * result.Model.Resolution)}, which takes about three times as long.";
        if (result.ResolutionCheck is not { } check)
            return $"The bias of v could not be estimated, since there is no result at a third of this resolution. {advice}";
        double size = Math.Abs(check.Bias.Value);
        if (size <= NegligibleBias * Math.Abs(v.Value) || !(size > ClearErrors * check.Bias.StandardError))
            return null;
        return $"v has not converged: a third of the resolution gives {Format.Number(check.CoarseRateOfAdaptation.Value)}, so v is probably "
            + $"too {(check.Bias.Value < 0 ? "low" : "high")} by about {Format.Number(100 * size / Math.Abs(v.Value), 2)}%. {advice}";
    }
}
