using FitWave.IO;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;
using static FitWave.IO.UserText;

namespace FitWave.Jobs;

/// <summary>The command <c>inspect</c>: what was read from a table, in words, as a tidy table and as a figure.</summary>
internal static class InspectJob
{
    private const int RowsShown = 50, LabelsShown = 24;

    public static JobResult Run(string path, TableOptions options, OutputTarget? target)
    {
        DataFile data = DataFile.Read(path, options);
        Contents contents = data.Fitness is { } fitness ? Of(fitness) : data.Map is { } map ? Of(map)
            : data.Sites is { } sites ? Of(sites) : Of(data.Counts!);
        using OutputFolder? folder = target is null ? null
            : OutputFolder.Create(
                target with { Inputs = [data.Source.Path] }, ExperimentFiles.Names(InspectFigure.Name, contents.Table.Name));
        var origin = new { Settings = (object)options, File = data.Source.Name };
        var result = new Result("inspect", ResultJson.From(Provenance.Of(SettingValues.Empty), origin))
        {
            Values = ResultJson.From(new { data.Kind }, contents.Values),
            Tables = [contents.Table],
            Notices = data.Notices,
            Passages = [.. contents.Summary, .. Passage.Lines([.. data.Notices.Notes(), Elsewhere(data)])],
        };
        return JobResult.Write(result, folder, folder is null ? [] : InspectFigure.Of(data).Files());
    }

    /// <summary>Only <c>inspect</c> has flags for every kind of table.</summary>
    private static string? Elsewhere(DataFile data)
    {
        string said = Statement.Suffix(data.Source.Statements.Where(one => one.Key != Statement.Kind));
        return data.Fitness is not null || said == data.Source.Suffix ? null
            : $"To read it so in other commands or a model file, give it as \"{Path.GetFileName(data.Source.Path)}{said}\".";
    }

    private static Contents Of(FitnessTable table) => new(
        new
        {
            Rows = table.Count,
            table.Skipped,
            Populations = table.Populations.Count,
            PopulationLabels = table.Populations,
            FitnessScale = FitnessTableOptions.NameOf(table.Scale),
            table.Generations,
            table.Counts,
            table.MeanLogFitness,
        },
        table.ToTable(table.Scale is null ? "value" : "log_fitness"),
        [
            $"{Count(table.Count, "value")}, {Count(table.Populations.Count, "population")}, "
                + $"{Count(table.Generations.Count, "generation")}\n"
                + $"Populations: {Some(table.Populations, LabelsShown)}",
            .. Rows(["Generation", "Values", "Mean log fitness"], [.. table.Generations.Index()], row =>
            [
                Format.Number(row.Item, 8), Format.Exact(table.Counts[row.Index]),
                table.MeanLogFitness is { } means ? Format.Number(means[row.Index], 6) : "needs the scale",
            ]),
        ]);

    private static Contents Of(GeneticMap map) => new(
        new
        {
            Chromosomes = map.Chromosomes.Count,
            map.Morgans,
            BasePairs = map.HasBasePairs ? map.Chromosomes.Sum(chromosome => chromosome.BasePairs) : (double?)null,
            ChromosomeNames = map.Chromosomes.Select(chromosome => chromosome.Name),
            ChromosomeMorgans = map.Chromosomes.Select(chromosome => chromosome.Morgans),
        },
        new Table(
            "chromosomes",
            [new("chromosome", ColumnKind.Text), new("length_morgans"), new("length_bp", ColumnKind.Whole)],
            map.Chromosomes.Select(one =>
                new object?[] { one.Name, one.Morgans, map.HasBasePairs ? (long)Math.Round(one.BasePairs) : null })),
        [
            $"{Count(map.Chromosomes.Count, "chromosome")}, {Format.Number(map.Morgans, 6)} Morgans",
            .. Rows(["Chromosome", "Morgans", "Base pairs"], map.Chromosomes, one =>
                [one.Name, Format.Number(one.Morgans, 6), map.HasBasePairs ? Format.Exact(Math.Round(one.BasePairs)) : "unknown"]),
        ]);

    private static Contents Of(IReadOnlyList<MutationCount> clones)
    {
        static double? Known(double generation) => double.IsNaN(generation) ? null : generation;
        IGrouping<double, MutationCount>[] times = [.. clones.GroupBy(clone => clone.Generation).OrderBy(time => time.Key)];
        string[] populations = [.. clones.Select(clone => clone.Population).Distinct()];
        return new(
            new
            {
                Rows = clones.Count,
                Clones = clones.Count,
                Populations = populations.Length,
                Generations = times.Select(time => Known(time.Key)),
                Counts = times.Select(time => time.Count()),
                MeanMutations = times.Select(time => time.Average(clone => clone.Mutations)),
            },
            new Table(
                "clones",
                [new("population", ColumnKind.Text), new("generation"), new("mutations")],
                clones.Select(clone => new object?[] { clone.Population, Known(clone.Generation), clone.Mutations })),
            [
                $"{Count(clones.Count, "clone")} of {Count(populations.Length, "population")}, with a mean of "
                    + $"{Format.Number(clones.Average(clone => clone.Mutations), 6)} mutations",
                .. Rows(["Generation", "Clones", "Mean mutations"], times, time =>
                [
                    Known(time.Key) is null ? "not given" : Format.Number(time.Key, 8), Format.Exact(time.Count()),
                    Format.Number(time.Average(clone => clone.Mutations), 6),
                ]),
            ]);
    }

    private static Contents Of(SiteTable table)
    {
        string[] names = [.. table.Environments.Select(name => $"effect_{name}").DefaultIfEmpty("effect")];
        double[][] effects = [.. names.Select((_, i) => table.Sites.Select(site => site.Effects[i]).ToArray())];
        return new(
            new
            {
                Rows = table.Sites.Count,
                Sites = table.Sites.Count,
                table.Environments,
                MeanEffects = effects.Select(all => all.Average()),
            },
            new Table(
                "sites",
                [
                    new("name", ColumnKind.Text), new("chromosome", ColumnKind.Text), new("position", ColumnKind.Whole),
                    .. names.Select(name => new Column(name)),
                    new("dominance"), new("mutation_rate"), new("back_mutation_rate"), new("frequency"),
                ],
                table.Sites.Select(site => (object?[])
                [
                    site.Name, site.Chromosome, (long?)site.Position, .. site.Effects.Cast<object?>(),
                    site.Dominance, site.MutationRate, site.BackMutationRate, site.Frequency,
                ])),
            [
                $"{Count(table.Sites.Count, "site")}, of which {Digits(table.Sites.Count(site => site.Frequency > 0))} are in the founders "
                    + $"and {Digits(table.Sites.Count(site => site.Mutates))} mutate",
                .. Rows(["Column", "Lowest", "Mean", "Highest"], [.. names.Zip(effects)], row =>
                    [row.First, Format.Number(row.Second.Min()), Format.Number(row.Second.Average(), 6), Format.Number(row.Second.Max())]),
            ]);
    }

    private static Passage[] Rows<T>(string[] header, IReadOnlyList<T> rows, Func<T, string[]> cells) =>
    [
        Passage.Table(header, rows.Take(RowsShown).Select(cells)),
        .. Passage.Lines(rows.Count <= RowsShown ? null
            : $"... and {Digits(rows.Count - RowsShown)} more, which the result's table lists."),
    ];

    private sealed record Contents(object Values, Table Table, Passage[] Summary);
}
