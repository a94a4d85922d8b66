using FitWave.Experiments;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Reports;

/// <summary>The page of a sweep.</summary>
internal static class SweepReport
{
    /// <summary>The model file of a sweep over treatments.</summary>
    public const string ModelFileName = "swept.toml";

    private const int MostRows = 200;

    /// <summary>Every file that its figures may be written to.</summary>
    public static IEnumerable<string> FigureFiles =>
        from prefix in (string[])["", PlottedGrid.GainPrefix]
        from name in (string[])[SweepCurves.Name, SweepHeatMap.Name]
        from extension in (string[])[".svg", ".png", ".pdf"]
        select prefix + name + extension;

    /// <param name="grids">The results, once for each quantity that they have.</param>
    /// <param name="shared">The settings that all points share.</param>
    /// <param name="varied">The key of each varied setting, and its values as <c>--vary</c> takes them.</param>
    /// <param name="treatments">The treatments that are varied, if any.</param>
    /// <param name="table">A row a point.</param>
    public static Report Of(
        IReadOnlyList<PlottedGrid> grids,
        SettingValues shared,
        IReadOnlyList<(string Key, string Value)> varied,
        IReadOnlyList<SweptTreatment> treatments,
        Table table)
    {
        PlottedGrid grid = grids[0];
        List<Section> sections = [new("Curves") { Figures = [.. grids.Select(SweepCurves.Of)] }];
        if (grids.Select(SweepHeatMap.Of).OfType<Figure>().ToArray() is { Length: > 0 } maps)
            sections.Add(new("Heat map") { Figures = maps });
        string shown = grid.Count > MostRows ? FormattableString.Invariant($"The first {MostRows} of {grid.Count} points. ") : "";
        sections.Add(new("Points")
        {
            Paragraphs = [shown + "The results file beside this page has every digit, further columns, and each point's warnings."],
            Tables = [table with { Rows = table.Rows.Take(MostRows) }],
        });

        string[] command =
        [
            "sweep", .. treatments.Count > 0 ? [ModelFileName] : SettingsText.Flags(shared),
            .. varied.SelectMany(axis => new[] { "--vary", $"{axis.Key}={axis.Value}" }),
            .. grid.TheoryOnly ? ["--theory-only"] : Array.Empty<string>(), "--out", "sweep",
        ];
        static (string, string) Row(SweptTreatment treatment) => ($"Treatment {treatment.Name}",
            string.Join(", ", SettingsText.Listed(treatment.Values).Select(row => $"{row.Key} = {row.Value}").DefaultIfEmpty("no change")));
        return new Report($"Sweep over {string.Join(", ", varied.Select(axis => axis.Key))}", command, sections)
        {
            Settings = [.. varied, .. treatments.Select(Row), .. SettingsText.Listed(shared)],
        };
    }
}
