namespace FitWave.Theory;

/// <summary>Answers the questions that follow a prediction. NUb is held fixed while r varies.</summary>
internal static class FollowUp
{
    /// <summary>No r below this multiple of s is searched, since the theory is not valid there with interference.</summary>
    private const double LeastRelativeRate = 0.03;

    public static FollowUpAnswers For(Scenario scenario, SteadyState state)
    {
        if (scenario.Supply == 0)
        {
            var none = new Answer(null, "There are no beneficial mutations.");
            return new FollowUpAnswers(none, none, none, none);
        }

        var asexual = At(scenario, state, 0);
        var sexual = At(scenario, state, 1);
        string? invalid = state.Valid ? null : "The prediction itself is not valid.";
        return new FollowUpAnswers(
            scenario.MatingProbability == 0 && invalid is null ? new Answer(1, null) : Answered(invalid ?? asexual.Reason, state.Rate / asexual.Rate),
            Answered(invalid, 1 - state.Probability / scenario.LoneProbability is double share ? Math.Max(0, share) : null),
            RateFor(0.5, scenario, asexual, sexual),
            RateFor(0.9, scenario, asexual, sexual));
    }

    private static Answer Answered(string? reason, double? value) => new(reason is null ? value : null, reason);

    private static Landmark At(Scenario scenario, SteadyState known, double r)
    {
        if (r > 0 && scenario.Model.EpistaticVariance > 0)
            return new Landmark(null, "With sex, there is no theory for epistatic_variance.");
        try
        {
            var state = r == scenario.MatingProbability ? known : SteadyState.Of(scenario with { MatingProbability = r });
            return new Landmark(state, state.Valid ? null : $"The rate at r = {Format.Number(r)} is not valid. {state.Failures[0]}");
        }
        catch (CannotComputeException error)
        {
            return new Landmark(null, error.Message);
        }
    }

    /// <summary>The least r that gives a share of the speed at r = 1.</summary>
    private static Answer RateFor(double share, Scenario scenario, Landmark asexual, Landmark sexual)
    {
        if (sexual.Reason is not null)
            return new Answer(null, sexual.Reason);
        double goal = share * sexual.Rate!.Value, period = scenario.Model.SexEvery;
        if (asexual.Reason is null && asexual.Rate >= goal)
            return new Answer(0, null);

        var wave = (scenario with { MatingProbability = 1 }).Wave with { Sigma = Math.Sqrt(goal) };
        var effects = sexual.State!.Effects!.Fork();
        double least = Math.Min(LeastRelativeRate * scenario.Selection, wave.OutcrossingRate / 2);
        try
        {
            if (SelfConsistency.OutcrossingRate(wave, scenario.Supply * scenario.Factor, effects, least) is not double rate)
                return new Answer(null, $"It lies below r = {Format.Number(least * period)}, where sex is too rare for the theory.");
            double r = Math.Min(1, rate * period);
            var state = SteadyState.WithSex(scenario with { MatingProbability = r }, goal, effects);
            return Answered(state.Valid ? null : $"It lies where the theory is not valid. {state.Failures[0]}", r);
        }
        catch (CannotComputeException error)
        {
            return new Answer(null, error.Message);
        }
    }

    /// <summary>The steady state at r = 0 or r = 1, and why it cannot be used, if so.</summary>
    private sealed record Landmark(SteadyState? State, string? Reason)
    {
        public double? Rate => State?.Rate;
    }
}
