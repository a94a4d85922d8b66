using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>The origin and fate of each mutation. Past the limit it takes no new ones but follows those it has, so the table favours no fate.</summary>
internal sealed class MutationObserver(Model model, int replicate) : TableObserver(model, replicate)
{
    private static readonly Comparer<MutationFate> ById = Comparer<MutationFate>.Create((a, b) => a.Mutation.Id.CompareTo(b.Mutation.Id));

    // In order of id. The generation is NaN while the mutation segregates.
    private List<MutationFate> fates = [];
    private double stoppedAt = double.NaN;

    public override bool NeedsMutations => true;

    public override void Start(Population population)
    {
        if (population.Steps == 0)
            Add(population.GetAlleles().Select(allele => allele.Mutation));
    }

    public override void Observe(Population population)
    {
        Add(population.NewMutations);
        long last = fates.Count == 0 ? -1 : fates[^1].Mutation.Id;
        foreach (MutationFate fate in population.NewFates)
        {
            if (fate.Mutation.Id <= last && fates.BinarySearch(fate, ById) is var row and >= 0)
                fates[row] = fate;
        }
    }

    public override void Save(BinaryWriter writer)
    {
        writer.Write(stoppedAt);
        writer.WriteRecords(fates);
    }

    public override void Load(StateReader reader)
    {
        stoppedAt = reader.ReadDouble();
        fates = [.. reader.ReadRecords<MutationFate>()];
    }

    public override IEnumerable<Table> Tables(IReadOnlyList<TableObserver> all) =>
    [
        new("mutations", [ReplicateColumn, .. MutationColumns, new("origin"), new("background"), new("fate", ColumnKind.Text), new("end")],
            from observer in all.Cast<MutationObserver>()
            from fate in observer.fates
            let mutation = fate.Mutation
            let ended = double.IsFinite(fate.Generation)
            select (object?[])
            [
                observer.Replicate, .. Cells(mutation.Id, mutation.Kind, mutation.Effect), mutation.Origin, mutation.Background,
                !ended ? "segregating" : fate.Fixed ? "fixed" : "lost", ended ? fate.Generation : null,
            ]),
    ];

    public override IEnumerable<string> Warnings(IReadOnlyList<TableObserver> all) => all.Cast<MutationObserver>()
        .Select(observer => observer.stoppedAt).Where(double.IsFinite).Order().Take(1)
        .Select(generation => LimitReached("mutations", generation) + " The fates of the mutations in it were followed to the end of the run.");

    private void Add(IEnumerable<Mutation> arisen)
    {
        if (double.IsFinite(stoppedAt))
            return;
        foreach (Mutation mutation in arisen.OrderBy(mutation => mutation.Id))
        {
            if (fates.Count == RowLimit)
            {
                stoppedAt = mutation.Origin;
                return;
            }

            fates.Add(new MutationFate(mutation, false, double.NaN));
        }
    }
}
