using FitWave.Models;
using MathNet.Numerics;

namespace FitWave.Theory;

/// <summary>The rate at which a population with many targets adapts at first. It is the steady rate of infinite sites.</summary>
/// <param name="InfiniteSites">The prediction for the same model without its targets.</param>
/// <param name="From">About the generation by which the wave has formed.</param>
/// <param name="Until">About the generation by which so many targets are used up that the rate falls.</param>
internal sealed record StartingRate(Prediction InfiniteSites, double From, double Until)
{
    // Above so many mutations at one target in a generation, it sweeps on several backgrounds at once, which does the work of sex.
    private const double MostRecurrence = 0.1;

    // The rate holds until this share of the targets that drive adaptation is used up.
    private const double UsedShare = 0.1;

    // A wave forms in so many times the rise of one allele.
    private const double FormingRises = 2.5;

    /// <summary>Whether targets are a model's only selected named sites, and its settings are constant.</summary>
    public static bool CanBeAsked(Model model) =>
        model is { Targets: not null, SiteTable: null, Changes.Count: 0 };

    /// <exception cref="CannotComputeException">The targets are too few for it, or infinite sites have no rate.</exception>
    public static StartingRate Of(Model model)
    {
        int targets = model.Targets!.Value;
        double recurrence = model.Ploidy * model.EffectiveSize * model.Conditions.TargetRate / targets;
        if (recurrence > MostRecurrence)
        {
            throw Refusal($"each target mutates at a rate of {Format.Number(recurrence)} a generation in the population, "
                + "and that needs at most "
                + $"{Format.Number(MostRecurrence)}. Mutation then does some of the work of sex, whose help infinite sites overstate");
        }

        var infinite = new Model(model.Values.Without(Settings.Targets).Without(Settings.BackMutation));
        Prediction theory = Predictor.PredictRate(infinite);
        if (theory.RateOfAdaptation is not (> 0 and double v))
            throw Refusal("the theory finds no gain for this model with infinite sites");

        // Where effects vary, the targets that count are those at least as strong as the mutations that fix.
        double effect = theory.MeanFixedEffect ?? model.Selection;
        double driving = targets
            * (model.EffectShape is double shape ? SpecialFunctions.GammaUpperRegularized(shape, shape * effect / model.Selection) : 1);
        double from = FormingRises * AllelePace.OfBenefit(model, model.Conditions, effect).RiseTime;
        double until = UsedShare * driving * effect / v;
        return until > from && UsedShare * driving >= 1
            ? new(theory, from, until)
            : throw Refusal("the targets are so few that a tenth of those that matter are used up before a steady wave has formed");
    }

    private static CannotComputeException Refusal(string reason) => new(
        $"{Predictor.NoSteadyRate(Settings.Targets)} Nor does the rate of infinite sites hold at the start: {reason}. "
        + $"Use {Term("'fitwave simulate'")} for the course.");
}
