namespace FitWave.Experiments;

/// <summary>
/// A test of whether the treatments of a fit call for the same parameters. It is sharper than the overall goodness of fit,
/// in which a disagreement is diluted by all the statistics that fit.
/// </summary>
/// <param name="ChiSquare">How far −2 ln(likelihood) falls when each treatment may have its own values, among those that were searched.</param>
/// <param name="DegreesOfFreedom">The number of parameters that this adds.</param>
/// <param name="PValue">The chance of so large a fall if the treatments share their values.</param>
public sealed record Agreement(double ChiSquare, int DegreesOfFreedom, double PValue)
{
    internal bool IsRejected => PValue < Verdict.RejectionLevel;

    /// <summary>Null where the treatments hold too few statistics to disagree, as a single one does.</summary>
    internal static Agreement? Test(Landscape landscape)
    {
        IReadOnlyList<ArmDiscrepancy> arms = landscape.Discrepancy.Arms;
        int degrees = arms.Sum(arm => Math.Min(arm.Count, arm.Axes.Length)) - landscape.Lattice.Axes.Length;
        if (degrees <= 0)
            return null;
        double fall = Math.Max(0, landscape.Lowest(arms) - arms.Sum(arm => landscape.Lowest([arm])));
        return new Agreement(fall, degrees, landscape.Discrepancy.Tail(fall, degrees));
    }
}
