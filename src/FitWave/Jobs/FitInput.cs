using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Jobs;

/// <summary>One treatment of a fit, as its job file keeps it.</summary>
/// <param name="Entry">What the model file says of it.</param>
/// <param name="Data">Its fitness measurements.</param>
/// <param name="Counts">Its sequenced clones.</param>
internal sealed record StoredTreatment(TreatmentEntry Entry, StoredTable Data, IReadOnlyList<MutationCount> Counts);

/// <summary>All that a fit has read, so that a resumed one needs no other file. The names of the properties are stored.</summary>
/// <param name="File">The name of the fitness table.</param>
/// <param name="Reading">How it was read, with the scale that it was found to have.</param>
/// <param name="Counting">How the mutation counts were read, if there are any.</param>
/// <param name="Fitting">How to fit.</param>
/// <param name="Treatments">One or more.</param>
/// <param name="Notes">How the tables were read, in words.</param>
/// <param name="Warnings">What looked wrong in them.</param>
internal sealed record FitInput(
    string File, FitnessTableOptions Reading, MutationCountOptions? Counting, FitOptions Fitting,
    IReadOnlyList<StoredTreatment> Treatments, IReadOnlyList<Notice> Notes, IReadOnlyList<Notice> Warnings)
{
    // A sentence that was stored without a code is read as a warning.
    internal IReadOnlyList<Notice> Notices => [.. Notes.Select(note => note with { IsWarning = false }), .. Warnings];

    /// <exception cref="InvalidInputException">A table cannot be used, or a value falls in two treatments.</exception>
    public static FitInput Read(
        string path, IReadOnlyList<TreatmentEntry> entries, FitnessTableOptions reading, MutationCountOptions? counting, FitOptions fitting)
    {
        TableSource source = TableSource.Parse(path) with { Options = reading, IsForFit = true };
        bool startIsFree = fitting.SubtractStart || fitting.FitBaseline == true;
        FitnessTable ReadTable(TreatmentEntry entry) => FitnessTable.Read(source with { AlsoWhere = entry.Where }, startIsFree);
        FitnessTable[] tables = [.. entries.Select(entry => TreatmentData.Within(entry.Name, () => ReadTable(entry)))];
        if (tables.DistinctBy(table => table.Scale).Skip(1).Any())
            throw new InvalidInputException(
                $"{path}: the treatments' values do not all show the same scale. Give {Term("--fitness-scale")}.");
        List<Notice> notices =
            [.. NoticeLists.OfSeveral([.. entries.Zip(tables, (entry, table) => (TreatmentData.Subject(entry.Name), table.Notices))])];
        IReadOnlyList<FitnessMeasurement>[] own = WithoutSharedRows(source.Path, entries, tables, keepStarts: fitting.SubtractStart);

        TableSource? counted = counting is null ? null : TableSource.Parse(counting.Path) with { Options = counting, IsForFit = true };
        MutationCountTable? clones = counted is null ? null
            : new(counted, lastGeneration: tables.Max(table => table.Generations[^1]), populations: source.Last("population"));
        StoredTreatment[] treatments = [.. entries.Zip(own, (entry, data) => new StoredTreatment(
            entry, StoredTable.Of(data), TreatmentData.Within(entry.Name, () => clones?.Take(entry, data, entries.Count == 1) ?? [])))];
        notices.AddRange(clones?.Report().Select(notice => notice.About("Mutation counts")) ?? []);
        if (clones is not null)
            notices.AddRange(treatments.Select(treatment => TreatmentData.About(treatment.Entry.Name, Tally(treatment.Counts))));

        // An ancestor whose value is given is not in doubt.
        if (fitting.FitBaseline is null && source.Last(Statement.Ancestor) is string ancestor && ancestor.Any(char.IsAsciiDigit))
            fitting = fitting with { FitBaseline = false };
        return new FitInput(
            source.Name,
            reading with { Scale = tables[0].Scale },
            counting is null ? null : counting with { Path = counted!.Name },
            fitting,
            treatments,
            notices.FindAll(notice => !notice.IsWarning),
            notices.FindAll(notice => notice.IsWarning));
    }

    public Experiment ToExperiment(SettingValues settings, JobPlan? plan = null) => new(
        [
            .. Treatments.Select(treatment => new TreatmentData(treatment.Entry.Name, treatment.Data.ToMeasurements())
            {
                Settings = treatment.Entry.Values,
                MutationCounts = treatment.Counts,
            }),
        ],
        settings,
        Fitting, plan);

    private static Notice Tally(IReadOnlyList<MutationCount> clones) => Notice.Note("clones_read", clones.Count == 0
        ? "No clones were found."
        : $"Read {UserText.Count(clones.Count, "clone")}, with a mean of {Format.Number(clones.Average(clone => clone.Mutations), 4)} "
            + $"mutations at generation {Format.Number(clones.Average(clone => clone.Generation), 6)}.");

    /// <summary>Treatments may share the ancestor's assays, which then count once, but nothing later.</summary>
    private static IReadOnlyList<FitnessMeasurement>[] WithoutSharedRows(
        string path, IReadOnlyList<TreatmentEntry> entries, FitnessTable[] tables, bool keepStarts)
    {
        if (tables.Length == 1)
            return [tables[0].Measurements];
        var owners = new Dictionary<(int Line, double Generation, string Population), string>();
        bool IsOwn(string treatment, FitnessMeasurement measurement, int line)
        {
            var key = (line, measurement.Generation, measurement.Population);
            if (owners.TryAdd(key, treatment) || owners[key] == treatment)
                return true;
            return measurement.Generation == 0 ? keepStarts : throw new InvalidInputException(
                $"{path}, line {UserText.Digits(line)}: this value falls in both {owners[key]} and {treatment}. " +
                "Give each treatment conditions that only its own rows meet, such as where = [\"regime=sexual\"].");
        }

        return [.. entries.Zip(tables, (entry, table) => table.Measurements.Where((m, i) => IsOwn(entry.Name, m, table.Lines[i])).ToArray())];
    }
}
