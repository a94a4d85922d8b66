using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Rough scaling laws for what the clone engine stores and how long it takes. They steer storage and forecasts, never the model.</summary>
internal static class CloneCosts
{
    /// <summary>Mutations a generation in the classes that have a given rate.</summary>
    public static double MutationsByRate(Model model) => model.PopulationSize * ((model.BeneficialRate ?? 0) + model.DeleteriousRate + model.NeutralRate);

    /// <summary>Distinct genotypes that mating and mutation make in a generation.</summary>
    public static double NewGenotypes(Model model) => (model.PopulationSize * ChangingRate(model) / model.SexEvery) + MutationsByRate(model);

    /// <summary>Lists pay once the young, rare sites would fill several cache lines of every row.</summary>
    public static bool ListsRareSites(Model model) =>
        model.Recombination != Recombination.Minimal && (MutationsByRate(model) > 100 || model.Loci > 16384);

    /// <summary>The rate of adaptation, to a factor of about 2.</summary>
    public static double RoughRate(Model model)
    {
        // Few sweeps at once add up; many are limited by recombination, or without it by the asexual rate.
        double s = model.Selection;
        double mating = ChangingRate(model) / model.SexEvery;
        double logSupply = Math.Log(2 + Supply(model));
        double spread = Math.Log(3 + (mating / s));
        double limit = (s * s * logSupply / 3) + (1.5 * mating * mating * logSupply / (spread * spread)) + (mating * s);
        if (model.Map is { } map)
            limit = Math.Min(limit, (s * s * logSupply / 3) + (mating * s * (map.Morgans + map.Chromosomes.Count - 1) * logSupply / 6));
        return 1 / ((1 / ((2 * Supply(model) * s * s) + 1e-300)) + (1 / Math.Min(limit, 1)));
    }

    public static CostForecast Forecast(Model model)
    {
        double n = model.PopulationSize, r = ChangingRate(model), s = model.Selection, logSize = Math.Log(2 + (n * s));
        double mutations = MutationsByRate(model) + (model.Loci is null ? 0 : Supply(model));
        double mating = r / model.SexEvery, span = model.Dilution is double d ? Math.Log2(d) : 1;
        double breeders = n / (model.Dilution ?? 1), peakShare = model.SexEvery > 1 ? r : Math.Min(1, r * span);

        double speed = RoughRate(model);
        double lifetime = Math.Min(breeders, 10 / Math.Sqrt(speed + (model.DeleteriousRate * model.DeleteriousSelection) + 1e-300));

        // A large clone starts with a burst of sweeps, which a population that grows to its size is spared.
        double burst = model.Start == StartKind.Gradual ? 1.2 : 2.5;
        double common = model.StandingLoci + (burst * speed * logSize / (s * s)) + (2 * n * model.NeutralRate * Math.Log(1 + (lifetime * 256 / n)));
        double rare = 2 * mutations * Math.Log(2 + lifetime);
        bool lists = ListsRareSites(model);
        double columns = lists ? common : model.Loci + (8 * MutationsByRate(model)) ?? common + rare + (6 * mutations);
        double listed = lists ? mutations / n * Math.Min(lifetime, 32 + (n / 256)) : 0;

        // A new genotype survives t generations with probability 2/t, until it mates, mutates or falls behind.
        double turnover = Math.Min(1, (model.Recombination == Recombination.Minimal ? mating * speed / (s * s) : mating) + (mutations / n));
        double fresh = (breeders * Math.Min(1, turnover * span)) + (model.Dilution is null ? 0 : 2 * mutations);
        double logAge = Math.Log(Math.Clamp(lifetime, 1, 1 / (turnover + 1e-300)));
        double clones = 1 + Math.Min(breeders + (2 * mutations), breeders * Math.Min(1, turnover * span) * (1 + (1.35 * logAge)));
        double possible = PossibleGenotypes(model, speed, mutations, lifetime);
        clones = Math.Min(clones, 2 * possible);
        fresh = Math.Min(fresh, possible);
        double founders = Math.Min(n, Math.Min(Math.Pow(2, model.StandingLoci), 1 + ((double)model.StandingLoci * model.StandingCopies)));
        double peak = Math.Max(founders, clones + Math.Max(fresh, Math.Min(8 * possible, breeders * peakShare)));
        double rowBytes = (64 * Math.Ceiling((columns + 1) / 512)) + (lists ? 64 + (16 * listed) : 0);
        double individuals = model.Time == TimeModel.Continuous ? n : 0;
        double memory = (peak * ((1.2 * rowBytes) + 130)) + (lists ? 60 * (rare + (32 * mutations)) : 100 * columns) + (5 * individuals);

        // Rows that outgrow the caches cost several times more.
        double perByte = peak * rowBytes < 2e7 ? 0.04 : 0.1;
        double perGamete = 20 + (2 * rowBytes * perByte) + (5 * listed) + (model.Map is { } linear ? 7 * (linear.Morgans + linear.Chromosomes.Count) : 0)
            + (model.EffectShape is null ? 0 : speed / (s * s)) + (model.Recombination == Recombination.Communal ? 8 * speed / (s * s) : 0);
        double gametes = Math.Min(8 * possible, breeders * Math.Min(1, mating * span)) / span;
        double nanoseconds = (600 / Math.Min(1, span)) + (clones * (model.Dilution is null ? 10 + (3 * logAge) : 3 + (15 / span))) + (mutations * (50 + (2 * rowBytes * perByte))) + (70 * individuals)
            + (model.Recombination == Recombination.Minimal ? 8 * gametes * columns : gametes * perGamete)
            + (clones * rowBytes * perByte / (model.Loci is not null ? 1 : lists ? 16 : 8));
        double sure = Math.Max(Math.Min(possible / 100, breeders * (model.Recombination is Recombination.Minimal or Recombination.Tracts ? 0 : peakShare)), Math.Min(n, MutationsByRate(model)) / 2);
        return new(nanoseconds * 1e-9, memory, (sure * 160) + (48 * (MutationsByRate(model) + (model.Loci ?? 0))) + (4 * individuals));
    }

