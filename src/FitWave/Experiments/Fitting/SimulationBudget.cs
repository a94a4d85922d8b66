using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>
/// What one treatment of a fit may spend. It counts populations, and also their work by the fixed rules of <see cref="Workload"/>,
/// since one population can cost a thousand times another.
/// </summary>
internal sealed class SimulationBudget
{
    /// <summary>The default is larger where populations are cheap, and by half for each unknown beyond a few.</summary>
    private const int UsualPlan = 1000, CheapPlan = 4000, FewUnknowns = 3;

    /// <summary>While the answer is in doubt, the default may be exceeded by this factor, if the work allows.</summary>
    private const int Overdraft = 2;

    /// <summary>The share of the plan that is kept for such doubt.</summary>
    private const double Reserve = 0.3;

    /// <summary>By default the work takes at most a few minutes, unless that would buy fewer than so many populations.</summary>
    private const double UsualWork = 6e11, FewestPopulations = 300;

    /// <summary>A population that takes less than this is as good as free.</summary>
    private const double SmallCost = 1e8;

    /// <summary>On average, populations may cost so many times one at the best fit.</summary>
    private const double Allowance = 1.5;

    private readonly Func<Node, Plan> planAt;
    private readonly double length;
    private readonly bool isStated;
    private readonly Dictionary<Node, double> costs = [];
    private readonly List<double> costsAtBest = [];

    /// <param name="stated">The most populations, if the user has said so.</param>
    /// <param name="arm">The treatment.</param>
    /// <param name="unknowns">The number on which it depends.</param>
    /// <param name="planAt">Its plan at a node.</param>
    public SimulationBudget(int? stated, Arm arm, int unknowns, Func<Node, Plan> planAt)
    {
        (this.planAt, length, isStated) = (planAt, arm.Grid.Generations[^1], stated is not null);
        bool isCheap = arm.Model is { Highest: { HasSex: false, Rates.Deleterious: 0 }, Ploidy: 1 };
        Planned = stated ?? ((isCheap ? CheapPlan : UsualPlan) * (2 + Math.Max(0, unknowns - FewUnknowns)) / 2);
    }

    /// <summary>The populations that most searches keep within.</summary>
    public int Planned { get; }

    /// <summary>The most populations.</summary>
    public int Limit => isStated ? Planned : Overdraft * Planned;

    /// <summary>The populations simulated so far.</summary>
    public int Total { get; private set; }

    /// <summary>The operations that they took.</summary>
    public double Work { get; private set; }

    public int Left => Limit - Total;

    /// <summary>The median cost of a population at the best fits so far, which may stray at first.</summary>
    public double UsualCost => Math.Max(SmallCost, costsAtBest.Order().ElementAtOrDefault(costsAtBest.Count / 2));

    public double WorkLimit =>
        Math.Min(Planned * Allowance * UsualCost, isStated ? double.MaxValue : Math.Max(UsualWork, FewestPopulations * UsualCost));

    /// <summary>What may still be spent.</summary>
    /// <param name="inDoubt">Whether the best fit or an end of the region is still unknown, and not only imprecise.</param>
    public (int Populations, double Work) Spare(bool inDoubt) =>
        inDoubt ? (Left, WorkLimit - Work) : ((int)((1 - Reserve) * Planned) - Total, ((1 - Reserve) * WorkLimit) - Work);

    /// <summary>The operations that one population takes at a node.</summary>
    public double CostAt(Node node)
    {
        if (!costs.TryGetValue(node, out double cost) && planAt(node) is var plan)
            costs[node] = cost = length * plan.Workload(length).Operations(plan.Engine);
        return cost;
    }

    /// <summary>How many times the usual cost a population at a node takes, or 1 if it takes less.</summary>
    public double Expense(Node node) => Math.Max(1, CostAt(node) / UsualCost);

    public void NoteBest(Node node) => costsAtBest.Add(CostAt(node));

    public void Spend(Node node, int populations)
    {
        Total += populations;
        Work += populations * CostAt(node);
    }

    /// <summary>The most populations that are left for one node.</summary>
    public int Affordable(Node node) => (int)Math.Clamp((WorkLimit - Work) / CostAt(node), 0, Left);
}
