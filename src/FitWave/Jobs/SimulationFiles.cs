using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>Writes the genomes, figures and report of a simulation.</summary>
internal static class SimulationFiles
{
    /// <summary>The files that a job with this model may write, so that a clash is found before the work.</summary>
    public static string[] Names(Model model)
    {
        string[] stems =
        [
            "trajectory", "wave", "adaptation", SexFigure.Name, .. Settings.Observe.Write(model.Observe),
            .. model.Replicates > 1 ? ["replicates", "trajectory_summary"] : Array.Empty<string>(),
            .. HitObserver.Applies(model) ? [HitObserver.TableName] : Array.Empty<string>(),
        ];
        string suffix = model.Replicates > 1 ? "-*" : "";
        return [.. stems.Select(stem => stem + ".*"), .. model.Observe.SelectMany(observation => FurtherNames(model, observation, suffix))];
    }

    public static void Write(OutputFolder folder, SimulationResult result, Report? report)
    {
        Model model = result.Model;
        foreach (SampledGenomes genomes in result.Observations.Genomes)
        {
            string name = $"genomes{TableObserver.Suffix(model, genomes.Replicate)}.vcf";
            folder.Write(name, stream => VcfWriter.Write(genomes, new SiteLabels(model), stream));
        }

        if (result.Observations.Reads is { } reads)
            folder.Write("reads.sync", stream => SyncWriter.Write(reads, new SiteLabels(model), stream));

        foreach ((int replicate, GeneTree[] trees) in result.Observations.Genealogies.Index().Where(sample => sample.Item.Length > 0))
        {
            string suffix = TableObserver.Suffix(model, replicate);
            WriteText(folder, $"genealogy{suffix}.nwk", writer => GenealogyWriter.WriteNewick(trees, writer));
            var tables = new TskitTables(trees, model);
            WriteText(folder, $"nodes{suffix}.txt", tables.WriteNodes);
            WriteText(folder, $"edges{suffix}.txt", tables.WriteEdges);
            WriteText(folder, $"populations{suffix}.txt", TskitTables.WritePopulations);
            if (trees[0].Ploidy == 2)
                WriteText(folder, $"individuals{suffix}.txt", tables.WriteIndividuals);
        }

        folder.WriteAll([], report?.Files() ?? Figures(result).SelectMany(figure => figure.Files()));
    }

    /// <summary>Whether a course's figure fits beside the longest trajectories. Nobody asked for it, so it must not fail a run.</summary>
    public static bool HasRoomForCourse(Model model) => MemoryPolicy.Limit(model.MaxMemory).Bytes >= 2 * MemoryPolicy.BytesToDraw;

    private static IEnumerable<Figure> Figures(SimulationResult result) => result.Course is not null && HasRoomForCourse(result.Model)
        ? ObserverFigures.Of(result).Append(RunFigures.Course(result))
        : ObserverFigures.Of(result);

    private static string[] FurtherNames(Model model, Observation observation, string suffix) => observation switch
    {
        Observation.Genomes => ["sites.*", $"genomes{suffix}.vcf"],
        Observation.Diversity => ["diversity_summary.*", "linkage_disequilibrium.*"],
        Observation.Genealogy =>
        [
            "coalescence.*", "branch_lengths.*", $"genealogy{suffix}.nwk",
            $"nodes{suffix}.txt", $"edges{suffix}.txt", $"populations{suffix}.txt",
            .. TreePositions.LeavesEach(model.Biology) == 2 ? [$"individuals{suffix}.txt"] : Array.Empty<string>(),
        ],
        Observation.Lineages => ["lineage_frequencies.*", $"muller_edges{suffix}.*", $"muller_populations{suffix}.*"],
        Observation.Reads => ["read_samples.*"],
        _ => [],
    };

    private static void WriteText(OutputFolder folder, string name, Action<TextWriter> write) => folder.Write(name, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        write(writer);
    });
}
