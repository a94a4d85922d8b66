using System.Text.Json.Serialization;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>A closed form, evaluated beside the numerical solution.</summary>
public abstract record Approximation
{
    private protected Approximation()
    {
    }

    /// <summary>Whether its conditions hold and, where there is a numerical solution of the same problem, it is within 15% of it.</summary>
    public bool Valid => Reason is null;

    /// <summary>Why it is not valid; null if it is.</summary>
    public string? Reason { get; init; }

    /// <summary>Its value over the numerical one; null if either is missing.</summary>
    public double? Ratio { get; init; }

    /// <summary>The formula, as text.</summary>
    public required string Formula { get; init; }

    /// <summary>Where it comes from.</summary>
    public required string Source { get; init; }

    /// <summary>The value if it is a positive number, its ratio to the numerical one, and the first reason not to trust it.</summary>
    internal static (double? Value, double? Ratio, string? Reason) Judge(double value, double? numerical, string? failed)
    {
        if (!(value > 0 && double.IsFinite(value)))
            return (null, null, failed ?? "has no positive value here");
        double? ratio = value / numerical is double quotient && double.IsFinite(quotient) ? quotient : null;
        return (value, ratio, failed ?? (ratio is < 0.85 or > 1.15 ? "is more than 15% from the numerical solution" : null));
    }

    internal static Table ToTable<T>(string valueName, IReadOnlyDictionary<string, T> forms, Func<T, double?> value)
        where T : Approximation => new(
        "approximations",
        [
            new("name", ColumnKind.Text), new(valueName), new("ratio"), new("valid", ColumnKind.Flag),
            new("reason", ColumnKind.Text), new("formula", ColumnKind.Text), new("source", ColumnKind.Text),
        ],
        forms.Select(pair => new object?[]
        {
            pair.Key, value(pair.Value), pair.Value.Ratio, pair.Value.Valid, pair.Value.Reason, pair.Value.Formula, pair.Value.Source,
        }));

    /// <summary>Null if a condition holds, else a phrase that names it and the number that breaks it.</summary>
    internal static string? Needs(bool holds, string condition, double value) =>
        holds ? null : $"needs {condition}" + (double.IsFinite(value) ? $", not {Format.Number(value)}" : "");
}

/// <summary>A closed form for the rate of adaptation.</summary>
public sealed record RateApproximation : Approximation
{
    /// <summary>Its v; null where the formula has no positive value.</summary>
    [JsonPropertyName("v")]
    public double? RateOfAdaptation { get; init; }
}

/// <summary>A closed form for the establishment probability.</summary>
public sealed record EstablishmentApproximation : Approximation
{
    /// <summary>Its P; null where the formula has no positive value.</summary>
    public double? FixationProbability { get; init; }

    /// <summary>Its crossover Θ, in units of σ, if it has one.</summary>
    public double? Crossover { get; init; }
}
