using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Checks that a fit's models can be simulated, and guesses its cost.</summary>
internal static class FitForecast
{
    /// <inheritdoc cref="Units" path="/exception"/>
    public static (WorkForecast Forecast, IReadOnlyList<Notice> Notices) Of(Experiment experiment)
    {
        WorkForecast forecast = new Batch(experiment.Shared).Forecast(Units(experiment));
        return (forecast, experiment.Notices());
    }

    /// <summary>As many populations as the search may simulate, and like them.</summary>
    /// <exception cref="InvalidInputException">The data break one of the <see cref="FitRules"/>, or no engine can run a model.</exception>
    public static IEnumerable<Unit<Trajectory>> Units(Experiment experiment)
    {
        FitRules.Require(experiment);
        var search = new Search(experiment, new Batch(experiment.Shared));
        IEnumerable<Unit<Trajectory>>[] arms = [.. search.Arms.Select(TypicalUnits)];
        return arms.SelectMany(units => units);
    }

    // The data seldom fix Ub, so the search spreads along the ridge where the model adapts as fast as they do.
    // It starts at one mutation a generation, and thins out towards the highest rates.
    private static IEnumerable<Unit<Trajectory>> TypicalUnits(ArmSimulations arm)
    {
        double[] generations = arm.Arm.Grid.Generations;
        double speed = arm.Arm.Summaries.Scale / generations[^1];
        Lattice lattice = arm.Lattice;
        IEnumerable<double[]> Along(Setting setting, double[] point, bool fromHere) => lattice.AxisOf(setting) is not int axis ? [point]
            : Enumerable.Range(0, lattice[axis].Steps + 1).Where(at => !fromHere || at >= point[axis])
                .Select(at => point.Select((own, index) => index == axis ? at : own).ToArray());
        Plan OnRidge(double[] point) => Along(Settings.Selection, point, fromHere: false)
            .Select(at => TrajectoryBank.PlanAt(arm.Plan, lattice.At(at)))
            .MinBy(plan => Math.Abs(Math.Log(new Workload(plan.Model).RoughRate / speed)))!;

        TrajectorySampler[] ridge =
            [.. Along(Settings.BeneficialRate, lattice.Start.ToPoint(), fromHere: true).Select(point => new TrajectorySampler(OnRidge(point), generations))];
        int count = arm.Budget.Limit + arm.Shown;
        return Enumerable.Range(0, count).Select(i => ridge[(int)(ridge.Length * Math.Pow((double)i / count, 2))].Unit(i));
    }
}
