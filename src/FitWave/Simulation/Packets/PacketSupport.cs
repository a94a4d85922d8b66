using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>The settings that the packet engine has been written for. Nothing that it reports depends on neutral mutations.</summary>
internal static class PacketSupport
{
    // A gamete with a new beneficial mutation does not mate in that generation. Between transfers a packet loses its mutants only
    // on average, which adds to the drift of single cells. Both errors are in proportion to the rate of mutation.
    private const double HighestRate = 0.1;

    public static SettingSupport Declared { get; } = EngineSupport.Common()
        .Handles(Settings.Resolution, Settings.Dilution, Settings.SexEvery, Settings.CostOfSex, Settings.Morgans, Settings.GeneticMap)
        .Handles(Settings.Recombination, Recombination.Free, Recombination.Linear)
        .Handles(Settings.Effects, EffectDistribution.Exponential, EffectDistribution.Gamma)
        .Handles(Settings.DeleteriousEffects, EffectDistribution.Exponential, EffectDistribution.Gamma)
        .Handles(Settings.EffectShape, Settings.DeleteriousRate, Settings.DeleteriousSelection, Settings.DeleteriousShape)
        .Handles(Settings.Observe, Observation.Distribution)
        .IsIndifferentTo(Settings.NeutralRate, Settings.GenomeLength, Settings.GenealogyPositions, Settings.LineageThreshold);

    /// <summary>Why it cannot run a model of the settings that it covers, as a clause; null if it can.</summary>
    public static string? Objection(Model model)
    {
        if (model.Observe.Where(observation => observation != Observation.Distribution).ToArray() is { Length: > 0 } distorted)
            return $"it would distort observe = {string.Join(", ", Settings.Observe.Write(distorted))}, since packets stand for many genomes";
        if (model.BeneficialRate is 0 or > HighestRate)
            return $"it needs a beneficial_rate above 0 and up to {Format.Exact(HighestRate)}, not {Format.Exact(model.BeneficialRate.Value)}";
        return model is { Dilution: not null, DeleteriousRate: > HighestRate }
            ? $"with dilution it needs a deleterious_rate up to {Format.Exact(HighestRate)}, not {Format.Exact(model.DeleteriousRate)}"
            : null;
    }
}