    // The outcrossing rate; with tracts, only those count that cover a site at which donor and recipient differ.
    private static double ChangingRate(Model model)
    {
        if (model.Recombination != Recombination.Tracts || model.EpistaticVariance > 0)
            return model.OutcrossingRate;
        double s = model.Selection;
        double age = Math.Min(model.EffectiveSize, (10 / s) + (1 / (Supply(model) * s)));
        double load = model.DeleteriousRate > 0 ? model.DeleteriousRate * Math.Min(age, 1 / model.DeleteriousSelection) : 0;
        double differences = (2 * (Math.Log(1 + Supply(model)) + load + (age * model.NeutralRate))) + (model.StandingLoci / 2.0);
        return model.OutcrossingRate * Math.Min(1, differences * Tract.Coverage(Tract.MeanLength(model)));
    }

    private static double Supply(Model model) =>
        model.Loci is int loci ? loci / (3 * Math.Log(model.PopulationSize + 1.0)) : model.PopulationSize * model.BeneficialRate!.Value;

    // The genotypes that free recombination would leave in the population. The depths of the sweeping alleles, −ln of their minor
    // frequencies, are spread evenly, and a genotype is present if those of its minor alleles sum to less than ln N.
    private static double PossibleGenotypes(Model model, double speed, double mutations, double lifetime)
    {
        if (model.EpistaticVariance > 0 || model.Time == TimeModel.Continuous || model.Recombination is not (Recombination.Free or Recombination.Linear))
            return double.PositiveInfinity;
        double perDepth = 2 * speed / (model.Selection * model.Selection), reach = Math.Log(1 + lifetime);
        double sweeping = Combinations(perDepth * Math.Log(model.PopulationSize));
        double doomed = 2 * mutations * Math.Min(reach, 1 + Math.Sqrt(reach / perDepth)) * Combinations(perDepth * reach);
        return (sweeping + doomed) * Math.Pow(2, model.StandingLoci);

        // The Bessel function I₀(2√x), roughly.
        static double Combinations(double x) => Math.Exp(2 * Math.Sqrt(x)) / Math.Sqrt(1 + (4 * Math.PI * Math.Sqrt(x)));
    }
}
