using FitWave.Models;
using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>
/// The populations simulated so far, by parameter values. Each depends only on the seed, those values and its number,
/// so fits of several data sets with one design and seed can share a bank and get what they would get alone.
/// </summary>
/// <param name="plan">Its model is seeded, and its unknowns are replaced.</param>
/// <param name="generations">When fitness is measured; rising, from 0.</param>
/// <param name="countGenerations">When mutations are counted; rising.</param>
internal sealed class TrajectoryBank(Plan plan, double[] generations, double[] countGenerations)
{
    private readonly Dictionary<(string At, Counted Counted), List<double[]>> stored = [];

    /// <summary>A model with other values. If two of those cannot hold together, one is lowered until they can.</summary>
    public static Model Apply(Model model, SettingValues at)
    {
        SettingValues values = model.Values.OverriddenBy(at);
        void Limit(Setting<double> setting, double most) =>
            values = at[setting] is double value && value > most ? values.With(setting, most) : values;
        Limit(Settings.SelfingRate, 1 - ((double?)at[Settings.OutcrossingRate] ?? 0));
        Limit(Settings.MutationFactor, MultipliedRates.HighestFactor(at));
        return new Model(values);
    }

    /// <summary>A treatment's plan at other values. It keeps its engine, unless those are beyond that engine.</summary>
    public static Plan PlanAt(Plan plan, SettingValues at)
    {
        Model model = InvalidInputException.Within(
            $"The fit tried {Describe(at)}, which a narrower {Term("--range")} would avoid", () => Apply(plan.Model, at));
        return plan with { Model = model, Engine = EngineChoice.Choose(model, Presets.None with { Engine = plan.Engine }) };
    }

    /// <summary>The first so many trajectories at each of some points, simulating those that are missing.</summary>
    public List<double[]>[] Get(IReadOnlyList<(SettingValues At, int Count)> requests, Batch batch, Counted counted = Counted.Selected)
    {
        var units = new List<Unit<Trajectory>>();
        var owners = new List<List<double[]>>();

        // Two nodes may round to the same whole numbers.
        var distinct = requests.GroupBy(request => Stored(request.At, counted)).Select(same => same.MaxBy(request => request.Count));
        foreach ((SettingValues at, int count) in distinct)
        {
            List<double[]> known = Stored(at, counted);
            Plan there = PlanAt(plan, at);
            Setting[] usual = [Settings.BeneficialRate, Settings.Selection, Settings.DiminishingReturns];
            SettingValues written = MultipliedRates.WrittenOut(there.Model.Values);
            long KeyOf(Setting setting) => Key((at[setting] is null ? written : there.Model.Values).InForce(setting)!);
            there = TrajectorySampler.Reseed(there, [.. usual.Union(at.Given).Select(KeyOf)]);
            var sampler = new TrajectorySampler(there, generations, countGenerations) { Counted = counted };
            for (int replicate = known.Count; replicate < count; replicate++)
            {
                units.Add(sampler.Unit(replicate));
                owners.Add(known);
            }
        }

        try
        {
            foreach ((int i, Trajectory trajectory) in batch.Run(units).Index())
                owners[i].Add(trajectory.Gains);
        }
        catch (MemoryLimitException error)
        {
            SettingValues costliest = requests.MaxBy(request => new Workload(Apply(plan.Model, request.At)).NewGenotypes).At;
            throw new MemoryLimitException(
                $"{error.Message} The fit was trying {Describe(costliest)}; a lower {Term("--range")} may help.");
        }

        return [.. requests.Select(request => Stored(request.At, counted).GetRange(0, request.Count))];
    }

    // Rounded, so that the last digit of an exponential, which differs between systems, does not pick the stream.
    private static long Key(object value) => BitConverter.SingleToInt32Bits(value is long whole ? whole : (float)(double)value);

    private static string Describe(SettingValues at) => string.Join(
        ", ", at.Given.Select(setting => $"{setting.Key} = {Format.Number(at[setting] is long whole ? whole : (double)at[setting]!)}"));

    private List<double[]> Stored(SettingValues at, Counted counted)
    {
        (string, Counted) key = (CanonicalSettings.Text(at, _ => true), counted);
        return stored.GetValueOrDefault(key) ?? (stored[key] = []);
    }
}
