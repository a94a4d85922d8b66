using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>The tables of a planned experiment.</summary>
internal static class PlanTables
{
    public static readonly string[] Names = [Courses, Power, Contrasts, Interactions];

    private const string Courses = "expected_trajectory", Power = "power", Contrasts = "contrasts", Interactions = "interactions";

    private static readonly string[] Places = ["first", "second", "third", "fourth"];

    public static IReadOnlyList<Table> Of(ExperimentPlan plan)
    {
        List<Table> tables = [CoursesOf(plan), PowerOf(plan), Differences(Contrasts, plan.Contrasts)];
        if (plan.Interactions.Count > 0)
            tables.Add(Differences(Interactions, plan.Interactions));
        return tables;
    }

    /// <summary>The name of each treatment of a contrast, under the key of its place.</summary>
    public static IEnumerable<(string Place, string Name)> Placed(Contrast contrast) => Places.Zip(NamesIn(contrast));

    // The column "model" says "first" or "second" for a pair, whatever their names.
    private static Table CoursesOf(ExperimentPlan plan) => new(
        Courses,
        [Text("model"), new("generation"), new("mean_log_fitness"), new("sd_log_fitness"), Text("treatment")],
        plan.Treatments.SelectMany((treatment, i) => treatment.Trajectory.Select(point => new object?[]
        {
            plan.IsPair ? Places[i] : treatment.Name, point.Generation, point.Mean, point.StandardDeviation, treatment.Name,
        })));

    private static Table PowerOf(ExperimentPlan plan) => new(
        Power,
        [new("replicates", ColumnKind.Whole), new("power"), .. Places[..2].Select(Text)],
        plan.Contrasts.SelectMany(contrast =>
            contrast.PowerCurve.Select(point => (object?[])[point.Replicates, point.Power, .. NamesIn(contrast)])));

    private static Table Differences(string name, IReadOnlyList<Contrast> contrasts) => new(
        name,
        [
            .. Placed(contrasts[0]).Select(one => Text(one.Place)), new("difference"), new("difference_se"),
            new("replicates_needed", ColumnKind.Whole), new("replicates_needed_lower", ColumnKind.Whole),
            new("replicates_needed_upper", ColumnKind.Whole),
        ],
        contrasts.Select(one => (object?[])
            [.. NamesIn(one), one.Difference, one.DifferenceError, one.Replicates, one.FewestReplicates, one.MostReplicates]));

    private static IEnumerable<string> NamesIn(Contrast contrast) => contrast.Treatments.Select(treatment => treatment.Name);

    private static Column Text(string name) => new(name, ColumnKind.Text);
}
