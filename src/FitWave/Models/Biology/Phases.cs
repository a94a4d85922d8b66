namespace FitWave.Models;

/// <summary>The conditions that are in force at each generation.</summary>
internal sealed class Phases
{
    private readonly double[] starts;
    private readonly Conditions[] conditions;

    public Phases(Conditions constant)
    {
        starts = [];
        conditions = [constant];
    }

    public Phases(Model model)
    {
        Period = model.ChangesRepeat;
        double length = model.Conditions.StepLength;
        double origin = Period is null ? Timetable.WholeSteps((model.BurnIn ?? 0) / length) * length : 0;
        starts = [.. model.Changes.Select(phase => origin + phase.At)];
        conditions = [model.Conditions, .. model.Changes.Select(phase => phase.Model.Conditions)];
    }

    /// <summary>The generations after which they recur; null if they do not.</summary>
    public long? Period { get; }

    /// <summary>The conditions of each phase, in order.</summary>
    public IReadOnlyList<Conditions> All => conditions;

    public bool Vary => starts.Length > 0;

    /// <summary>Whether the conditions change and do not recur, so that the population has a history and no steady state.</summary>
    public bool HappenOnce => Vary && Period is null;

    /// <summary>The conditions of a step that starts at this generation. Before the start they are the first.</summary>
    public Conditions At(double generation) => Vary && generation >= 0 ? conditions[IndexAt(generation)] : conditions[0];

    /// <summary>The generation at which the phase that holds at this one ends; infinite if it never does.</summary>
    public double EndOfPhaseAt(double generation)
    {
        int index = IndexAt(generation);
        double periodStart = generation - WithinPeriod(generation);
        return periodStart + (index < starts.Length ? starts[index] : Period ?? double.PositiveInfinity);
    }

    /// <summary>The phases of the first so many generations, or of one period at most, each with its share of the time.</summary>
    public IEnumerable<(Conditions Conditions, double Share)> Shares(double generations)
    {
        double span = Math.Clamp(generations, 1, Period ?? double.MaxValue);
        double[] bounds = [0, .. starts.Select(start => Math.Min(start, span)), span];
        return conditions.Select((one, i) => (Conditions: one, Share: (bounds[i + 1] - bounds[i]) / span)).Where(phase => phase.Share > 0);
    }

    /// <summary>The mean of a quantity over a period. Without one, it is the highest of any phase.</summary>
    public double Typical(Func<Conditions, double> quantity) =>
        Period is long period ? Shares(period).Sum(phase => phase.Share * quantity(phase.Conditions)) : conditions.Max(quantity);

    /// <summary>Conditions that ask for as much room and work as any phase. They need not be those of any one.</summary>
    public Conditions Highest()
    {
        Conditions[] sexual = [.. conditions.Where(one => one.HasSex).DefaultIfEmpty(conditions[0])];
        return new Conditions(
            conditions.Max(one => one.Size),
            conditions.Min(one => one.Dilution),
            sexual.Max(one => one.OutcrossingRate),
            sexual.Min(one => one.CostOfSex),
            sexual.Min(one => one.SexEvery),
            new MutationRates(
                conditions.Max(one => one.Rates.Beneficial),
                conditions.Max(one => one.Rates.Deleterious),
                conditions.Max(one => one.Rates.Neutral)),
            conditions[0].Ploidy,
            sexual.Max(one => one.SelfingRate),
            conditions.Max(one => one.TargetRate),
            conditions[0].Environment,
            conditions.Max(one => one.TableFactor));
    }

    /// <summary>The place in <see cref="All"/> of the phase that holds at a generation from 0.</summary>
    public int IndexAt(double generation)
    {
        int found = Array.BinarySearch(starts, WithinPeriod(generation));
        return found >= 0 ? found + 1 : ~found;
    }

    private double WithinPeriod(double generation) => Period is long period ? generation % period : generation;
}
