using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>The settings that the class engine has been written for. It runs only without sex, where those of mating mean nothing.</summary>
internal static class ClassSupport
{
    public static SettingSupport Declared { get; } = EngineSupport.Common()
        .Handles(Settings.Dilution, Settings.DeleteriousRate, Settings.DeleteriousSelection)
        .Handles(Settings.DiminishingReturns, Settings.StandingLoci, Settings.StandingFrequency)
        .Handles(Settings.Effects, EffectDistribution.Exponential, EffectDistribution.Gamma)
        .Handles(Settings.EffectShape)
        .Handles(Settings.Observe, Observation.Distribution)
        .IsIndifferentTo(Settings.Recombination, Settings.Morgans, Settings.GeneticMap, Settings.GenomeLength, Settings.TractLength)
        .IsIndifferentTo(Settings.SexEvery, Settings.CostOfSex, Settings.EpistaticVariance)
        .IsIndifferentTo(Settings.NeutralRate, Settings.SampleSize, Settings.GenealogyPositions, Settings.LineageThreshold, Settings.Resolution);
}
