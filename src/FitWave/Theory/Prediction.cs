using System.Text.Json.Serialization;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>What the theory says about a population in steady state.</summary>
public sealed record Prediction
{
    /// <summary>Gain in mean log fitness per generation (v); null where no formula applies.</summary>
    [JsonPropertyName("v")]
    public required double? RateOfAdaptation { get; init; }

    /// <summary>Standard deviation of log fitness in the population, σ = √v.</summary>
    public double? Sigma => RateOfAdaptation is double rate ? Math.Sqrt(rate) : null;

    /// <summary>The share of new beneficial mutations that fix (P).</summary>
    public required double? FixationProbability { get; init; }

    /// <summary>The share that would fix without interference (P₀).</summary>
    public required double LoneFixationProbability { get; init; }

    /// <summary>The beneficial mutations per generation that the theory used (NUb); under serial transfer, Ne·Ub.</summary>
    public required double MutationSupply { get; init; }

    /// <summary>The mean effect on log fitness among the mutations that fix.</summary>
    public required double? MeanFixedEffect { get; init; }

    /// <summary>"one mutation at a time", "independent sweeps", "interference" or "nearly asexual".</summary>
    public required string Regime { get; init; }

    /// <summary>Whether <see cref="RateOfAdaptation"/> can be trusted. If not, <see cref="Warnings"/> names the failed conditions.</summary>
    public required bool Valid { get; init; }

    /// <summary>What gave v: "numerical", "one_at_a_time", "asexual", "linear_map" or "none".</summary>
    public required string Method { get; init; }

    /// <summary>The closed forms that apply to this model, by name.</summary>
    public required IReadOnlyDictionary<string, RateApproximation> Approximations { get; init; }

    /// <summary>The follow-up questions; null if they were skipped.</summary>
    public FollowUpAnswers? Questions { get; init; }

    /// <summary>The distribution of effects among new and fixed mutations; empty unless effects vary and v is known.</summary>
    public IReadOnlyList<EffectPoint> Effects { get; init; } = [];

    /// <summary>The conditions that fail, and how settings outside the equation were treated.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The closed forms and, if effects vary, their distribution.</summary>
    public IReadOnlyList<Table> Tables()
    {
        Table approximations = Approximation.ToTable("v", Approximations, form => form.RateOfAdaptation);
        Table effects = new(
            "effects",
            [new("effect"), new("fixation_probability"), new("density"), new("fixed_density")],
            Effects.Select(point => new object?[] { point.Effect, point.FixationProbability, point.Density, point.FixedDensity }));
        return Effects.Count == 0 ? [approximations] : [approximations, effects];
    }
}

/// <summary>The answer to one question.</summary>
/// <param name="Value">The number; null if it would rest on a value that is not valid.</param>
/// <param name="Reason">Why there is no number; null if there is one.</param>
public sealed record Answer(double? Value, string? Reason);

/// <summary>The questions that follow a prediction. NUb is held fixed while r varies.</summary>
/// <param name="SpeedupOverAsexual">v over the v at r = 0.</param>
/// <param name="WastedShare">The share of the mutations that would fix alone but are lost to interference, 1 − P/P₀.</param>
/// <param name="OutcrossingForHalfSpeed">The least r that gives half of the v at r = 1; 0 if no sex is needed.</param>
/// <param name="OutcrossingForNineTenthsSpeed">The same for nine tenths.</param>
public sealed record FollowUpAnswers(Answer SpeedupOverAsexual, Answer WastedShare, Answer OutcrossingForHalfSpeed, Answer OutcrossingForNineTenthsSpeed);

/// <summary>The mutations of one effect.</summary>
/// <param name="Effect">Their effect on log fitness.</param>
/// <param name="FixationProbability">The share of them that fix.</param>
/// <param name="Density">The probability density of this effect among new mutations.</param>
/// <param name="FixedDensity">Its density among the mutations that fix.</param>
public sealed record EffectPoint(double Effect, double FixationProbability, double Density, double FixedDensity);
