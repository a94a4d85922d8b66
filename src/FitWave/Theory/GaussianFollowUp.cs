namespace FitWave.Theory;

/// <summary>The r that gives a share of the speed, by the paper's equation.</summary>
internal static class GaussianFollowUp
{
    /// <summary>No r below this multiple of s is searched, since the equation is not valid there with interference.</summary>
    private const double LeastRelativeRate = 0.03;

    /// <summary>The least r that gives a share of the speed at r = 1.</summary>
    public static Answer OutcrossingFor(double share, Scenario scenario)
    {
        Scenario obligate = scenario with { MatingProbability = 1 };
        SteadyState sexual = GaussianWaveState.Of(obligate);
        if (FollowUp.Doubt(sexual, 1) is string doubt)
            return new Answer(null, doubt);
        double goal = share * sexual.Rate!.Value;
        SteadyState asexual = GaussianWaveState.Of(scenario with { MatingProbability = 0 });
        if (asexual.Valid && asexual.Rate >= goal)
            return new Answer(0, null);

        Wave wave = obligate.Wave with { Sigma = Math.Sqrt(goal) };
        EffectAverage effects = sexual.Effects!;
        double period = scenario.Model.SexEvery;
        double least = Math.Min(LeastRelativeRate * scenario.Selection, wave.OutcrossingRate / 2);
        if (SelfConsistency.OutcrossingRate(wave, scenario.Supply * scenario.Factor, effects, least) is not double rate)
            return new Answer(null, $"It lies below r = {Format.Number(least * period)}, where sex is too rare for the paper's equation.");

        // v grows no faster than r², so a root at r = 1 is the solver's rounding.
        if (rate * period > 0.99)
            return new Answer(null, "The paper's equation cannot be solved accurately enough at such extreme settings.");
        Scenario found = scenario with { MatingProbability = rate * period };
        return Answer.Of(found.StatedRate, FollowUp.Doubt(GaussianWaveState.WithSex(found, goal, effects), found.StatedRate));
    }
}
