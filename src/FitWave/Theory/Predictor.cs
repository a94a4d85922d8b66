using FitWave.Models;

namespace FitWave.Theory;

/// <summary>
/// Predicts the steady rate of adaptation. Every call stands alone, so results depend on neither
/// the order of calls nor the thread.
/// </summary>
public static class Predictor
{
    private const double LargestSupply = 1e18;

    /// <summary>Further points of a selfer's curve, which bends sharply as the last selfing goes.</summary>
    private static readonly double[] SharesOfOutcrossing = [0.3, 0.6, 0.8];

    internal const string NeverExpressed =
        "With dominance = 0 and neither outcrossing nor selfing, no beneficial mutation ever shows its effect.";

    /// <summary>The prediction for a model, with the follow-up questions answered.</summary>
    /// <exception cref="CannotComputeException">The model has <c>loci</c> or no theory, or the solver did not converge.</exception>
    public static Prediction Predict(Model model) => Predict(ScenarioOf(model), followUp: true);

    /// <summary>The prediction for a given supply, such as the one measured in a simulation with <c>loci</c>.</summary>
    /// <param name="model">The population.</param>
    /// <param name="mutationSupply">Beneficial mutations per generation in the whole population (NUb), in place of the model's own.</param>
    /// <exception cref="CannotComputeException">The model has no theory, or the solver did not converge.</exception>
    public static Prediction Predict(Model model, double mutationSupply) => Predict(ScenarioOf(model, mutationSupply), followUp: true);

    /// <summary>The same without the follow-up questions, which take most of the time.</summary>
    public static Prediction PredictRate(Model model, double? mutationSupply = null) =>
        Predict(ScenarioOf(model, mutationSupply), followUp: false);

    /// <summary>A model under its first conditions. This is all that the theory reads of a <see cref="Model"/>.</summary>
    /// <exception cref="CannotComputeException">It has a setting that the theory was not written for, or loci and no supply.</exception>
    internal static Scenario ScenarioOf(Model model, double? supply = null)
    {
        if (supply is not (null or (>= 0 and <= LargestSupply)))
            throw new InvalidInputException($"The mutation supply is {Format.Exact(supply.Value)}, but must be from 0 to 1e18.");
        if (FiniteSites.SelectedSourceOf(model.Values) is { } sites)
            throw new CannotComputeException($"{NoSteadyRate(sites)} Use {Term("'fitwave simulate'")} for the course.");
        if (model.Changes.Count > 0)
        {
            throw new CannotComputeException($"The theory has no single rate for a model with {Term("changes")}, since it needs constant "
                + $"settings. {(Reader == Audience.CSharp ? "Predict the Model of each of its Changes for" : Term("'fitwave predict'") + " gives")} "
                + "the steady rate of each phase.");
        }

        var options = new TheoryOptions(model.Theory, model.WeakSelection, model.Threads, model.OtherOffspring == OtherOffspring.Selfed);
        var scenario = new Scenario(model.Biology, model.Biology.Timetable.First, options);
        if ((WhyNoTheory(scenario) ?? NoTheoryFor(TheorySupport.Declared.FirstUnsupported(model))) is string reason)
            throw new CannotComputeException(reason);
        if (supply is null && scenario.Biology.Loci is not null)
        {
            throw new CannotComputeException("With loci, the supply of mutations NUb is known only from a simulation. "
                + $"Use {Term("'fitwave run'")}, which measures it, or give beneficial_rate in place of loci.");
        }

        return scenario with { MutationSupply = supply ?? scenario.MutationSupply };
    }

    /// <summary>The rate of adaptation by each theory at r = 0, and from far below s up to 1, with NUb held fixed.</summary>
    /// <remarks>Selfers keep r + S, which is then the highest r.</remarks>
    internal static IReadOnlyList<OutcrossingPoint> Curve(Model model, double mutationSupply)
    {
        Scenario own = ScenarioOf(model, mutationSupply);
        Conditions conditions = own.Conditions;
        double stated = conditions.OutcrossingRate;
        double lowest = Math.Min(1e-3 * own.Selection * conditions.SexEvery, stated > 0 ? stated : 1);
        int steps = (int)Math.Clamp(-3 * Math.Log10(lowest), 8, 18);
        double span = Math.Min(lowest / own.HighestRate, 0.01);
        double[] rates = [0, .. Enumerable.Range(0, steps + 1).Select(step => own.HighestRate * Math.Pow(span, 1 - (double)step / steps))];
        if (own.Selfs)
            rates = [.. rates.Union(SharesOfOutcrossing.Select(share => share * own.HighestRate)).Order()];

        OutcrossingPoint PointAt(double r)
        {
            Scenario scenario = own with { MatingProbability = SexualShare.Realised(r, conditions.CostOfSex) };
            bool applies = WhyNoTheory(scenario) is null;
            bool byFullWave = applies && scenario.HasFullWave && scenario.Theory != TheoryKind.GaussianWave;
            SteadyState? By(TheoryKind theory) => SteadyState.Attempt(() => SteadyState.Of(scenario, theory));
            SteadyState? full = byFullWave ? By(TheoryKind.FullWave) : null;
            SteadyState? gaussian = applies && scenario.HasGaussianWave ? By(TheoryKind.GaussianWave) : null;
            Answer worth = FollowUp.Worth(scenario, full);
            bool? worthValid = worth.Estimate is null ? null : worth.Valid;
            return new OutcrossingPoint(r, full?.Rate, full?.Valid, gaussian?.Rate, gaussian?.Valid, worth.Estimate, worthValid)
            {
                SelfingRate = own.Selfs ? own.HighestRate - r : null,
            };
        }

        var points = new OutcrossingPoint[rates.Length];
        Workers.Run(own.Options.Threads, [.. rates.Select((r, i) => (Action)(() => points[i] = PointAt(r)))]);
        return points;
    }

