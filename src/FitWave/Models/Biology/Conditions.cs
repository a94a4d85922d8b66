namespace FitWave.Models;

/// <summary>The sizes and rates under which a population lives for a time.</summary>
/// <param name="Size">The number of individuals (N); in serial transfer, before a transfer.</param>
/// <param name="Dilution">The dilution at each transfer (D); null without transfers.</param>
/// <param name="OutcrossingRate">The share of gametes that are sexual in a mating generation (r), before any cost of sex.</param>
/// <param name="CostOfSex">The share of the sexual gametes that is lost (c).</param>
/// <param name="SexEvery">The generations from one mating generation to the next.</param>
/// <param name="Rates">The rates of mutation, per genome.</param>
/// <param name="Ploidy">The genomes in an individual.</param>
/// <param name="SelfingRate">The share of offspring that are selfed in a mating generation (S), before any cost of sex.</param>
/// <param name="TargetRate">The rate at which all targets together mutate, per genome. It is no part of <paramref name="Rates"/>.</param>
/// <param name="Environment">Which of their effects the sites of a table have.</param>
/// <param name="TableFactor">The factor on the rates of mutation of a table's sites. The other rates already have it.</param>
internal sealed record Conditions(
    long Size, double? Dilution, double OutcrossingRate, double CostOfSex, long SexEvery, MutationRates Rates,
    int Ploidy = 1, double SelfingRate = 0, double TargetRate = 0, int Environment = 0, double TableFactor = 1)
{
    /// <summary>Whether any offspring are made by meiosis, outcrossed or selfed.</summary>
    public bool HasSex => OutcrossingRate > 0 || SelfingRate > 0;

    /// <summary>The rates of mutation of a whole individual.</summary>
    public MutationRates CellRates => new(Ploidy * Rates.Beneficial, Ploidy * Rates.Deleterious, Ploidy * Rates.Neutral);

    /// <summary>The generations of a step: 1, or log2 D in serial transfer.</summary>
    public double StepLength => Dilution is double dilution ? Math.Log2(dilution) : 1;

    /// <summary>The individuals that breed in a step: N, or the N/D that are transferred.</summary>
    public double Bottleneck => Size / (Dilution ?? 1);

    /// <summary>The size that sets the strength of drift (Ne).</summary>
    public double EffectiveSize => Bottleneck * StepLength;

    /// <summary>The mutations of all classes that N individuals get in a generation.</summary>
    public double MutationSupply => Size * CellRates.Total;

    /// <summary>The share of the surviving gametes that are sexual in a mating generation.</summary>
    public double RealisedRate => SexualShare.Realised(OutcrossingRate, CostOfSex);

    /// <summary>The same, averaged over the generations with and without sex.</summary>
    public double MeanMatingRate => RealisedRate / SexEvery;

    /// <summary>The share of the surviving offspring that are selfed in a mating generation. The cost of sex spares them.</summary>
    public double RealisedSelfing => SelfingRate / (1 - (OutcrossingRate * CostOfSex));

    /// <summary>The share of offspring that are outcrossed or selfed, averaged over the generations with and without sex.</summary>
    public double MeanMeiosisRate => Math.Min(1, RealisedRate + RealisedSelfing) / SexEvery;

    /// <summary>The inbreeding coefficient of neutral sites in a steady population, F = S/(S + 2r); 0 without selfing.</summary>
    public double Inbreeding => SelfingRate > 0 ? RealisedSelfing / (RealisedSelfing + (2 * RealisedRate)) : 0;

    /// <summary>What is left of a rate of sex per generation, since in serial transfer a cell has sex at most once a cycle.</summary>
    public double OnceAStep(double rate) => StepLength > 1 ? (1 - Math.Pow(1 - rate, StepLength)) / StepLength : rate;
}
