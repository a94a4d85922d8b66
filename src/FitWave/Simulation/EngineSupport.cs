using FitWave.Models;
using static FitWave.Models.EffectDistribution;

namespace FitWave.Simulation;

/// <summary>The settings that each engine has been written for. An engine refuses a new setting until it is listed here.</summary>
internal static class EngineSupport
{
    // A packet's gamete with a new beneficial mutation does not mate in that generation. Between transfers a packet loses its mutants
    // only on average, which adds to the drift of single cells. Both errors are in proportion to the rate of mutation.
    private const double HighestRateInPackets = 0.1;

    private static readonly SettingSupport Reference = WithGenomes();

    private static readonly SettingSupport Clones = WithGenomes();

    // It runs only without sex, where the settings of mating mean nothing.
    private static readonly SettingSupport Classes = Common()
        .Handles(Settings.DiminishingReturns, Settings.StandingLoci, Settings.StandingFrequency)
        .IsIndifferentTo(Settings.Recombination, Settings.Morgans, Settings.GeneticMap, Settings.GenomeLength, Settings.TractLength)
        .IsIndifferentTo(Settings.SexEvery, Settings.CostOfSex, Settings.EpistaticVariance, Settings.NeutralRate)
        .IsIndifferentTo(Settings.SampleSize, Settings.GenealogyPositions, Settings.LineageThreshold, Settings.Resolution)
        .IsIndifferentTo(Settings.ReadDepth);

    // Nothing that it reports depends on neutral mutations.
    private static readonly SettingSupport Packets = WithSex()
        .Handles(Settings.Resolution)
        .IsIndifferentTo(Settings.NeutralRate, Settings.GenomeLength, Settings.GenealogyPositions, Settings.LineageThreshold)
        .IsIndifferentTo(Settings.ReadDepth);

    public static SettingSupport Of(Engine engine) => engine switch
    {
        Engine.Reference => Reference,
        Engine.Clones => Clones,
        Engine.Classes => Classes,
        Engine.Packets => Packets,
        _ => new SettingSupport(SettingScope.Measurement),
    };

    /// <summary>What every engine handles, itself or through the run loop and the observers.</summary>
    public static SettingSupport Common() => new SettingSupport(SettingScope.Population, SettingScope.Measurement, SettingScope.Output)
        .Handles(Settings.PopulationSize, Settings.Selection, Settings.OutcrossingRate, Settings.BeneficialRate, Settings.MutationFactor)
        .Handles(Settings.Dilution, Settings.EffectShape, Settings.DeleteriousRate, Settings.DeleteriousSelection)
        .Handles(Settings.Changes, Settings.ChangesRepeat)
        .Handles(Settings.Effects, Exponential, Gamma)
        .Handles(Settings.BurnIn, Settings.Generations, Settings.Precision, Settings.Replicates, Settings.Seed, Settings.GenomeSeed)
        .Handles(Settings.Engine, Enum.GetValues<Engine>())
        .Handles(Settings.Start, StartKind.Gradual, StartKind.Abrupt)
        .Handles(Settings.Observe, Observation.Distribution)
        .Handles(Settings.ObserveEvery, Settings.SampleSize);

    /// <summary>Why an engine has not been written for a model, as a clause; null if it has.</summary>
    public static string? Objection(Engine engine, Model model) =>
        (engine == Engine.Packets ? ObjectionOfPackets(model) : null)
        ?? (Of(engine).FirstUnsupported(model) is string setting ? $"it does not cover {setting}" : null);

    private static SettingSupport WithSex() => Common()
        .Handles(Settings.SexEvery, Settings.CostOfSex, Settings.Morgans, Settings.GeneticMap, Settings.DeleteriousShape)
        .Handles(Settings.Recombination, Recombination.Free, Recombination.Linear)
        .Handles(Settings.DeleteriousEffects, Exponential, Gamma);

    /// <summary>What both engines that keep every genome handle.</summary>
    private static SettingSupport WithGenomes() => WithSex()
        .Handles(Settings.Loci, Settings.NeutralRate, Settings.GenomeLength, Settings.TractLength)
        .Handles(Settings.DiminishingReturns, Settings.EpistaticVariance, Settings.StandingLoci, Settings.StandingFrequency)
        .Handles(Settings.Ploidy, Settings.Dominance, Settings.DeleteriousDominance, Settings.SelfingRate)
        .Handles(Settings.OtherOffspring, OtherOffspring.Selfed)
        .Handles(Settings.Targets, Settings.BackMutation, Settings.SiteTable, Settings.Environment, Settings.Founders)
        .Handles(Settings.Time, TimeModel.Continuous)
        .Handles(Settings.Recombination, Recombination.Communal, Recombination.Minimal, Recombination.Tracts)
        .Handles(Settings.Observe, Observation.Frequencies, Observation.Spectrum, Observation.Mutations, Observation.Worth)
        .Handles(Settings.Observe, Observation.Establishment, Observation.Sweeps, Observation.Counts, Observation.Genomes)
        .Handles(Settings.Observe, Observation.Diversity, Observation.Genealogy, Observation.Lineages, Observation.Reads)
        .Handles(Settings.GenealogyPositions, Settings.LineageThreshold, Settings.ReadDepth)
        .IsIndifferentTo(Settings.Resolution);

    private static string? ObjectionOfPackets(Model model)
    {
        if (model.Ploidy > 1)
            return "it does not cover ploidy = 2";
        if (Settings.Observe.Write(model.Observe.Except([Observation.Distribution]).ToArray()) is { Count: > 0 } distorted)
            return $"it would distort observe = {string.Join(", ", distorted)}, since packets stand for many genomes";
        string highest = Format.Exact(HighestRateInPackets);
        MutationRates rates = model.Highest.Rates;
        if (Packets.FirstUnsupported(model) is null && rates.Beneficial is 0 or > HighestRateInPackets)
            return $"it needs a beneficial_rate above 0 and up to {highest}, not {Format.Exact(rates.Beneficial)}";
        return model.Dilution is not null && rates.Deleterious > HighestRateInPackets
            ? $"with dilution it needs a deleterious_rate up to {highest}, not {Format.Exact(rates.Deleterious)}"
            : null;
    }
}
