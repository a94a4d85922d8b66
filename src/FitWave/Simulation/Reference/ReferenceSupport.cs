using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>The settings that the reference engine has been written for.</summary>
internal static class ReferenceSupport
{
    public static SettingSupport Declared { get; } = EngineSupport.Common()
        .Handles(Settings.Loci, Settings.Morgans, Settings.GeneticMap, Settings.SexEvery, Settings.Dilution)
        .Handles(Settings.DeleteriousRate, Settings.DeleteriousSelection, Settings.NeutralRate)
        .Handles(Settings.DiminishingReturns, Settings.EpistaticVariance, Settings.StandingLoci, Settings.StandingFrequency)
        .Handles(Settings.Time, TimeModel.Continuous)
        .Handles(Settings.Recombination, Recombination.Free, Recombination.Communal, Recombination.Minimal, Recombination.Linear)
        .Handles(Settings.Effects, EffectDistribution.Exponential, EffectDistribution.Gamma)
        .Handles(Settings.EffectShape)
        .Handles(Settings.CostOfSex)
        .Handles(Settings.Observe, Observation.Worth)
        .Handles(Settings.Observe, Observation.Distribution, Observation.Frequencies, Observation.Spectrum, Observation.Mutations)
        .Handles(Settings.Observe, Observation.Establishment, Observation.Sweeps, Observation.Counts, Observation.Genomes)
        .Handles(Settings.Observe, Observation.Diversity, Observation.Genealogy, Observation.Lineages)
        .Handles(Settings.GenealogyPositions, Settings.LineageThreshold)
        .Handles(Settings.Recombination, Recombination.Tracts)
        .Handles(Settings.GenomeLength, Settings.TractLength)
        .Handles(Settings.DeleteriousEffects, EffectDistribution.Exponential, EffectDistribution.Gamma)
        .Handles(Settings.DeleteriousShape)
        .IsIndifferentTo(Settings.Resolution);
}
