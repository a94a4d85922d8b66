using FitWave.Theory;

namespace FitWave.Reports;

/// <summary>The predicted distribution of effects among new mutations and among those that fix.</summary>
internal static class EffectsFigure
{
    public const string Name = "effects";

    public static Figure Of(Prediction prediction)
    {
        double[] effects = [.. prediction.Effects.Select(point => point.Effect)];
        Line Curve(Func<EffectPoint, double> value) => new(effects, [.. prediction.Effects.Select(value)]);
        var axis = new Axis("Effect on log fitness, s") { Log = true };
        return new Figure(
            Name,
            "A: the predicted effects of the mutations that fix, beside those of all new mutations. B: the probability of fixation for each effect."
            + (prediction.Valid ? "" : " The theory is not valid for these settings."),
            [
                new Panel(axis, new Axis("Probability density, per unit of ln s") { Minimum = 0 },
                [
                    Curve(point => point.Effect * point.Density) with { Label = "New mutations", Style = LineStyle.Dashed },
                    Curve(point => point.Effect * point.FixedDensity) with { Label = "Those that fix", Series = 1 },
                ]),
                new Panel(axis, new Axis("Fixation probability") { Log = true }, [Curve(point => point.FixationProbability) with { Series = 1 }]),
            ]);
    }
}
