using FitWave.Models;

namespace FitWave.IO;

/// <summary>Notices values that stand in for a missing measurement.</summary>
internal static class Placeholders
{
    /// <param name="values">The values as the file has them.</param>
    /// <param name="noChange">The value of a population that has not changed.</param>
    /// <param name="warnings">Receives what was found.</param>
    public static void Report(List<FitnessMeasurement> values, double noChange, List<string> warnings)
    {
        double start = values.Min(value => value.Generation);
        double end = values.Max(value => value.Generation);
        double least = double.MaxValue, most = double.MinValue;
        int above = 0, below = 0;
        var whole = new List<FitnessMeasurement>();
        var firstChange = new Dictionary<string, double>();
        foreach (FitnessMeasurement value in values.Where(value => value.Generation > 0))
        {
            if (MayBeCode(value.LogFitness))
            {
                whole.Add(value);
                continue;
            }

            least = Math.Min(least, value.LogFitness);
            most = Math.Max(most, value.LogFitness);
            above += value.LogFitness > noChange ? 1 : 0;
            below += value.LogFitness < noChange ? 1 : 0;
            if (value.Generation > start)
                firstChange[value.Population] = Math.Min(value.Generation, firstChange.GetValueOrDefault(value.Population, double.MaxValue));
        }

        // Where values scatter to both sides of no change, some will hit it exactly.
        bool oneSided = Math.Min(above, below) * 9 <= Math.Max(above, below);
        // A population that was stopped after its first assay has nothing but that to show that its values are noisy.
        HashSet<string> noisy = [.. values.Where(value => !MayBeCode(value.LogFitness)).Select(value => value.Population)];
        bool IsLate(FitnessMeasurement value) => value.Generation > firstChange.GetValueOrDefault(value.Population, double.MaxValue)
            || (value.Generation == end && end > start && noisy.Contains(value.Population));
        bool IsPadding(FitnessMeasurement value) => value.LogFitness == noChange && oneSided && IsLate(value);
        bool IsFar(double value) => above + below >= 3 && Math.Abs(value - noChange) > 5 * Math.Max(most - noChange, noChange - least);
        foreach (var code in whole.Where(value => IsPadding(value) || IsFar(value.LogFitness)).GroupBy(value => value.LogFitness).Take(3))
        {
            string text = Format.Exact(code.Key);
            string populations = UserText.QuoteSome(code.Select(value => value.Population).Distinct().Order(StringComparer.Ordinal));
            warnings.Add($"The fitness of {populations} is exactly {text} "
                + $"in {UserText.Count(code.Count(), "place")}, unlike the other values. "
                + $"If {text} marks a stopped population or a missing value, give --missing {text}.");
        }
    }

    private static bool MayBeCode(double value) => double.IsInteger(value) || Math.Abs(value) is 9.9 or 9.99 or 99.9 or 99.99 or 999.9;
}
