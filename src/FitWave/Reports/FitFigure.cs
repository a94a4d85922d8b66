using FitWave.Experiments;
using FitWave.Models;

namespace FitWave.Reports;

/// <summary>The figure of a fit: each treatment against the model, the region allowed, and any mutation counts.</summary>
internal static class FitFigure
{
    private const int MostPoints = 2000;

    public static Figure Of(FitResult result)
    {
        IReadOnlyList<TreatmentFit> treatments = result.Treatments;
        int stride = (int)Math.Ceiling(treatments.Max(treatment => treatment.Measurements.Count) / (double)MostPoints);
        TreatmentFit[] sequenced = [.. treatments.Where(treatment => treatment.MutationCounts is not null)];
        string caption =
            $"Fitness: the data beside populations simulated at the best fit{(result.Baseline is null ? "" : ", less the fitted baseline")}. " +
            $"The band reaches two standard deviations{(result.Noise > 0 ? ", measurement noise included" : "")}; bars are standard errors. " +
            (stride > 1 ? $"One measurement in {Format.Exact(stride)} is drawn. " : "") +
            (result.Pairs.Count > 0 ? "Region: the pairs of values that the data allow." : "") +
            (sequenced.Length > 0 ? " Mutations: the mean count in a sequenced clone, beside what the best fit expects." : "");

        // One scale for all, so that the treatments can be compared by eye.
        double[] heights = [.. treatments.SelectMany(treatment =>
            treatment.Measurements.Select(m => m.LogFitness).Concat(Edge(treatment, -1)).Concat(Edge(treatment, 1)))];
        double margin = (0.05 * (heights.Max() - heights.Min())) + 1e-9;
        var fitness = new Axis("Gain in log fitness") { Minimum = heights.Min() - margin, Maximum = heights.Max() + margin };
        List<Panel> panels = [.. treatments.Select(treatment => Trajectories(treatment, fitness, stride).Marking(treatment.Model))];
        panels.AddRange(result.Pairs.Take(1).Select(pair => PairFigure.Panel(result, pair)));
        if (sequenced.Length > 0)
            panels.Add(Counts(sequenced));
        return new Figure("fit", caption, panels);
    }

    private static double[] Edge(TreatmentFit treatment, int side) =>
        [.. treatment.Trajectory.Select(point => point.Mean + (2 * side * double.Hypot(point.StandardDeviation, treatment.Noise)))];

    private static Panel Trajectories(TreatmentFit treatment, Axis fitness, int stride)
    {
        double[] generations = [.. treatment.Trajectory.Select(point => point.Generation)];
        FitnessMeasurement[] shown = [.. treatment.Measurements.Where((_, i) => i % stride == 0)];
        return new Panel(Axes.Generation, fitness,
        [
            new Band(generations, Edge(treatment, -1), Edge(treatment, 1)) { Label = "Fitted spread" },
            Plot.Points(shown, m => m.Generation, m => m.LogFitness) with { Label = "Measurements", Colour = Colour.Grey.Faded(0.55), Radius = 1 },
            Plot.Line(treatment.Trajectory, point => point.Generation, point => point.Mean) with { Label = "Fitted mean" },
            Plot.Points(treatment.Observed, point => point.Generation, point => point.Mean, point => point.StandardError ?? 0) with
            {
                Label = "Measured mean",
                Series = 1,
                Radius = 1.7,
            },
        ])
        { Title = treatment.Name == TreatmentData.Only ? null : treatment.Name };
    }

    private static Panel Counts(TreatmentFit[] treatments)
    {
        double[] positions = [.. treatments.Select((_, i) => (double)i)];
        FittedCounts[] counts = [.. treatments.Select(treatment => treatment.MutationCounts!)];
        var names = new Axis("Treatment") { Categories = [.. treatments.Select(treatment => treatment.Name)] };
        Bars Part(string label, Func<FittedCounts, double> size, Func<FittedCounts, double> below) =>
            new(positions, [.. counts.Select(count => below(count) + size(count))], 0.5)
            {
                Label = label,
                Bottoms = [.. counts.Select(below)],
            };
        Bars harmful = Part("Fitted harmful", count => count.Harmful, count => count.Beneficial) with { Series = 2 };
        return new Panel(names, new Axis("Mutations in a clone") { Minimum = 0 },
        [
            Part("Fitted neutral", count => count.Passengers, count => count.Beneficial + count.Harmful) with { Colour = Colour.Grey },
            .. counts.Any(count => count.Harmful > 0) ? [harmful] : Array.Empty<Layer>(),
            Part("Fitted beneficial", count => count.Beneficial, _ => 0),
            new Points(positions, [.. counts.Select(count => count.Mean)])
            {
                Label = "Measured mean",
                Series = 1,
                Errors = [.. counts.Select(count => count.StandardError)],
            },
        ]);
    }
}
