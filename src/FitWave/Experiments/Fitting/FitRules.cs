namespace FitWave.Experiments;

/// <summary>The data that would give a fit a wrong answer. They are refused as it starts; a stored fit goes on.</summary>
internal static class FitRules
{
    /// <exception cref="InvalidInputException">The data contradict what the fit assumes of the ancestor.</exception>
    public static void Require(Experiment experiment)
    {
        foreach (Arm arm in experiment.Arms)
        {
            if (AboutFounders(arm, experiment.Options) is string fault)
                throw new InvalidInputException(TreatmentData.About(arm.Name, Notice.Warning("founder_effect", fault)).Marked);
        }

        if (experiment.Baseline.IsContradicted && experiment.Options.FitBaseline is null)
        {
            throw new InvalidInputException($"{experiment.Baseline.Warning!.Marked} "
                + $"If fitness truly fell, give the model a deleterious_rate, or give {Term("--ancestor 0")} (1 for a ratio).");
        }
    }

    private static string? AboutFounders(Arm arm, FitOptions options)
    {
        if (arm.Grid.Start is null)
            return null;

        // Without a value of the noise the test allows for any, so that chance alone cannot refuse populations of one founder.
        if (FitnessTrends.OfFounders(arm.Data.Measurements, noise: null) is { IsLarge: true } founders)
            return FitWarnings.Founders(founders, arm.Grid);
        return options.SubtractStart || !FitnessTrends.StartsPersist(arm.Data.Measurements) ? null
            : "The populations differ at generation 0, and are still in the same order when next measured, so they have no one ancestor. "
                + $"Give {Term("--subtract-start")}, to compare each with its own start.";
    }
}
