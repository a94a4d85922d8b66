using System.Text;
using FitWave.Models;

namespace FitWave.IO;

/// <summary>A TOML file of settings. It need not be complete, since flags can supply the rest.</summary>
public sealed class ModelFile
{
    /// <summary>The newest <c>format_version</c> that can be read, and the one assumed when a file gives none.</summary>
    internal const int FormatVersion = 1;

    internal const string VersionKey = "format_version";

    internal const string TreatmentsTable = "treatments";

    private const string SweepTable = "sweep";

    private ModelFile(TomlDocument document, string folder, Action<long> confine)
    {
        // First, since a newer file may well have keys that this version does not know.
        if (document.Entries.Find(entry => entry is { Table: null, Key: VersionKey }) is { } version)
            CheckVersion(version);
        if (document.Tables.Find(table => table.Name != SweepTable && !IsOfTreatments(table.Name)) is { Name: not null } other)
        {
            string suggestion = Spelling.Suggestion(other.Name.Split('.')[0], [SweepTable, TreatmentsTable]);
            throw new InvalidInputException(
                $"{other.Location}: there is no table [{other.Name}].{suggestion} " +
                "Settings sit at the top level; the only tables are [[changes]], [sweep] and [treatments.NAME].");
        }

        if (document.Entries.Find(entry => entry.Table is null && Settings.Find(entry.Key) == Settings.MaxMemory) is { } limit)
            confine((long)At(limit, () => Add(SettingValues.Empty, limit, folder))[Settings.MaxMemory]!);
        Folder = folder;
        Values = document.Entries.Where(entry => entry.Table is null && entry.Key != VersionKey)
            .Aggregate(SettingValues.Empty, (values, entry) => At(entry, () => Add(values, entry, folder)));
        Sweep = [.. document.Entries.Where(entry => entry.Table == SweepTable)];
        Treatments = ReadTreatments(document, folder);
    }

    /// <summary>The folder to which paths in the file are relative.</summary>
    internal string Folder { get; }

    /// <summary>The settings at the top level. Pass them to <see cref="Model(SettingValues)"/>.</summary>
    public SettingValues Values { get; }

    /// <summary>The keys of the <c>[sweep]</c> table, in order; empty if there is none.</summary>
    internal IReadOnlyList<TomlEntry> Sweep { get; }

    /// <summary>The tables <c>[treatments.NAME]</c>, in order; empty if there are none.</summary>
    public IReadOnlyList<TreatmentEntry> Treatments { get; }

    /// <summary>Reads a model file, and the genetic map that it names.</summary>
    /// <exception cref="InvalidInputException">The file is missing or faulty. The message has the file and the line.</exception>
    public static ModelFile Read(string path) => Read(path, confine: _ => { });

    /// <summary>Reads a model file, and tells of its <c>max_memory</c> before any map is read.</summary>
    internal static ModelFile Read(string path, Action<long> confine)
    {
        var file = new InputFile(path, InputLimits.ModelFileBytes);

        // TOML is UTF-8, but format 1 also allows Windows-1252, in which the path of a map may have accents.
        bool isUtf8 = !file.Lines().Any(line => line.Contains('\uFFFD', StringComparison.Ordinal));
        IEnumerable<string> lines = file.Lines(isUtf8 ? null : CodePagesEncodingProvider.Instance.GetEncoding(1252));
        return new ModelFile(new TomlDocument(lines, path), Path.GetDirectoryName(path) ?? "", confine);
    }

    /// <summary>The treatments in a list of names with commas between them. A name may hold commas itself.</summary>
    /// <exception cref="InvalidInputException">The file has no such treatment.</exception>
    internal IEnumerable<TreatmentEntry> TreatmentsNamed(string list)
    {
        TreatmentEntry? Find(string[] parts) =>
            Treatments.FirstOrDefault(entry => entry.Name == string.Join(',', parts) || entry.Name == string.Join(',', parts).Trim());
        for (string[] rest = list.Split(','); rest.Length > 0;)
        {
            int taken = Enumerable.Range(1, rest.Length).LastOrDefault(count => Find(rest[..count]) is not null);
            if (taken == 0)
            {
                throw new InvalidInputException($"There is no treatment {UserText.Quote(rest[0].Trim())}. " + (Treatments.Count == 0
                    ? "The model file has no table [treatments.NAME]."
                    : $"The model file's treatments are {string.Join(", ", Treatments.Select(entry => entry.Name))}."));
            }

            yield return Find(rest[..taken])!;
            rest = rest[taken..];
        }
    }

