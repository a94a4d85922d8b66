using FitWave.Models;
using Entry = (FitWave.Experiments.Study Study, FitWave.Models.Model Model, long Generations);

namespace FitWave.Experiments;

/// <summary>The question that a simulated point serves.</summary>
internal enum Study
{
    /// <summary>The paper's figure 2: P/2s and w(x), for a given number of loci.</summary>
    Fixation,

    /// <summary>v against NUb at several r.</summary>
    Scaling,

    /// <summary>Points of <see cref="Scaling"/> again with ten times the N and a tenth of the Ub, which the theory cannot tell apart.</summary>
    Control,

    /// <summary>v against r from 0 to 1, and the shape of the wave.</summary>
    Outcrossing,

    /// <summary>The three models of recombination.</summary>
    Recombination,

    /// <summary>Linear maps of several lengths, beside free recombination.</summary>
    Maps,

    /// <summary>v against NUb on one linear map.</summary>
    MapScaling,

    /// <summary>v against N up to 1e12, at r = s.</summary>
    Size,
}

/// <summary>
/// Every simulation behind the paper's figures. Lengths come from closed forms alone, never from the solver or a clock,
/// so that a plan and a seed always name the same points.
/// </summary>
internal static class PaperPlan
{
    private const long LeastSize = 10_000;
    private static readonly double[] ProfileRates = [0.032, 0.064, 0.128, 0.512];

    public static IReadOnlyList<PaperPoint> Points(bool quick, long seed) =>
    [
        .. Fixation(quick).Concat(Scaling(quick)).Concat(Outcrossing(quick)).Concat(Comparisons(quick)).Concat(MapScaling(quick))
            .Concat(Sizes(quick))
            .Select(point => PaperPoint.Of(point.Study, point.Model, point.Generations, seed)),
    ];

    private static IEnumerable<Entry> Fixation(bool quick) =>
        from loci in (int[])[400, 1600, 6400]
        from rate in quick ? [0.008, .. ProfileRates] : (double[])[0.008, 0.016, 0.032, 0.064, 0.128, 0.256, 0.512, 1]
        let model = Model.Create(20_000, 0.002, rate, loci: loci)
        let profiled = loci == 6400 && ProfileRates.Contains(rate)
        // w(x) loses the last 8,000 generations or so, whose mutations have not all met their fate.
        let generations = quick ? (profiled ? 14_000 : 6_000) : profiled ? 40_000 : rate > 0.2 ? 16_000 : 32_000
        select (Study.Fixation, profiled ? model.With(Settings.Observe, [Observation.Establishment]) : model, (long)generations);

    private static IEnumerable<Entry> Scaling(bool quick)
    {
        foreach (double rate in (double[])[0.01, 0.02, 0.04, 0.08])
        {
            foreach (long supply in quick ? [1, 10, 100, 1000] : (long[])[1, 3, 10, 30, 100, 300, 1000, 10_000, 100_000])
                yield return Supplied(Study.Scaling, supply, perMutation: 100, 0.002, rate, quick);
            if (!quick)
                yield return Supplied(Study.Control, 1000, perMutation: 1000, 0.002, rate, quick);
        }
    }

    // Ub ≪ s leaves room for a range Ub ≪ r ≪ s.
    private static IEnumerable<Entry> Outcrossing(bool quick) =>
        from rate in quick ? [0, 1e-4, 1e-3, 0.01, 0.03, 0.1, 1] : (double[])[0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1]
        let generations = (rate > 0.2 ? 4_000L : rate > 0.02 ? 16_000 : 100_000) / (quick ? 4 : 1)
        select (Study.Outcrossing, Model.Create(quick ? 20_000 : 100_000, 0.01, rate, 5e-4), generations);

    private static IEnumerable<Entry> Comparisons(bool quick)
    {
        static Model Plain(double rate) => Model.Create(5000, 0.01, rate, 0.005);
        long Length(double rate) => (rate > 0.05 ? 10_000 : 24_000) / (quick ? 4 : 1);

        foreach (double rate in quick ? [0.005, 0.01, 0.03] : (double[])[0.005, 0.01, 0.03, 0.1, 0.2])
        {
            foreach (Recombination kind in (Recombination[])[Recombination.Free, Recombination.Communal, Recombination.Minimal])
                yield return (Study.Recombination, Plain(rate).With(Settings.Recombination, kind), Length(rate));
        }

        foreach (double rate in quick ? [0.03, 0.3] : (double[])[0.03, 0.3, 1])
        {
            yield return (Study.Maps, Plain(rate), Length(rate));
            foreach (double morgans in quick ? [0.1, 1, 10, 100] : (double[])[0.1, 0.3, 1, 3, 10, 30, 100])
                yield return (Study.Maps, Plain(rate).With(Settings.Morgans, [morgans]), Length(rate));
        }
    }

    // Ub is kept to a tenth of s, so that what the population would gain without sex stays small beside r·s.
    private static IEnumerable<Entry> MapScaling(bool quick) =>
        from rate in (double[])[0.1, 0.3]
        from supply in quick ? [1, 3, 10, 30, 100] : (long[])[1, 3, 10, 30, 100, 300, 1000]
        let point = Supplied(Study.MapScaling, supply, perMutation: 1000, 0.01, rate, quick)
        select (point.Study, point.Model.With(Settings.Morgans, [1.0]), supply > 10 ? point.Generations / 2 : point.Generations);

    private static IEnumerable<Entry> Sizes(bool quick)
    {
        foreach (int decade in quick ? [4, 6, 9, 12] : Enumerable.Range(4, 9))
        {
            Model model = Model.Create((long)Math.Pow(10, decade), 0.01, 0.01, 1e-5);
            if (decade > 6)
                model = model.With(Settings.Engine, Engine.Packets).With(Settings.Resolution, quick ? 0.3 : 1);

            // The small populations are cheap, and need longer for enough fixations.
            long generations = decade < 6 ? 400_000 : 40_000;
            yield return (Study.Size, model, generations / (quick ? 8 : 1));
        }
    }

    /// <summary>The smallest population that has a supply at one mutation in so many genomes, and a length that suits its size.</summary>
    private static Entry Supplied(Study study, long supply, long perMutation, double s, double rate, bool quick)
    {
        long size = Math.Max(LeastSize, supply * perMutation);

        // A small supply needs enough fixations, which come at 2·NUb·s a generation; a large one gets what its cost allows.
        long generations = size switch
        {
            <= LeastSize => (long)Math.Round(Math.Max(120, 600.0 / supply) / s),
            < 100_000 => 40_000,
            100_000 => 20_000,
            < 10_000_000 => rate < 0.03 ? 12_000 : 6_000,
            _ => 3_000,
        };
        return (study, Model.Create(size, s, rate, (double)supply / size), generations / (quick ? 5 : 1));
    }
}