    /// <summary>Why there is no theory for a scenario, whatever its supply of mutations; null if there is one.</summary>
    internal static string? WhyNoTheory(Scenario scenario)
    {
        Biology biology = scenario.Biology;
        bool noneArise = biology.Loci is null && scenario.Conditions.Rates.Beneficial == 0;
        bool mates = scenario.MatingProbability > 0;
        string recombination = Settings.Recombination.Write(biology.Recombination)[0];
        if (mates && biology.Recombination == Recombination.Tracts)
        {
            return "There is no theory for recombination = tracts. The rate lies between those that predict gives for "
                + "outcrossing_rate = 0 and for free recombination; simulate this model to find it.";
        }

        if (scenario.Selection == 0)
            return NeverExpressed;
        if (scenario.Theory == TheoryKind.FullWave && !scenario.HasFullWave)
            return $"theory = full_wave needs recombination = free or linear, not {recombination}. Leave theory out to use the paper's equation.";
        if (!scenario.HasGaussianWave && scenario.Theory == TheoryKind.GaussianWave)
            return "The paper's equation has no deleterious_rate. Use theory = full_wave, or simulate this model.";

        return NoTheoryFor(
            !scenario.HasGaussianWave && !scenario.HasFullWave ? $"deleterious_rate with recombination = {recombination}"
            : !scenario.HasGaussianWave && noneArise ? "deleterious_rate without beneficial mutations (Muller's ratchet)"
            : biology.DiminishingReturns > 0 ? "diminishing_returns: adaptation slows for ever, so there is no steady rate"
            : biology.EpistaticVariance > 0 && mates ? "epistatic_variance with sex: the theory needs effects that add up"
            : biology.Standing.Loci > 0 && noneArise ? "standing_loci alone: standing variation runs out, so there is no steady rate"
            : null);
    }

    /// <summary>Why the theory has no answer for a model with this source of <see cref="FiniteSites"/>.</summary>
    internal static string NoSteadyRate(Setting sites) =>
        $"The theory has no steady rate for a model with {Term(sites.Key)}, since it takes every mutation to be at a new site.";

    private static string? NoTheoryFor(string? cause) =>
        cause is null ? null : $"There is no theory for {cause}. Simulate this model, or leave the setting out for a baseline.";

    /// <summary>The prediction for a scenario that has a theory.</summary>
    /// <exception cref="CannotComputeException">The solver did not converge.</exception>
    internal static Prediction Predict(Scenario scenario, bool followUp)
    {
        var response = new SexResponse(scenario);
        SteadyState state = null!;
        SteadyState? gaussian = null, full = null;
        void Choose() => (state, gaussian, full) = SteadyState.Choose(scenario, response);
        Workers.Run(scenario.Options.Threads, [Choose, .. followUp ? FollowUp.Preparations(scenario, response) : []]);
        Answer worth = FollowUp.Worth(scenario, full);
        double? sigma = state.FullWave?.LogSigma ?? (state.Rate is double rate ? Math.Sqrt(rate) : null);
        double ofDominance = DominanceVariance.Of(scenario, gain: state.Rate + (state.FullWave?.HarmfulLoss ?? 0) ?? 0);
        return new Prediction
        {
            RateOfAdaptation = state.Rate,
            Sigma = ofDominance > 0 && sigma is double additive ? Math.Sqrt(additive * additive + ofDominance) : sigma,
            Theory = state.Theory,
            GaussianWaveRate = scenario.MatingProbability > 0 ? gaussian?.Rate : null,
            FullWaveRate = full?.Rate,
            FixationProbability = state.Probability is double probability ? scenario.Reported(probability) : null,
            LoneFixationProbability = scenario.Reported(scenario.LoneProbability),
            MutationSupply = scenario.MutationSupply,
            EquivalentSize = scenario.Size,
            MeanFixedEffect = state.FixedEffect is double effect ? scenario.StatedEffect(effect) : null,
            Deleterious = EffectSpectrum.OfHarmful(scenario, state),
            SegregationVariance = scenario.Haploid.Segregates ? null : full?.FullWave?.SegregationVariance,
            WorthOfSex = worth.Estimate,
            WorthOfSexValid = worth.Reason is null,
            Regime = Verdict.Regime(scenario, state),
            Valid = state.Valid,
            EstimatedError = state.Error,
            Method = state.Method,
            Approximations = RateFormulas.For(scenario, state),
            Effects = EffectSpectrum.OfBeneficial(scenario, state),
            Wave = scenario.Haploid.Segregates ? [] : state.FullWave?.Wave?.Profile() ?? [],
            OutcrossingAndSelfing = scenario.Selfs ? scenario.HighestRate : null,
            Questions = followUp ? FollowUp.For(scenario, state, full, response) : null,
            Notices =
            [
                .. state.Failures.Select((failure, i) => i == state.Failures.Count - 1 ? failure.And("Rely on a simulation "
                    + "instead.") : failure),
                .. scenario.Notes(state.Theory),
            ],
        };
    }
}
