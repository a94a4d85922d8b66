using FitWave.Models;

namespace FitWave.IO;

/// <summary>One row of a map in base pairs and Morgans. A value that is absent is NaN.</summary>
internal readonly record struct MapRow(int Line, double BasePair, double End, double Rate, double Morgans);

/// <summary>The rows of one chromosome, in the order of the file.</summary>
internal sealed record ChromosomeRows(string Name, List<MapRow> Rows);

/// <summary>Reads the numbers of a map, and leaves out what is not a nuclear chromosome.</summary>
internal static class MapRows
{
    public static List<ChromosomeRows> Read(StatedTable table, MapLayout layout)
    {
        var groups = new OrderedDictionary<string, ChromosomeRows>();
        var leftOut = new OrderedDictionary<string, LineTally>();
        InputColumn? circular = table.Unused.Find(column => column.Has("circular|topology"));
        (string name, string key) = ("", "");
        foreach ((int index, Row row) in table.Rows().Index())
        {
            string label = layout.Chromosome?.Label(row) ?? UserText.Digits(layout.HasLengths ? index + 1 : 1);
            if (label != name)
                (name, key) = (label, GenomePlaces.Canonical(label));

            // Where chromosomes are lettered, as in Candida glabrata, M is the one after L.
            string? reason = IsOrganelle(key) && !(key == "M" && groups.ContainsKey("L"))
                ? $"{UserText.Quote(name)} is a mitochondrial, plastid or plasmid genome"
                : circular is not null && IsTrue(row[circular.Index]) ? $"{UserText.Quote(name)} is circular"
                : key is "ALL" or "GENOME" ? "a total is no chromosome"
                : table.Form == MapColumns.Plink && (key == "0" || row[3] is "0" or ['-', ..])
                    ? "in PLINK's form, chromosome 0 or a position of 0 or less marks a variant that is not placed"
                : (layout.Position is null ? row.Width == 1 : layout.Position.Number(row) is null) ? "there is no position"
                : null;
            if (reason is not null)
                (leftOut.GetValueOrDefault(reason) ?? (leftOut[reason] = new LineTally())).Add(row.Line);
            else if (layout.Chromosome?.Lacks(row) != true && layout.End?.Lacks(row) != true)
                (groups.GetValueOrDefault(key) ?? (groups[key] = new ChromosomeRows(name, []))).Rows.Add(Numbers(layout, row));
        }

        foreach ((string reason, LineTally rows) in leftOut)
            table.Warn("left_out", $"left out {rows.Describe("row")}: {reason}.");
        if (table.Form == MapColumns.Plink)
            RemovePlinkCodes(table, groups);
        return groups.Count > 0 ? [.. groups.Values]
            : throw table.Refuse($"no chromosome is left to read. {string.Join(' ', table.Notices.Warnings())}");
    }

    private static MapRow Numbers(MapLayout layout, Row row)
    {
        double start = layout.Position?.Number(row) ?? double.NaN;

        // An end without a unit has that of its start.
        double end = layout.End?.Number(row) * (layout.End?.Unit is null ? layout.Position?.Unit ?? 1 : 1) ?? double.NaN;
        double rate = layout.Rate?.Number(row) ?? double.NaN;
        double bases = layout.Rate?.Role == MapColumns.Step ? end - start : 1;
        return new MapRow(row.Line, start, end, rate / bases, layout.Map?.Number(row) ?? double.NaN);
    }

    private static bool IsOrganelle(string canonical) =>
        canonical is "M" or "MT" or "MTDNA" or "PT" or "PLTD" or "CP" or "CPDNA" or "2-MICRON" or "2MICRON"
        || canonical.Contains("MITO", StringComparison.Ordinal) || canonical.Contains("PLAS", StringComparison.Ordinal);

    private static bool IsTrue(string cell) =>
        cell.ToUpperInvariant() is "TRUE" or "T" or "YES" or "Y" or "1" or "CIRCULAR" or "WAHR" or "VRAI" or "VERDADERO";

    /// <summary>
    /// For humans, PLINK writes 25 for the pseudo-autosomal regions and 26 for the mitochondrion. In a species with that many
    /// chromosomes, 24 is no Y and has crossovers; and a file may hold chromosome 25 alone.
    /// </summary>
    private static void RemovePlinkCodes(StatedTable table, OrderedDictionary<string, ChromosomeRows> groups)
    {
        static bool Recombines(ChromosomeRows group) => group.Rows.Exists(row => row.Morgans != group.Rows[0].Morgans);
        bool autosomes = groups.ContainsKey("27") || (groups.TryGetValue("24", out ChromosomeRows? group) && Recombines(group));
        string[] codes = autosomes ? ["XY"] : ["25", "26", "XY"];
        foreach (string code in groups.Keys.All(codes.Contains) ? [] : codes.Where(groups.Remove))
        {
            string part = code == "26" ? "mitochondrion" : "pseudo-autosomal regions";
            table.Warn("left_out", $"left out chromosome {code}, PLINK's code for the {part}. "
                + "If it is a chromosome of its own, add the first line 'chr id cM bp'.");
        }
    }
}
