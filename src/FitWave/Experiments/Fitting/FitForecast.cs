using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Checks that a fit's models can be simulated, and guesses its cost.</summary>
internal static class FitForecast
{
    /// <summary>The time between simulations, for one treatment and one unknown. It grows as the cube of the unknowns.</summary>
    private const double SmoothingSeconds = 0.06;

    /// <summary>The best fit is taken to lie this far along the ridge, from one mutation a generation to the highest rate.</summary>
    private const double UsualPlace = 0.4;

    /// <inheritdoc cref="Units" path="/exception"/>
    public static (WorkForecast Forecast, IReadOnlyList<Notice> Notices) Of(Experiment experiment)
    {
        WorkForecast forecast = new Batch(experiment.Shared).Forecast(Units(experiment));
        double smoothing = SmoothingSeconds * experiment.Arms.Count * Math.Pow(experiment.Lattice.Axes.Length, 3);
        return (forecast with { Seconds = forecast.Seconds + smoothing }, experiment.Notices());
    }

    /// <summary>As many populations as the search plans to simulate, and like them.</summary>
    /// <exception cref="InvalidInputException">The data break one of the <see cref="FitRules"/>, or no engine can run a model.</exception>
    public static IEnumerable<Unit<Trajectory>> Units(Experiment experiment)
    {
        FitRules.Require(experiment);
        var search = new Search(experiment, new Batch(experiment.Shared));
        IEnumerable<Unit<Trajectory>>[] arms = [.. search.Arms.Select(TypicalUnits)];
        return arms.SelectMany(units => units);
    }

    // The data seldom fix Ub, so the search spreads along the ridge. It spends on each place about the work that it does on the best.
    private static IEnumerable<Unit<Trajectory>> TypicalUnits(ArmSimulations arm)
    {
        SimulationBudget budget = arm.Budget;
        Node[] ridge = Ridge(arm);
        budget.NoteBest(ridge[(int)(UsualPlace * ridge.Length)]);
        double[] shares = [.. ridge.Select(node => 1 / budget.Expense(node))];
        double work = ridge.Zip(shares, (node, share) => share * budget.CostAt(node)).Sum();
        double populations = Math.Min(budget.Planned, budget.WorkLimit * shares.Sum() / work) + arm.Shown;
        int Before(int place) => (int)Math.Round(populations * shares.Take(place).Sum() / shares.Sum());
        IEnumerable<int> Replicates(int place) => Enumerable.Range(Before(place), Before(place + 1) - Before(place));
        Plan PlanAt(Node node) => TrajectoryBank.PlanAt(arm.Plan, arm.Lattice.At(node.ToPoint()));
        TrajectorySampler[] samplers = [.. ridge.Select(node => new TrajectorySampler(PlanAt(node), arm.Arm.Grid.Generations))];
        return samplers.SelectMany((sampler, place) => Replicates(place).Select(sampler.Unit));
    }

    /// <summary>At each Ub from one mutation a generation upwards, the node at which the model adapts about as fast as the data.</summary>
    private static Node[] Ridge(ArmSimulations arm)
    {
        Lattice lattice = arm.Lattice;
        double gain = arm.Arm.Summaries.Scale;
        double speed = gain / arm.Arm.Grid.Generations[^1];
        IEnumerable<double[]> Along(Setting setting, double[] point, bool fromHere) => lattice.AxisOf(setting) is not int axis ? [point]
            : Enumerable.Range(0, lattice[axis].Steps + 1).Where(at => !fromHere || at >= point[axis])
                .Select(at => point.Select((own, index) => index == axis ? at : own).ToArray());

        // The rate goes as s², and diminishing returns have shrunk s by exp(−g·gain/2) halfway.
        double Miss(double[] point)
        {
            Model model = TrajectoryBank.PlanAt(arm.Plan, lattice.At(point)).Model;
            return Math.Abs(Math.Log(new Workload(model).RoughRate / speed) - (model.DiminishingReturns * gain));
        }

        IEnumerable<double[]> rates = Along(Settings.BeneficialRate, lattice.Start.ToPoint(), fromHere: true);
        return [.. rates.Select(point => lattice.Nearest(Along(Settings.Selection, point, fromHere: false).MinBy(Miss)!))];
    }
}
