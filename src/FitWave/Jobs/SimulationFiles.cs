using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Reports;
using FitWave.Simulation;

namespace FitWave.Jobs;

/// <summary>Writes the tables, genomes, figures and report of a simulation.</summary>
internal static class SimulationFiles
{
    /// <summary>The files that a job with this model may write, so that a clash is found before the work.</summary>
    public static string[] Names(Model model)
    {
        string[] stems =
        [
            "trajectory", "wave", "adaptation", .. model.Replicates > 1 ? ["replicates", "trajectory_summary"] : Array.Empty<string>(),
            .. Settings.Observe.Write(model.Observe), .. model.Observe.Contains(Observation.Genomes) ? ["sites"] : Array.Empty<string>(),
        ];
        string[] extensions = ["csv", "parquet", "svg", "png", "pdf", "vcf"];
        return [.. stems.SelectMany(stem => extensions.Select(extension => $"{stem}.{extension}"))];
    }

    /// <summary>Writes all but <c>result.json</c>, which marks the job as done and so comes last.</summary>
    public static void Write(OutputFolder folder, SimulationResult result, TheoryBesideSimulation? both)
    {
        foreach (SampledGenomes genomes in result.Observations.Genomes)
        {
            string name = result.Model.Replicates == 1 ? "genomes.vcf" : FormattableString.Invariant($"genomes-{genomes.Replicate}.vcf");
            folder.Write(name, stream => VcfWriter.Write(genomes.Sample, result.Model.Map, stream));
        }

        IEnumerable<(string, byte[])> drawn = both is null
            ? result.Observations.Tables.Select(ObserverFigures.Of).SelectMany(figure => figure?.Files() ?? [])
            : RunReport.Of(both).Files();
        folder.WriteAll(result.Tables(), drawn);
    }
}
