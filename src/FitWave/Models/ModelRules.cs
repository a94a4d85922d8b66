namespace FitWave.Models;

/// <summary>The rules that involve more than one setting.</summary>
internal static class ModelRules
{
    private const string OwnKeyOnly = " A setting overrides only its own key, so if the other is in a model file, remove it there.";

    private static readonly Setting[] OfDiploids =
        [Settings.Dominance, Settings.DeleteriousDominance, Settings.SelfingRate, Settings.OtherOffspring];

    /// <summary>For a job that sets haploids beside diploids. A haploid has no heterozygotes, and selfing would only copy it.</summary>
    public static SettingValues FittedToPloidy(SettingValues values) =>
        values[Settings.Ploidy] is 2L ? values : OfDiploids.Aggregate(values, (rest, setting) => rest.Without(setting));

    public static void RequireCore(SettingValues values)
    {
        Setting[] required = SiteRules.NeedsSelection(values)
            ? [Settings.PopulationSize, Settings.Selection, Settings.OutcrossingRate]
            : [Settings.PopulationSize, Settings.OutcrossingRate];
        string[] missing = [.. required.Where(setting => values[setting] is null).Select(setting => $"{setting.Key} "
            + $"({Term(setting.ShortFlag!)}) is missing; it must be {setting.Allowed}.")];
        Refuse(missing.Length > 0, string.Join(' ', missing));
        bool hasRate = values[Settings.BeneficialRate] is not null, hasLoci = values[Settings.Loci] is not null;
        Refuse(hasRate && hasLoci, $"Both beneficial_rate ({Term("-U")}) and loci ({Term("-L")}) are given; "
            + "give one of them." + OwnKeyOnly);
        Refuse(!hasRate && !hasLoci && !SiteRules.BringsSites(values),
            $"Neither beneficial_rate ({Term("-U")}) nor loci ({Term("-L")}) is given; give one of them.");
        Refuse(values[Settings.Morgans] is not null && values[Settings.GeneticMap] is not null, "Both morgans and genetic_map are given; give one of them." + OwnKeyOnly);
    }

    public static void RequireConsistent(Model model)
    {
        bool linear = model.Recombination == Recombination.Linear;
        Refuse(linear && model.Map is null, "recombination = linear needs a map: give morgans or genetic_map.");
        Refuse(!linear && model.Map is not null,
            $"A map (morgans or genetic_map) is given, but recombination is {Settings.Recombination.Write(model.Recombination)[0]}, which has none. Use linear, or remove the map.");

        bool tracts = model.Recombination == Recombination.Tracts;
        Refuse(tracts && model.TractLength is null, "recombination = tracts needs tract_length, in base pairs.");
        Refuse(tracts && model.GenomeLength is null, "recombination = tracts needs genome_length, in base pairs.");
        Refuse(!tracts && model.TractLength is not null, "tract_length applies only to recombination = tracts.");
        Refuse(tracts && model.Time == TimeModel.Continuous, "recombination = tracts needs time = discrete.");

        RequirePloidy(model);
        bool costly = model.CostOfSex > 0;
        Refuse(costly && model.Time == TimeModel.Continuous, "cost_of_sex needs time = discrete, since it is defined for gametes.");
        Refuse(costly && model.Recombination is not (Recombination.Free or Recombination.Linear),
            $"cost_of_sex needs recombination = free or linear, not {Settings.Recombination.Write(model.Recombination)[0]}.");

        RequireShapeWithGamma(model.Values, Settings.Effects, Settings.EffectShape);
        RequireShapeWithGamma(model.Values, Settings.DeleteriousEffects, Settings.DeleteriousShape);
        Refuse(model.DeleteriousRate > 0 && model.DeleteriousSelection == 0,
            "deleterious_rate needs a deleterious_selection above 0; mutations without effect belong in neutral_rate.");
        Refuse(model.EpistaticVariance > 0 && model.Recombination == Recombination.Minimal,
            "epistatic_variance is not defined for recombination = minimal, where no whole genotype is made by mating.");

        bool continuous = model.Time == TimeModel.Continuous;
        Refuse(continuous && model.SexEvery > 1, "sex_every needs time = discrete; in continuous time, outcrossing has a steady rate.");
        Refuse(continuous && model.Dilution is not null, "dilution needs time = discrete; serial transfer is a life cycle of its own.");
        if (model.Dilution is double dilution)
        {
            Refuse(model.Loci is not null, "dilution cannot be combined with loci; give beneficial_rate.");
            Refuse(dilution > model.PopulationSize,
                $"dilution is {Format.Exact(dilution)}, but must be at most population_size, or less than one individual is transferred.");
        }

        Refuse(model.StandingLoci > 0 && model.StandingFrequency == 0, "standing_loci needs standing_frequency.");
        Refuse(model.Values[Settings.StandingLoci] is null && model.StandingFrequency > 0, "standing_frequency needs standing_loci.");
        Refuse(model.StandingLoci > model.Loci, "standing_loci must be at most loci, since each standing allele occupies a locus.");
        Refuse(model.StandingLoci > 0 && (model.StandingCopies == 0 || model.StandingCopies == model.PopulationSize * model.Ploidy),
            $"standing_frequency is {Format.Exact(model.StandingFrequency)}, which rounds to none or all of the population; "
            + (model.Ploidy == 1 ? "it must lie from 1/N to 1 - 1/N." : "it must lie from 1/(2N) to 1 - 1/(2N)."));
        SiteRules.RequireConsistent(model);
        MultipliedRates.Require(model);
    }

