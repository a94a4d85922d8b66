using FitWave.Experiments;
using FitWave.Models;

namespace FitWave.Reports;

/// <summary>The figure and the page of a comparison of treatments.</summary>
internal static class PlanReport
{
    // With more treatments than this, bands would hide each other and the lines.
    private const int MostBands = 4;

    // The colours come round again after so many series.
    private const int Colours = 7;

    private static readonly Axis Gain = new("Gain in log fitness");
    private static readonly LineStyle[] Styles = [LineStyle.Solid, LineStyle.Dashed, LineStyle.Dotted];

    public static Report Of(ExperimentPlan plan, IReadOnlyList<string> command)
    {
        Dictionary<string, string>[] models = [.. plan.Treatments.Select(treatment => PlanText.Listed(treatment.Model))];
        string Values(string key)
        {
            string[] values = [.. models.Select(model => model.GetValueOrDefault(key, "none"))];
            return values.Distinct().Count() == 1
                ? values[0]
                : string.Join("; ", plan.Treatments.Zip(values, (treatment, value) => $"{treatment.Name}: {value}"));
        }

        string title = $"{(plan.IsPair ? "Two" : Format.Exact(plan.Treatments.Count))} treatments compared";
        return new Report(title, command, [new Section("Expected outcome") { Figures = [Figure(plan)] }])
        {
            Settings = [.. models.SelectMany(model => model.Keys).Distinct().Select(key => (key, Values(key)))],
        };
    }

    public static Figure Figure(ExperimentPlan plan)
    {
        string bands = plan.Treatments.Count <= MostBands ? "; bands reach one standard deviation between populations" : "";
        string caption = $"A: mean fitness in each treatment{bands}. B: the power of the experiment at its last generation";
        List<Panel> panels = [Courses(plan), Power(plan)];
        if (plan.Crossing is not { } crossing)
            return new Figure("compare", caption + (plan.IsPair ? "." : ", for each contrast."), panels);
        caption += ", for each contrast and interaction. C: the final gains, with bars of one standard deviation between populations. "
            + "Without an interaction, the lines would be parallel.";
        return new Figure("compare", caption, [.. panels, Interaction(plan, crossing)]);
    }

    private static Panel Courses(ExperimentPlan plan)
    {
        string[] names = PlanText.Names(plan);
        IReadOnlyList<Treatment> treatments = plan.Treatments;
        double[] generations = [.. plan.First.Trajectory.Select(point => point.Generation)];
        double[] Curve(int i, int deviations) =>
            [.. treatments[i].Trajectory.Select(point => point.Mean + (deviations * point.StandardDeviation))];
        LineStyle StyleOf(int i) => Styles[i % Styles.Length];
        var panel = new Panel(Axes.Generation, Gain,
        [
            .. treatments.Where(_ => treatments.Count <= MostBands)
                .Select((_, i) => new Band(generations, Curve(i, -1), Curve(i, 1)) { Series = i }),
            .. treatments.Select((_, i) => new Line(generations, Curve(i, 0)) { Series = i, Label = names[i], Style = StyleOf(i) }),
        ]);

        Model first = plan.First.Model;
        if (treatments.All(one => one.Model.ChangesRepeat == first.ChangesRepeat && Times(one.Model).SequenceEqual(Times(first))))
            return panel.Marking(first);
        string Subject(Treatment treatment) => plan.HasNames ? $", {treatment.Name}" : $", {treatment.Name} model";
        return treatments.Index().Aggregate(panel, (marked, one) =>
            marked.Marking(one.Item.Model, subject: Subject(one.Item), colour: Colour.OfSeries(one.Index)));
    }

    private static Panel Power(ExperimentPlan plan)
    {
        static Line Curve(Contrast contrast) => Plot.Line(contrast.PowerCurve, point => point.Replicates, point => point.Power);
        static Points Needed(IEnumerable<Contrast> contrasts) => Plot.Points(
            [.. contrasts.SelectMany(contrast => contrast.PowerCurve.Where(point => point.Replicates == contrast.Replicates))],
            point => point.Replicates,
            point => point.Power);

        // The curve of a difference that may be nothing runs to huge numbers, and would squeeze the others.
        Contrast[] known = [.. plan.Contrasts.Where(contrast => contrast.Replicates is not null)];
        Contrast[] interactions = [.. plan.Interactions.Where(contrast => contrast.Replicates is not null)];
        Contrast[] pairs = known.Length + interactions.Length > 0 ? known : [.. plan.Contrasts];
        bool isNamed = !plan.IsPair && pairs.Length < Colours;
        Line OfPair(Contrast pair, int i) => plan.IsPair ? Curve(pair) with { Colour = Colour.Black }
            : isNamed ? Curve(pair) with { Series = i, Label = $"{pair.Treatments[1].Name} against {pair.Treatments[0].Name}" }
            : Curve(pair) with { Colour = Colour.Grey, Style = LineStyle.Thin, Label = "Contrasts" };

        List<Layer> layers = [new Guide(plan.Options.Power) { Label = "Power wanted", Colour = Colour.Grey }, .. pairs.Select(OfPair)];
        string label = plan.Interactions.Count == 1 ? "Interaction" : "Interactions";
        layers.AddRange(interactions.Select(one => Curve(one) with { Colour = Colour.Black, Style = LineStyle.Dashed, Label = label }));
        if (known.Length + interactions.Length > 0)
        {
            string needed = plan.IsPair ? $"{Format.Exact(plan.Replicates!.Value)} populations" : "Populations needed";
            layers.Add(Needed([.. known, .. interactions]) with { Label = needed, Colour = Colour.Black });
        }

        var chance = new Axis("Chance of detecting the difference") { Minimum = 0, Maximum = 1.02 };
        return new Panel(new Axis("Populations in each treatment") { Log = true }, chance, layers);
    }

    private static Panel Interaction(ExperimentPlan plan, Crossing crossing)
    {
        (Factor effect, Factor background) = crossing;
        Treatment AtLevel(Factor factor, int level) => plan.Treatments[Array.IndexOf(factor.Levels, level)];
        Points On(int level) => Plot.Points(
            [.. plan.Treatments.Index().Where(one => background.Levels[one.Index] == level).OrderBy(one => effect.Levels[one.Index])],
            one => effect.Levels[one.Index],
            one => one.Item.Gain,
            one => one.Item.Trajectory[^1].StandardDeviation) with
        {
            Joined = true,
            Series = level,
            Colour = Colour.OnRamp(0.8 * level / (background.Count - 1)),
            Label = PlanText.Level(background, AtLevel(background, level)),
        };
        var across = new Axis(PlanText.Keys(effect))
        {
            Categories = [.. Enumerable.Range(0, effect.Count).Select(level => PlanText.Values(effect, AtLevel(effect, level)))],
            NeedsEveryName = true,
        };
        return new Panel(across, Gain, [.. Enumerable.Range(0, background.Count).Select(On)]);
    }

    private static IEnumerable<long> Times(Model model) => model.Changes.Select(phase => phase.At);
}
