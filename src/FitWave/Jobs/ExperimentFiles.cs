using System.Text.Json.Nodes;
using FitWave.IO;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>What <c>fit</c> and <c>compare</c> have in common when they write their results.</summary>
internal static class ExperimentFiles
{
    /// <summary>The files of a figure and of some tables, so that a clash is found before the work.</summary>
    public static string[] Names(string figure, params string[] tables) =>
        [figure + ".svg", figure + ".png", figure + ".pdf", .. tables.SelectMany(table => new[] { table + ".csv", table + ".parquet" })];

    /// <summary>The values without those that only govern a steady-state run, which a model file may also hold.</summary>
    public static SettingValues Used(SettingValues values) => values.Given
        .Where(setting => setting.Scope != SettingScope.Population && setting != Settings.Seed && setting != Settings.Engine)
        .Aggregate(values, (rest, setting) => rest.Without(setting));

    /// <summary>Writes a model file, whose path to a genetic map must lead from the folder. A map built in code has none, and no file is written.</summary>
    public static void WriteModel(OutputFolder folder, string name, SettingValues values)
    {
        if (values[Settings.GeneticMap] is GeneticMap map)
        {
            if (map.FullPath is null)
                return;
            string path = Path.GetRelativePath(folder.Path, map.FullPath);
            values = values.With(Settings.GeneticMap, new GeneticMap(map.Chromosomes, path.Replace(Path.DirectorySeparatorChar, '/'), map.Notes));
        }

        folder.WriteText(name, ModelFile.ToToml(values));
    }

    public static void Write(OutputFolder folder, IEnumerable<Table> tables, Report report, JsonObject document)
    {
        foreach (Table table in tables)
            folder.WriteTable(table);
        foreach ((string name, byte[] bytes) in report.Files())
            folder.Write(name, stream => stream.Write(bytes));
        folder.WriteJson("result.json", document);
    }
}
