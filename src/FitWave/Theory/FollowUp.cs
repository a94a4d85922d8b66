using FitWave.Models;

namespace FitWave.Theory;

/// <summary>Answers the questions that follow a prediction. NUb is held fixed while r varies, and one theory serves all values of r.</summary>
internal static class FollowUp
{
    /// <summary>The cost of sex that is assumed if the model has none.</summary>
    public const double TwofoldCost = 0.5;

    private const string NotValid = "The prediction itself is not valid.";

    /// <summary>The answers for a scenario, given its state and, if it was solved, its full wave.</summary>
    public static FollowUpAnswers For(Scenario scenario, SteadyState state, SteadyState? full)
    {
        if (scenario.Supply == 0)
        {
            var none = new Answer(null, "There are no beneficial mutations.");
            return new FollowUpAnswers(none, none, none, none) { SpeedupWithObligateSex = none, HighestCostOfSex = none, StableOutcrossingRate = none };
        }

        double? wasted = 1 - state.Probability / scenario.LoneProbability;
        Answer waste = Answer.Of(wasted is double share ? Math.Max(0, share) : null, state.Valid ? null : NotValid);
        var response = new SexResponse(scenario, full);
        Scenario sexual = scenario with { MatingProbability = 1 };
        string? noSex = Predictor.WhyNoTheory(sexual);
        bool byFullWave = scenario.Theory != TheoryKind.GaussianWave;
        SteadyState At(Scenario other) => byFullWave && other.HasFullWave ? response.At(other.MatingProbability) : GaussianWaveState.Of(other);
        Answer SpeedupOf(Scenario other) => Attempt(() => Speedup(At(other), other, At(scenario with { MatingProbability = 0 })));
        Answer speedup = scenario.MatingProbability == 0
            ? Answer.Of(state.Rate is null ? null : 1, state.Valid ? null : NotValid)
            : SpeedupOf(scenario);

        Answer RateFor(double part) =>
            noSex is not null ? new Answer(null, noSex)
            : byFullWave && sexual.HasFullWave ? Attempt(() => OutcrossingFor(part, scenario, response))
            : Attempt(() => GaussianFollowUp.OutcrossingFor(part, scenario));

        string? noWorth = noSex ?? WhyNoWorth(sexual);
        return new FollowUpAnswers(speedup, waste, RateFor(0.5), RateFor(0.9))
        {
            SpeedupWithObligateSex = noSex is null ? SpeedupOf(sexual) : new Answer(null, noSex),
            HighestCostOfSex = noWorth is null ? HighestCost(scenario, full) : new Answer(null, noWorth),
            StableOutcrossingRate = noWorth is null ? Attempt(() => StableRate(scenario, response)) : new Answer(null, noWorth),
        };
    }

    /// <summary>The worth of sex at the scenario's own r.</summary>
    public static Answer Worth(Scenario scenario, SteadyState? full)
    {
        if (WhyNoWorth(scenario) is string reason)
            return new Answer(null, reason);
        if (scenario.MatingProbability is 0 or 1)
            return new Answer(null, "The worth of sex compares sexual with clonal offspring, so it needs an r above 0 and below 1.");
        return full?.FullWave is null
            ? new Answer(null, scenario.Supply == 0 ? "There are no beneficial mutations." : FullWaveSolver.NotConverged)
            : Answer.Of(full.FullWave.Worth, WorthDoubt(scenario, full));
    }

    /// <summary>The doubt about a value that rests on the state at some r; null if that is valid.</summary>
    public static string? Doubt(SteadyState state, double r) =>
        state.Valid ? null : $"The theory is not valid at r = {Format.Number(r, 2)}. {state.Failures[0]}";

    private static string? WhyNoWorth(Scenario scenario) =>
        scenario.Theory == TheoryKind.GaussianWave ? "The worth of sex comes from the full-wave theory, which theory = gaussian_wave leaves out."
        : scenario.Model.Recombination != Recombination.Free ? "The worth of sex has a theory only for free recombination."
        : null;

    private static string? WorthDoubt(Scenario scenario, SteadyState full) =>
        full.Valid ? Verdict.Failures([.. FullWaveError.OfWorth(scenario, full)], "the worth of sex").FirstOrDefault() : full.Failures[0];

    private static Answer Attempt(Func<Answer> answer)
    {
        try
        {
            return answer();
        }
        catch (CannotComputeException error)
        {
            return new Answer(null, error.Message);
        }
    }

    private static Answer Speedup(SteadyState state, Scenario scenario, SteadyState asexual) => asexual.Rate <= 0
        ? new Answer(null, "Without sex this population loses fitness.")
        : Answer.Of(state.Rate / asexual.Rate, Doubt(state, scenario.StatedRate) ?? Doubt(asexual, 0));

    /// <summary>The r that gives a share of the speed at r = 1.</summary>
    private static Answer OutcrossingFor(double share, Scenario scenario, SexResponse response)
    {
        SteadyState sexual = response.At(1);
        double goal = share * sexual.Rate!.Value;
        if (goal <= 0)
            return new Answer(null, "This population loses fitness even at r = 1.");

        // Without sex, harmful mutations may leave no steady wave; that is slower than any goal.
        SteadyState? asexual = response.Attempt(0);
        if (asexual?.Rate >= goal)
            return Answer.Of(0, Doubt(sexual, 1) ?? Doubt(asexual, 0));
        if (response.Root(state => Math.Log(Math.Max(0.01, state.Rate!.Value / goal))) is not double probability)
            return new Answer(null, $"It lies below r = {Format.Number(response.Least)}, where hardly any individual mates.");
        double r = SexualShare.Stated(probability, scenario.Model.CostOfSex);
        return Answer.Of(r, Doubt(sexual, 1) ?? Doubt(response.At(probability), r));
    }

    /// <summary>A slightly higher r is favoured while A(1 − c) &gt; 1.</summary>
    private static Answer HighestCost(Scenario scenario, SteadyState? full)
    {
        Answer worth = Worth(scenario, full);
        return Answer.Of(worth.Estimate is double value ? Math.Max(0, 1 - 1 / value) : null, worth.Reason);
    }

    private static Answer StableRate(Scenario scenario, SexResponse response)
    {
        double cost = scenario.Model.CostOfSex > 0 ? scenario.Model.CostOfSex : TwofoldCost;
        double Shortfall(SteadyState state) => -Math.Log(state.FullWave!.Worth!.Value * (1 - cost));
        double? found = Shortfall(response.At(1)) <= 0 ? 1 : response.Root(Shortfall);
        if (found is not double probability)
        {
            string never = $"at no r is a sexual offspring worth the {Format.Number(1 / (1 - cost))} clonal ones that it costs.";
            return new Answer(null, Doubt(response.At(1), 1) is string doubt
                ? $"Sex may never be stable: by the theory, {never} {doubt}"
                : $"Sex is never stable: {never}");
        }

        Scenario stable = scenario with { MatingProbability = probability };
        return Answer.Of(SexualShare.Stated(probability, cost), WorthDoubt(stable, response.At(probability)));
    }
}
