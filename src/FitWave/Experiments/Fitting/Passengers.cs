using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>
/// The neutral mutations in a treatment's clones. Selection does not change their expected number, with or without sex,
/// so they are not simulated: it is their rate times mutation_factor, summed over the generations.
/// </summary>
internal sealed class Passengers
{
    // The rate that was given; 1 where the model's own rates are in the two weights below; null if it is fitted.
    private readonly double? rate;

    // Means over the clones' time, of the part with the first mutation_factor, which may be fitted, and of that with a changed one.
    private readonly double withFirstFactor, withLaterFactors;

    /// <param name="model">The treatment, as an experiment.</param>
    /// <param name="summaries">The statistics of its data.</param>
    /// <param name="given">A rate that takes the place of the model's neutral_rate.</param>
    public Passengers(Model model, Summaries summaries, double? given)
    {
        bool usesModel = given is null && model.Highest.Rates.Neutral > 0;
        rate = usesModel ? 1 : given;
        if (!summaries.Grid.HasCounts)
            return;

        Model[] phases = [model, .. model.Changes.Select(phase => phase.Model)];
        double[][] times = [.. summaries.Grid.CountGenerations.Select(generation => TimeInPhases(model.Biology.Timetable, generation))];
        int unchanged = model.GivenChanges.TakeWhile(change => change.Values[Settings.MutationFactor] is null).Count();
        foreach ((int i, Model phase) in phases.Index())
        {
            double share = summaries.MeanOverClones(at => times[at][i]) / summaries.MeanOverClones(at => times[at].Sum());
            double weight = share * (usesModel ? phase.NeutralRate : 1);
            if (i <= unchanged)
                withFirstFactor += weight;
            else
                withLaterFactors += weight * phase.MutationFactor;
        }
    }

    public bool IsKnown => rate is not null;

    /// <summary>The mean passengers per genome per generation.</summary>
    /// <param name="fitted">The rate that holds if none is known.</param>
    /// <param name="factor">The treatment's first mutation_factor.</param>
    public double MeanRate(double fitted, double factor) => (rate ?? fitted) * ((factor * withFirstFactor) + withLaterFactors);

    // A step has the conditions of its start, and in serial transfer a phase may begin within one.
    private static double[] TimeInPhases(Timetable timetable, double generation)
    {
        if (!timetable.Phases.Vary)
            return [generation];
        double[] times = new double[timetable.Phases.All.Count];
        for (long step = 1; timetable[step].Start < generation; step++)
        {
            ScheduledStep one = timetable[step];
            times[timetable.Phases.IndexAt(one.Start)] += Math.Min(generation, one.End) - one.Start;
        }

        return times;
    }
}
