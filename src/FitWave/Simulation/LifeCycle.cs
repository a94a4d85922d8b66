using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>The timetable that all engines follow. Steps are counted from 1; a step is a generation, or a cycle of serial transfer.</summary>
internal sealed class LifeCycle
{
    private readonly Model model;

    public LifeCycle(Model model)
    {
        this.model = model;
        GenerationsPerStep = model.Dilution is double dilution ? Math.Log2(dilution) : 1;
        int stages = model.Dilution is null ? 0 : (int)Math.Ceiling(GenerationsPerStep);
        Growth = [.. Enumerable.Range(1, stages).Select(stage => new GrowthStage(
            Math.Min(1, GenerationsPerStep - (stage - 1)),
            Math.Min(stage, GenerationsPerStep),
            stage == stages ? model.PopulationSize : Math.ScaleB(model.PopulationSize / model.Dilution!.Value, stage)))];
    }

    public double GenerationsPerStep { get; }

    /// <summary>The stages of growth between two transfers; empty without transfers.</summary>
    public GrowthStage[] Growth { get; }

    /// <inheritdoc cref="SimulationOptions.SizeSchedule"/>
    public Func<long, double?>? SizeSchedule { get; set; }

    /// <summary>The expected number of gametes, 2^(1 − Ñ/N)·Ñ, that a population of this size leaves in a step of discrete generations.</summary>
    public double ExpectedGametes(long step, double size) => SizeSchedule?.Invoke(step) ?? size * Math.Pow(2, 1 - (size / model.PopulationSize));

    /// <summary>The probability that a gamete is sexual in this step.</summary>
    public double MatingProbability(long step)
    {
        double r = model.OutcrossingRate;
        if (model.Dilution is null)
            return step % model.SexEvery == 0 ? r : 0;
        // Mating follows a transfer, and stands for the mating generations that fell due in the cycle before it.
        double due = model.SexEvery == 1 ? GenerationsPerStep : PulsesBy(step - 1) - PulsesBy(Math.Max(0, step - 2));
        return due == 0 ? 0 : -Precise.ExpM1(due * Precise.Log1P(-r));
    }

    private double PulsesBy(long step) => Math.Floor(step * GenerationsPerStep / model.SexEvery);
}

/// <summary>One stage of growth in serial transfer.</summary>
/// <param name="Length">Its length in generations (f).</param>
/// <param name="End">Generations from the transfer to its end.</param>
/// <param name="Total">The total weight at its end.</param>
internal readonly record struct GrowthStage(double Length, double End, double Total);
