using FitWave.Numerics;

namespace FitWave.Theory;

/// <summary>The distribution of effects among the mutations that fix.</summary>
internal static class EffectSpectrum
{
    private const int PointsPerNode = 4;

    public static IReadOnlyList<EffectPoint> For(Scenario scenario, SteadyState state)
    {
        if (scenario.Shape is null || state.Probability is not double mean)
            return [];
        var effects = state.Effects ?? new EffectAverage(scenario.Shape);
        var nodes = state.Effects?.Nodes.Select(node => (node.Wave.Selection, node.LogProbability)).ToArray() ?? LoneNodes(scenario, effects);

        // ln P is smooth in ln s, so the few solved effects give all those between them.
        double[] logProbabilities = [.. nodes.Select(node => node.LogProbability)];
        double first = Math.Log(nodes[0].Selection / scenario.Selection), step = Math.Log(nodes[^1].Selection / nodes[0].Selection) / (nodes.Length - 1);
        return [.. Enumerable.Range(0, (nodes.Length - 1) * PointsPerNode + 1).Select(i =>
        {
            double index = (double)i / PointsPerNode, logRatio = first + index * step, s = scenario.Selection * Math.Exp(logRatio);
            double probability = scenario.Factor * Math.Exp(Stencils.Interpolate(logProbabilities, index));
            double density = Math.Exp(effects.LogDensity(logRatio)) / s;
            return new EffectPoint(s, probability, density, density * probability / mean);
        })];
    }

    private static (double Selection, double LogProbability)[] LoneNodes(Scenario scenario, EffectAverage effects) =>
        [.. Enumerable.Range(-16, 24)
            .Select(node => scenario.Selection * effects.TypicalEffect * Math.Exp(node * effects.BaseStep / 2))
            .Select(s => (s, Math.Log((scenario.Wave with { Selection = s }).LoneProbability)))];
}
