using System.Text.Json.Nodes;
using FitWave.Simulation;

namespace FitWave.Cli;

/// <summary>The estimates in any result document, for a job that was finished earlier or that stopped part of the way through.</summary>
internal static class StoredText
{
    public static void Print(Terminal terminal, JsonObject document, string? folder)
    {
        JsonObject[] parts = document["simulation"] is JsonObject simulation ? [simulation, document] : [document];
        terminal.Table([],
            from part in parts
            from pair in part
            let text = Estimate(part, pair.Key)
            where text is not null
            select new[] { SimulationText.Labels.GetValueOrDefault(pair.Key, pair.Key), text });
        if (document["meaning"] is JsonNode meaning)
            terminal.Paragraph(meaning.ToString());
        if (folder is not null)
            terminal.Line($"Results are in {folder}.");
    }

    private static string? Estimate(JsonObject json, string key)
    {
        if (json[key] is not JsonValue stored || !stored.TryGetValue(out double value))
            return null;
        if (json[key + "_interval"] is JsonArray and [JsonNode low, var high])
            return $"{Format.Number(value)} (95% from {Format.Number((double)low)} {(high is null ? "upwards" : $"to {Format.Number((double)high)}")})";
        return json.ContainsKey(key + "_se") ? SimulationText.Measured(new Estimate(value, (double?)json[key + "_se"])) : null;
    }
}
