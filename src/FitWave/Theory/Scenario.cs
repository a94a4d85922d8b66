using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>A model reduced to the numbers that the theory uses.</summary>
/// <param name="Model">The model.</param>
/// <param name="Supply">NUb, with the effective N under serial transfer.</param>
/// <param name="MatingProbability">The setting r, which the follow-up questions vary.</param>
internal sealed record Scenario(Model Model, double Supply, double MatingProbability)
{
    /// <summary>N, or Ne = (N/D) log2 D under serial transfer.</summary>
    public double Size => Model.EffectiveSize;

    public double Selection => Model.Selection;

    public double BeneficialRate => Model.BeneficialRate is double rate && rate * Size == Supply ? rate : Supply / Size;

    /// <summary>The mean rate of outcrossing per generation.</summary>
    public double OutcrossingRate => MatingProbability / Model.SexEvery;

    public double? Shape => Model.EffectShape;

    public double? Morgans => Model.Map?.Morgans;

    public bool Discrete => Model.Time == TimeModel.Discrete;

    /// <summary>Whether every individual outcrosses in every generation.</summary>
    public bool IsObligate => Discrete && OutcrossingRate == 1 && Model.Dilution is null;

    /// <summary>Whether the formula of Weissman and Barton accounts for the map.</summary>
    public bool UsesMapFormula => IsObligate && Shape is null && Morgans > 0;

    /// <summary>Whether Ub ≤ s/10, allowing for the rounding of decimal settings.</summary>
    public bool MutationsAreRare => BeneficialRate <= Selection / 10 * (1 + 1e-12);

    /// <summary>NUb ln(Ns): about how many mutations establish during one sweep.</summary>
    public double Overlap => Supply * Math.Log(Size * Selection);

    /// <summary>The equation to solve; its σ is yet to be set.</summary>
    public Wave Wave => Wave.For(
        Model.Recombination == Recombination.Linear || MatingProbability == 0 ? Recombination.Free : Model.Recombination,
        Model.Time, Model.WeakSelection, OutcrossingRate, Selection, sigma: 1);

    /// <summary>What the equation's w is multiplied by.</summary>
    public double Factor => Wave.FactorIn(Model.Time);

    /// <summary>The mean of P₀ over new mutations.</summary>
    public double LoneProbability => Factor * new EffectAverage(Shape).Lone(Wave).Probability;

    /// <summary>v without any interference.</summary>
    public double LoneRate => Supply * Factor * new EffectAverage(Shape).Lone(Wave).Gain;

    /// <summary>Mating as it really happens: in pulses, with a probability at each and the generations between them.</summary>
    public (double Probability, double Period) Pulses()
    {
        double cycle = Model.Dilution is double dilution ? Math.Log2(dilution) : 1;
        return cycle <= Model.SexEvery
            ? (MatingProbability, Model.SexEvery)
            : (MatingProbability == 1 ? 1 : -Precise.ExpM1(cycle / Model.SexEvery * Precise.Log1P(-MatingProbability)), cycle);
    }

    /// <summary>How each setting that the equation lacks was taken into account.</summary>
    public IEnumerable<string> Notes()
    {
        bool mates = MatingProbability > 0;
        if (Model.Dilution is not null)
            yield return $"With dilution, the theory uses the effective size Ne = (N/D) log2 D = {Format.Number(Size, 4)} in place of N.";
        if (mates && Model.SexEvery > 1)
            yield return $"With sex_every = {Format.Exact(Model.SexEvery)}, the theory uses the steady outcrossing rate r/k = {Format.Number(OutcrossingRate)}.";
        if (mates && Morgans is double morgans)
        {
            yield return UsesMapFormula
                ? $"For the linear map, the rate under free recombination is reduced by the formula of Weissman and Barton (2012), as for one chromosome of {Format.Number(morgans)} Morgans."
                : "A linear map has a theory only for r = 1 in every discrete generation, with equal effects. Free recombination is used instead, so v is an upper estimate.";
        }

        if (Model.Dilution is not null || (mates && Morgans is not null))
            yield return "The verdict on the theory is not calibrated for dilution or for linear maps; check v with run.";
        if (Wave.Dynamics == Dynamics.Weak && !Model.WeakSelection)
            yield return Wave.WeakMinimalNote;
        if (Model.NeutralRate > 0)
            yield return "neutral_rate does not change the prediction, because neutral mutations do not affect fitness.";
        if (!mates && Model.EpistaticVariance > 0)
            yield return "epistatic_variance does not change the prediction, because at r = 0 no genotype is made by mating.";
    }
}
