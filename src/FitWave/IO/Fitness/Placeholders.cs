using FitWave.Models;

namespace FitWave.IO;

/// <summary>Asks about values that seem to stand in for a missing measurement, such as zeros that pad a stopped population.</summary>
internal static class Placeholders
{
    /// <summary>A value is near no change within so many steps of the last decimal.</summary>
    private const double NearSteps = 3.5;

    /// <summary>With so many decimals, no assay hits no change exactly by chance; with one fewer, no population does so twice.</summary>
    private const int FineDecimals = 4;

    /// <summary>A code is so many times further from no change than any other value.</summary>
    private const double Far = 5;

    public static bool Ask(StatedTable table, List<FitnessMeasurement> values, double noChange)
    {
        List<FitnessMeasurement> round = values.FindAll(value => value.Generation > 0 && MayBeCode(value.LogFitness));
        if (round.Count == 0)
            return false;
        List<FitnessMeasurement> others = values.FindAll(value => !MayBeCode(value.LogFitness));
        double reach = others.Count < 3 ? double.MaxValue : Far * others.Max(value => Math.Abs(value.LogFitness - noChange));
        var suspects = round.Where(value => Math.Abs(value.LogFitness - noChange) > reach || value.LogFitness is 999 or 9999)
            .Concat(Padding(others, round.FindAll(value => value.LogFitness == noChange), noChange));
        if (suspects.GroupBy(value => value.LogFitness).FirstOrDefault() is not { } code)
            return false;
        string text = Format.Exact(code.Key + 0.0);
        string populations = UserText.QuoteSome(code.Select(value => value.Population).Distinct().Order(StringComparer.Ordinal));
        string places = UserText.Count(code.Count(), "place");
        table.Ask($"the fitness of {populations} is exactly {text} in {places}, unlike the other values", Questions.CodeOrValue(text));
        return true;
    }

    /// <summary>The values of exactly no change that follow a change, and that rounding does not explain.</summary>
    private static IEnumerable<FitnessMeasurement> Padding(List<FitnessMeasurement> others, List<FitnessMeasurement> exact, double noChange)
    {
        int decimals = Enumerable.Range(2, FineDecimals - 2)
            .FirstOrDefault(places => others.TrueForAll(value => Math.Round(value.LogFitness, places) == value.LogFitness), FineDecimals);
        double near = NearSteps * Math.Pow(10, -decimals);
        ILookup<double, double> changes = others.ToLookup(value => value.Generation, value => value.LogFitness - noChange);
        ILookup<string, FitnessMeasurement> courses = others.ToLookup(value => value.Population);
        foreach (IGrouping<string, FitnessMeasurement> hits in exact.GroupBy(value => value.Population))
        {
            FitnessMeasurement[] course = [.. courses[hits.Key].OrderBy(value => value.Generation)];
            bool isRounded = decimals + (hits.Count() > 1 ? 1 : 0) < FineDecimals;
            bool hasStopped = hits.DistinctBy(hit => hit.Generation).Count(hit => course.All(one => one.Generation < hit.Generation)) > 1;
            foreach (FitnessMeasurement hit in hits.Where(hit => course.Any(value => value.Generation < hit.Generation)))
            {
                // Where values scatter to both sides of no change, some will hit it exactly.
                double change = course.Last(value => value.Generation < hit.Generation).LogFitness - noChange;
                bool scatters = !hasStopped && changes[hit.Generation].Any(other => other * change < 0);
                if (!isRounded || (Math.Abs(change) > near && !scatters))
                    yield return hit;
            }
        }
    }

    private static bool MayBeCode(double value) => double.IsInteger(value) || Math.Abs(value) is 9.9 or 9.99 or 99.9 or 99.99 or 999.9;
}
