using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>Rough scaling laws for what the packet engine stores and how long it takes.</summary>
internal static class PacketCosts
{
    /// <summary>New packets a generation.</summary>
    public static double NewPackets(Model model) => Turnover(model) * Worth(model, Variance(model));

    public static CostForecast Forecast(Model model)
    {
        double variance = Variance(model);
        double births = NewPackets(model);
        double packets = 0.3 * Worth(model, variance);
        double bytes = 3e6 + ((packets + births) * (1000 + (25 * variance)));

        // Parents differ at about two sites for each unit of variance, and on a map those must be sorted.
        double perBirth = 900 + (variance * (model.Map is null ? 30 : 300));
        double nanoseconds = 1e5 + (10 * packets) + (births * perBirth);
        return new CostForecast(1e-9 * nanoseconds, bytes, LeastMemoryBytes: 1e6) { ParallelShare = 0.5 };
    }

    // The variance of fitness over s times the driving effect. The rough rate is for equal effects, and the driving ones are larger.
    private static double Variance(Model model)
    {
        double beneficial = CloneShape.RoughRate(model) * Math.Min(4, PacketResolution.LeastDrivingEffect(model));
        double deleterious = model.DeleteriousRate * Math.Min(model.DeleteriousSelection, 10 * model.Selection);
        return Math.Max(1, (beneficial + deleterious) / (model.Selection * model.Selection));
    }

    // The share of the population that gets a new genotype in a generation, and a little for the packets that are dropped.
    private static double Turnover(Model model) =>
        Math.Min(1, CloneShape.OncePerStep(model, LifeCycle.MeanMatingRate(model)) + model.DeleteriousRate + (0.1 * model.Selection));

    // The packets that the population would make if each genotype were new. Each allele that is kept fine has a few times the least.
    private static double Worth(Model model, double variance)
    {
        double finest = PacketResolution.Finest(model, variance, PacketResolution.LeastDrivingEffect(model), model.PopulationSize);
        double depth = Math.Log(2 + (model.EffectiveSize / finest));
        double perAllele = PacketResolution.PacketsPerAllele(model);

        // Where sweeps are rare, the carriers of one lead the population, and so stay single for much longer.
        double leading = Math.Sqrt(perAllele * finest) * Math.Pow(finest / model.PopulationSize, 0.3);
        double worth = (perAllele * (60 + (14 * variance * depth))) + leading;
        return Math.Min(worth, model.EffectiveSize);
    }
}
