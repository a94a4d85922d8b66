using FitWave.Models;
using static FitWave.Theory.Approximation;

namespace FitWave.Theory;

/// <summary>The closed forms for P in a given wave, each with its validity.</summary>
internal static class EstablishmentFormulas
{
    public static IReadOnlyDictionary<string, EstablishmentApproximation> For(EstablishmentProblem problem, double numerical, int? order)
    {
        var forms = new OrderedDictionary<string, EstablishmentApproximation>();
        void Add(string name, double value, string formula, string source, string? failed, double? crossover = null)
        {
            var (probability, ratio, reason) = Judge(value, numerical, failed);
            forms[name] = new EstablishmentApproximation
            {
                FixationProbability = probability,
                Crossover = crossover,
                Ratio = ratio,
                Reason = reason,
                Formula = formula,
                Source = source,
            };
        }

        var wave = problem.Wave;
        var recombination = wave.Recombination;
        double r = wave.ScaledRate, s = wave.ScaledSelection, lone = problem.Factor * wave.LoneProbability;

        // The forms are for weak selection in continuous time, and in units of σ.
        bool discrete = problem.Time == TimeModel.Discrete;
        double unit = wave.Sigma * (discrete ? 2 : 1);
        string twice = discrete ? ", doubled for discrete generations" : "";
        string? weak = Needs(wave.Dynamics == Dynamics.Weak || wave.Selection <= 0.1, "s <= 0.1", wave.Selection);
        Add("no_interference", lone, "P0", "Haldane 1927", Needs(numerical >= 0.9 * lone, "a loss to interference of at most 0.1", 1 - numerical / lone));

        var series = ClosedForms.HighRateSeries(recombination, r, order);
        Add("high_rate", unit * s * series.Ratio, $"s / sum of n! Omega_n^2 for n = 0 to {Format.Exact(series.Order)}{twice}",
            recombination == Recombination.Minimal ? $"the series of {ClosedForms.Paper}, applied to this model" : ClosedForms.Paper,
            Needs(r >= 1, "r/sigma >= 1", r) ?? Needs(series.Remainder <= 0.05, "a next term of at most 0.05 of the sum", series.Remainder)
            ?? Needs(s <= 0.1 * r, "s/r <= 0.1", s / r) ?? weak);

        if (r > s)
        {
            string formula = recombination switch
            {
                Recombination.Minimal => "sigma exp(-sigma^2/2r^2 + s sigma^2/r^3), with Theta = sigma/r",
                Recombination.Free => "sigma^2 Theta exp(-Theta^2/2) / (s sqrt(2 pi)), with Theta = sigma ln(3.46275 r/s)/(r - s)",
                _ => "sigma^2 Theta exp(-Theta^2/2) / (s sqrt(2 pi)), with Theta = sigma ln(r/s)/(r - s) + (r - s)/(2 sigma)",
            };
            Add("low_rate", unit * ClosedForms.LowRateProbability(recombination, r, s), formula + twice, ClosedForms.Paper,
                recombination == Recombination.Minimal
                    ? "gives only the exponent, without a prefactor"
                    : Needs(r <= 1, "r/sigma <= 1", r) ?? Needs(s <= 0.1 * r, "s/r <= 0.1", s / r) ?? weak,
                ClosedForms.Crossover(recombination, r, s));
        }

        if (recombination == Recombination.Communal)
        {
            Add("exact_communal", unit * ExactCommunal.Probability(r, s), "w/sigma = a D(-a-1, -theta)/D(-a, -theta), with a = rP/sigma^2 and theta = (x + s - r)/sigma" + twice,
                $"{ClosedForms.Paper}, appendix A", weak);
        }

        return forms;
    }
}
