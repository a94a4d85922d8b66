using System.Globalization;
using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>
/// The values of an unknown that the given settings allow, as a rate of mutation limits its factor.
/// They are found by building models, so the rules stay with the model.
/// </summary>
/// <param name="setting">The unknown.</param>
/// <param name="fitted">All the unknowns.</param>
/// <param name="arms">The treatments that share its value.</param>
internal sealed class PossibleValues(Setting setting, IReadOnlyList<Setting> fitted, Arm[] arms)
{
    private const int MostHalvings = 60;

    /// <summary>The model's rules allow for rounding, so one value may seem to be a range this narrow.</summary>
    private const double NoWidth = 1e-10;

    /// <summary>A limit is found to three digits, so this factor leads beyond it.</summary>
    private const double Beyond = 1.02;

    /// <summary>A model with stand-ins for its unknowns. One of them is moved if the usual ones do not suit the other settings.</summary>
    /// <exception cref="InvalidInputException">That gives no model.</exception>
    public static Model WithStandIns(SettingValues given, IReadOnlyList<Setting> unknowns, FitOptions options)
    {
        SettingValues usual = unknowns.Aggregate(given, (values, one) => Unknown.Set(values, one, Unknown.StandIns(one, options).First()));
        IEnumerable<SettingValues> moved =
            from one in unknowns
            from value in Unknown.StandIns(one, options)
            select Unknown.Set(usual, one, value);
        return new Model(moved.FirstOrDefault(values => Fault(() => new Model(values)) is null) ?? usual);
    }

    /// <summary>The part of a range that every treatment allows.</summary>
    /// <exception cref="InvalidInputException">They allow one value at most, or the setting has no effect in any of them.</exception>
    public SearchRange Confine(SearchRange range)
    {
        double StandIn(Arm arm) => Convert.ToDouble(arm.Model.Values[setting], CultureInfo.InvariantCulture);
        double[] standIns = [.. arms.Select(arm => Math.Clamp(StandIn(arm), range.Low, range.High))];
        double start = standIns.FirstOrDefault(value => FaultAt(value) is null, standIns[0]);
        var confined = new SearchRange(Edge(start, range.Low), Edge(start, range.High));
        string? fault = FaultAt(start)
            ?? (confined.High - confined.Low < NoWidth ? FaultAt(range.High) ?? FaultAt(range.Low) : null)
            ?? (arms.All(arm => Lack(arm) is not null) ? $"it has no effect without {Lack(arms[0])}, or fit that too." : null);
        return fault is null ? confined : throw new InvalidInputException($"{setting.Key} cannot be fitted: {fault}");
    }

    /// <inheritdoc cref="SearchAxis.IsClosed"/>
    public (bool Below, bool Above) AreClosed(SearchRange range)
    {
        double step = setting.ValueType == typeof(long) ? 1 : 0;
        return (range.Low == 0 || FaultAt((range.Low / Beyond) - step) is not null, FaultAt((range.High * Beyond) + step) is not null);
    }

    private static string? Fault(Func<Model> build)
    {
        try
        {
            build();
            return null;
        }
        catch (InvalidInputException error)
        {
            return error.Marked;
        }
    }

    private string? FaultAt(double value) => arms
        .Select(arm => Fault(() => TreatmentData.Within(arm.Name, () => ModelAt(arm, value))))
        .FirstOrDefault(fault => fault is not null);

    // The other unknowns may give way, so their stand-ins set no limit.
    private Model ModelAt(Arm arm, double value)
    {
        SettingValues standIns = fitted.Where(one => arm.Data.Settings[one] is null)
            .Aggregate(SettingValues.Empty, (values, one) => values.WithValue(one, arm.Model.Values[one]!));
        return TrajectoryBank.Apply(arm.Model, Unknown.Set(standIns, setting, value));
    }

    /// <summary>The last possible value on the way to an end. It may be shown, so it has few digits.</summary>
    private double Edge(double allowed, double end)
    {
        if (FaultAt(end) is null)
            return end;
        for (int pass = 0; pass < MostHalvings; pass++)
        {
            double middle = double.Parse(Format.Number((allowed + end) / 2), CultureInfo.InvariantCulture);
            if ((middle - allowed) * (end - middle) <= 0)
                break;
            (allowed, end) = FaultAt(middle) is null ? (middle, end) : (allowed, middle);
        }

        return allowed;
    }

    /// <summary>What a treatment would need for the setting to act; null if it has that.</summary>
    private string? Lack(Arm arm) => (setting.Key, arm.Model.Highest) switch
    {
        ("deleterious_selection" or "deleterious_shape" or "deleterious_dominance", { Rates.Deleterious: 0 }) =>
            "harmful mutations. Give a deleterious_rate",
        ("cost_of_sex" or "tract_length" or "epistatic_variance", { OutcrossingRate: 0 }) or ("sex_every", { HasSex: false }) =>
            "sex. Give an outcrossing_rate above 0",
        _ => null,
    };
}
