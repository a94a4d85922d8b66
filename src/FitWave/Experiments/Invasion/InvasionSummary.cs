using FitWave.Numerics;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Pools the contests of all populations into a result.</summary>
internal static class InvasionSummary
{
    private const int ExamplesOfEachOutcome = 20;

    /// <summary>With fewer wins than this to be expected, even of a neutral allele, the share won says little.</summary>
    private const double EnoughWins = 10;

    public static InvasionResult Of(InvasionPlan plan, IReadOnlyList<ContestSeries> all)
    {
        var score = ContestScore.Of(all);
        IEnumerable<ContestCourse> examples = all.SelectMany(series => series.Examples)
            .GroupBy(course => course.IsWon)
            .SelectMany(outcome => outcome.Take(ExamplesOfEachOutcome));
        return new InvasionResult
        {
            Model = plan.Model,
            Options = plan.Options,
            Contests = score.Contests,
            ShareWon = new Estimate(score.Share, score.Error),
            MeanGenerations = Ratio(all, series => series.Generations, series => series.Contests),
            MeanGenerationsToWin = score.Share > 0
                ? Ratio([.. all.Where(series => series.Won > 0)], series => series.GenerationsWon, series => series.Won)
                : null,
            ContestsNeeded = plan.ContestsNeeded(score),
            Examples = [.. examples],
            Warnings = [.. Warnings(plan, all, score)],
            Populations = all,
        };
    }

    private static Estimate Ratio(IReadOnlyList<ContestSeries> all, Func<ContestSeries, double> above, Func<ContestSeries, double> below)
    {
        (double value, double? error) = Statistics.Ratio(all, above, below);
        return new Estimate(value, error);
    }

    private static IEnumerable<string> Warnings(InvasionPlan plan, IReadOnlyList<ContestSeries> all, ContestScore score)
    {
        string precision = Format.Exact(plan.Model.Precision);
        string advice = $"A precision of {precision} would need about {Format.Number(plan.ContestsNeeded(score), 2)} contests; "
            + "a higher frequency needs fewer.";
        if (plan.Options.Contests is null && plan.ContestsNeeded(score) > score.Contests)
            yield return $"The contests were stopped early, since at most {Format.Number(InvasionPlan.MostContests)} are run. {advice}";
        else if (score.Contests * Math.Max(score.Share, plan.Options.Frequency) < EnoughWins)
            yield return $"There were too few contests to judge a mutant this rare: even a neutral one would win under {Format.Exact(EnoughWins)}. {advice}";

        long undecided = all.Sum(series => (long)series.Undecided);
        if (undecided > 0)
        {
            yield return $"{Format.Exact(undecided)} contests were still undecided after "
                + $"{Format.Number(plan.MostSteps * plan.Run.GenerationsPerStep)} generations, so mutant and resident may coexist. "
                + "Each counts as won by the mutant's last frequency, and mean_generations is too low.";
        }

        int unsteady = all.Count(series => !series.IsSteady);
        if (unsteady > 0)
        {
            yield return $"{Format.Exact(unsteady)} of the {Format.Exact(all.Count)} populations did not seem steady before their contests. "
                + "Give a longer burn_in, and see whether the result changes.";
        }
    }
}
