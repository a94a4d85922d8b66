using FitWave.Experiments;
using FitWave.Models;
using static System.FormattableString;

namespace FitWave.Jobs;

/// <summary>Counts a sweep's stored points, and says in sentences what they show and where they cannot be trusted.</summary>
internal sealed class SweepTally(Sweep sweep, PointStore store)
{
    private int completed, failed, outdated, courses, invalid, withoutTheory, warned, approximate, biased;
    private string? firstFailure, firstWarning, whyNoTheory;
    private Notice? ownGenomes;
    private (int Index, PointResult Point)? leastGain, mostGain;

    /// <summary>The counts, summary and notices. The state is left to the caller.</summary>
    public SweepStatus Take()
    {
        for (int index = 0; index < sweep.Count; index++)
        {
            LongWork.Check();
            if (ShownPoint.At(sweep, store, index) is { } point)
                Count(index, point);
        }

        return new SweepStatus
        {
            Sweep = sweep,
            Completed = completed,
            Failed = failed,
            Courses = courses,
            Outdated = outdated,
            Summary = Summary(),
            Notices = [.. Warnings()],
        };
    }

    /// <summary>What the courses gained; null if none has a gain.</summary>
    private string? Summary()
    {
        if (leastGain is not { } least || mostGain is not { } most)
            return null;
        string range = least.Index == most.Index ? $"is {GainAt(least)}" : $"runs from {GainAt(least)} to {GainAt(most)}";
        string which = courses == completed ? "Each point is a course"
            : courses == 1 ? "One point is a course"
            : $"{Of(courses)} are courses";
        return $"The gain in mean log fitness {range}. "
            + $"{which}, so the answer is in the columns gain and gain_se, and no steady theory applies.";
    }

    private IEnumerable<Notice> Warnings()
    {
        if (failed > 0)
            yield return Notice.Warning("failed_points", $"{Of(failed)} failed; the column error gives each reason. At {firstFailure}");
        if (outdated > 0)
            yield return EarlierPoints.Outdated(Of(outdated));
        if (ownGenomes is not null)
            yield return ownGenomes;
        if (approximate > 0)
        {
            yield return Notice.Warning("approximate_points", $"The simulation is approximate at {Of(approximate)}, "
                + $"where {Term("engine")} = packets ran; v_bias is the bias that was taken out of v.");
        }

        if (biased > 0)
            yield return EarlierPoints.BiasedInSweep(Of(biased));
        if (invalid > 0)
        {
            yield return sweep.IsTheoryOfCourse
                ? ShownPoint.OnlySteady
                : Notice.Warning("invalid_theory",
                    $"The theory cannot be trusted at {Of(invalid)}; see the columns theory_valid and theory_warnings.");
        }

        if (withoutTheory > 0)
            yield return Notice.Warning("no_theory", $"{Of(withoutTheory)} have no prediction. {whyNoTheory}".TrimEnd());
        if (warned > 0)
            yield return Notice.Warning("point_warnings",
                $"The simulation has warnings at {Of(warned)}; see the column warnings. At {firstWarning}");
        if (store.Count - completed - failed is > 0 and int others)
        {
            yield return Notice.Warning("other_points", Invariant($"{others} points of an earlier grid are not in this one. ")
                + "They stay stored, and return with a grid that has them.");
        }

        foreach (SweepAxis axis in sweep.Axes.Where(axis => axis.Values.Count < axis.CountAsGiven))
            yield return Notice.Warning("repeated_values", $"Only {Format.Exact(axis.Values.Count)} of the "
                + $"{Format.Exact(axis.CountAsGiven)} values of {Term(axis.Key)} differ; each is used once.");
        foreach (Notice warning in sweep.Plan.Presets.Notices)
            yield return warning;
        if (sweep.Values[Settings.Observe] is IReadOnlyList<Observation> { Count: > 0 })
            yield return Notice.Warning("unused_observe", $"A sweep records no observers, so {Term("observe")} has no effect. "
                + $"For one point's tables, give its settings and point_seed to {Term("'fitwave simulate'")}.");
        if (sweep.HasDiploids)
            yield return DiploidConventions.General;
    }

    private void Count(int index, PointResult point)
    {
        if (point.Failure is not null)
        {
            failed++;
            firstFailure ??= $"{sweep.NameAt(index)}: {point.Failure.Marked}";
            return;
        }

        completed++;
        CountSimulation(index, point);
        if (EarlierPoints.IsOutdated(sweep, store, index))
            outdated++;
        else if (point.IsCourse)
            CountCourse(index, point);
        else
            CountTheory(point);
    }

    private void CountSimulation(int index, PointResult point)
    {
        if (point.Engine == Settings.Engine.Write(Engine.Packets)[0])
        {
            approximate++;
            biased += EarlierPoints.HasBiasedPackets(point.SimulatedBy) ? 1 : 0;
        }

        if (sweep.HasStandingSites && !sweep.SharesGenome)
            ownGenomes ??= sweep.Plan.Presets.NoticesOf(sweep.ModelAt(index)).FirstOrDefault();
        if (point.Notices.Any(notice => notice.IsWarning && notice.Code != ownGenomes?.Code))
        {
            warned++;
            firstWarning ??= $"{sweep.NameAt(index)}: {point.Warnings}";
        }
    }

    private void CountCourse(int index, PointResult point)
    {
        courses++;
        if (point.Gain is not double gain)
            return;
        if (leastGain is null || gain < leastGain.Value.Point.Gain)
            leastGain = (index, point);
        if (mostGain is null || gain > mostGain.Value.Point.Gain)
            mostGain = (index, point);
    }

    private void CountTheory(PointResult point)
    {
        invalid += point.TheoryValid == false ? 1 : 0;
        if (point.TheoryValid is not null)
            return;
        withoutTheory++;
        whyNoTheory ??= point.TheoryWarnings;
    }

    private string Of(int count) => Invariant($"{count} of {sweep.Count} points");

    private string GainAt((int Index, PointResult Point) at) =>
        $"{Format.WithError(at.Point.Gain!.Value, at.Point.GainSe)} (at {sweep.NameAt(at.Index)})";
}
