using FitWave.Models;

namespace FitWave.Theory;

/// <summary>The settings that the theory has been written for.</summary>
internal static class TheorySupport
{
    public static SettingSupport Declared { get; } = new SettingSupport(SettingScope.Population, SettingScope.Theory)
        .Handles(Settings.PopulationSize, Settings.Selection, Settings.OutcrossingRate, Settings.BeneficialRate, Settings.Loci)
        .Handles(Settings.Morgans, Settings.GeneticMap, Settings.SexEvery, Settings.Dilution, Settings.WeakSelection)
        .Handles(Settings.Theory, TheoryKind.GaussianWave, TheoryKind.FullWave)
        .Handles(Settings.CostOfSex, Settings.EffectShape, Settings.DeleteriousShape)
        .Handles(Settings.DeleteriousEffects, EffectDistribution.Exponential, EffectDistribution.Gamma)
        .Handles(Settings.Time, TimeModel.Continuous)
        .Handles(Settings.OtherOffspring, OtherOffspring.Selfed)
        .Handles(Settings.Recombination, Recombination.Free, Recombination.Communal, Recombination.Minimal, Recombination.Linear)
        .Handles(Settings.Recombination, Recombination.Tracts)
        .Handles(Settings.Effects, EffectDistribution.Exponential, EffectDistribution.Gamma)
        .Handles(Settings.DeleteriousRate, Settings.DeleteriousSelection, Settings.EpistaticVariance, Settings.MutationFactor)
        .Handles(Settings.Ploidy, Settings.Dominance, Settings.DeleteriousDominance, Settings.SelfingRate)
        .IsIndifferentTo(Settings.NeutralRate, Settings.GenomeLength, Settings.TractLength, Settings.StandingLoci, Settings.StandingFrequency)
        .IsIndifferentTo(Settings.Founders);
}