    /// <summary>Applies the changes in turn. Each must leave a model that would be accepted by itself.</summary>
    public static IReadOnlyList<Phase> PhasesAfterChanges(Model model)
    {
        Refuse(model.ChangesRepeat is not null && model.GivenChanges.Count == 0, "changes_repeat needs changes to repeat.");
        List<Phase> phases = [];

        // Standing alleles belong to the founders, so a later bottleneck need not have room for them.
        SettingValues values = model.Unchanging.Values.Without(Settings.StandingLoci).Without(Settings.StandingFrequency);
        foreach (Change change in model.GivenChanges)
        {
            try
            {
                Refuse(change.At >= model.ChangesRepeat, $"at must be below changes_repeat, which is {model.ChangesRepeat}.");
                Refuse(change.Values[Settings.Dilution] is not null && model.Dilution is null,
                    "dilution can change only in a model that has serial transfer from the start.");
                Refuse(change.Values[Settings.BeneficialRate] is not null && model.Loci is not null,
                    "a model with loci has no beneficial_rate to change.");
                values = values.OverriddenBy(change.Values);
                phases.Add(new Phase(change.At, new Model(values)));
            }
            catch (InvalidInputException error)
            {
                throw change.Refusal(error.Marked);
            }
        }

        return phases.AsReadOnly();
    }

    public static void Refuse(bool broken, string message)
    {
        if (broken)
            throw new InvalidInputException(message);
    }

    private static void RequirePloidy(Model model)
    {
        // Shares such as 0.07 and 0.93 may add up to a little more than 1 in binary.
        const double Rounding = 1e-12;
        if (model.Ploidy == 1)
        {
            foreach (Setting setting in OfDiploids)
                Refuse(model.Values[setting]?.Equals(setting.DefaultValue) == false, $"{setting.Key} needs ploidy = 2.");
            return;
        }

        Refuse(model.OtherOffspring == OtherOffspring.Selfed && model.Values[Settings.SelfingRate] is not null,
            "selfing_rate is given, but other_offspring = selfed makes it 1 - outcrossing_rate. "
            + "Leave selfing_rate out, or use other_offspring = clonal.");
        Refuse(model.OutcrossingRate + model.SelfingRate > 1 + Rounding,
            $"selfing_rate is {Format.Exact(model.SelfingRate)} and outcrossing_rate is {Format.Exact(model.OutcrossingRate)}, "
            + "but both are shares of all offspring, so together they must be at most 1. "
            + "To self all that are not outcrossed, give other_offspring = selfed in place of selfing_rate.");
        string? uncovered = model switch
        {
            { Recombination: not (Recombination.Free or Recombination.Linear) } =>
                $"recombination = {Settings.Recombination.Write(model.Recombination)[0]}; use free or linear",
            { Time: TimeModel.Continuous } => "time = continuous; use discrete",
            { Loci: not null } => "loci; give beneficial_rate",
            { EpistaticVariance: > 0 } => "epistatic_variance",
            _ => null,
        };
        Refuse(uncovered is not null, $"ploidy = 2 cannot be combined with {uncovered}.");
    }

    private static void RequireShapeWithGamma(SettingValues values, Setting distribution, Setting shape)
    {
        bool gamma = values[distribution] is EffectDistribution.Gamma;
        Refuse(gamma && values[shape] is null, $"{distribution.Key} = gamma needs {shape.Key}.");
        Refuse(!gamma && values[shape] is not null, $"{shape.Key} applies only to {distribution.Key} = gamma.");
    }
}