    private static bool IsOfTreatments(string? table) => table?.Split('.')[0] == TreatmentsTable;

    private static List<TreatmentEntry> ReadTreatments(TomlDocument document, string folder)
    {
        const string Prefix = TreatmentsTable + ".";
        var treatments = new OrderedDictionary<string, TreatmentEntry>();
        foreach ((string table, _) in document.Tables.Where(table => table.Name.StartsWith(Prefix, StringComparison.Ordinal)))
            treatments.TryAdd(table[Prefix.Length..], new TreatmentEntry(table[Prefix.Length..], SettingValues.Empty));

        foreach (TomlEntry entry in document.Entries.Where(entry => IsOfTreatments(entry.Table)))
        {
            // TOML lets the name stand in the table's header or in a dotted key.
            string path = $"{entry.Table}.{entry.Key}"[Prefix.Length..];
            int dot = path.LastIndexOf('.');
            if (dot <= 0)
                throw new InvalidInputException($"{entry.Location}: {entry.Key} belongs to no treatment. Put it under [treatments.NAME].");
            string name = path[..dot];
            TreatmentEntry before = treatments.GetValueOrDefault(name) ?? new TreatmentEntry(name, SettingValues.Empty);
            treatments[name] = At(entry, () => Add(before, entry with { Key = path[(dot + 1)..] }, folder));
        }

        return [.. treatments.Values];
    }

    private static TreatmentEntry Add(TreatmentEntry treatment, TomlEntry entry, string folder)
    {
        string[] texts = [.. entry.Values.SelectMany(item => item)];
        switch (entry.Key)
        {
            case TreatmentEntry.WhereKey:
                return treatment with { Where = texts };
            case TreatmentEntry.CountsWhereKey:
                return treatment with { CountsWhere = texts };
        }

        Setting? setting = Settings.Find(entry.Key);
        IEnumerable<string> keys = Settings.All.Select(known => known.Key)
            .Concat([TreatmentEntry.WhereKey, TreatmentEntry.CountsWhereKey]);
        if (setting is null && Spelling.Suggestion(entry.Key, keys) is { Length: > 0 } suggestion)
            throw new InvalidInputException($"{UserText.Quote(entry.Key)} is not a key of a treatment.{suggestion}");
        if (setting == Settings.Seed || setting == Settings.GenomeSeed || setting?.Scope == SettingScope.Resources)
            throw new InvalidInputException($"{entry.Key} cannot differ between treatments. Move it above the first table of the file.");
        return treatment with { Values = Add(treatment.Values, entry, folder) };
    }

    private static SettingValues Add(SettingValues values, TomlEntry entry, string folder)
    {
        Setting setting = SettingText.Find(entry.Key);
        if (setting == Settings.Changes && entry.Rows.Count > 0)
            return values.With(Settings.Changes, [.. entry.Rows.Select(row => Change.Read(row.Entries.Select(PairOf), row.Location))]);
        if (entry.Rows.Count > 0)
            throw new InvalidInputException($"{setting.Key} takes no tables.");
        if (entry.IsArray && !setting.IsList)
            throw new InvalidInputException($"{setting.Key} takes one value, not a list. To try several, "
                + $"put it in a [sweep] table and run {Term("'fitwave sweep'")}.");
        if (entry.Values.Any(item => item.Count != 1))
            throw new InvalidInputException($"{setting.Key} takes a plain list, not a list of lists.");
        return values.WithValue(setting, SettingText.Parse(setting, [.. entry.Values.Select(item => item[0])], folder));
    }

    private static (string Key, string Text, string? Location) PairOf(TomlEntry entry) =>
        (entry.Key, entry.IsArray ? "a list" : entry.Values[0][0], entry.Location);

    private static void CheckVersion(TomlEntry entry)
    {
        long? version = entry is { IsArray: false, Values: [[var text]] } ? ValueSyntax.ReadWhole(text) : null;
        if (version is not >= 1)
            throw new InvalidInputException($"{entry.Location}: {VersionKey} must be a whole number from 1.");
        if (version > FormatVersion)
            throw new InvalidInputException($"{entry.Location}: {VersionKey} is {UserText.Digits(version.Value)}, "
                + $"but this FitWave reads up to {FormatVersion}. Install a newer FitWave.");
    }

    // The errors of changes have the line within their own table.
    private static T At<T>(TomlEntry entry, Func<T> read) =>
        entry.Rows.Count > 0 && entry.Key.EndsWith(Settings.Changes.Key, StringComparison.Ordinal)
            ? read()
            : InvalidInputException.Within(entry.Location, read);
}
