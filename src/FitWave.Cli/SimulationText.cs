using System.Text.Json.Nodes;

namespace FitWave.Cli;

/// <summary>The results of <c>run</c> and <c>simulate</c> as short tables for people.</summary>
internal static class SimulationText
{
    private static readonly (string Label, string Key)[] Quantities =
    [
        ("Rate of adaptation, v (log fitness a generation)", "v"),
        ("Variance in log fitness", "fitness_variance"),
        ("Beneficial mutations a generation, NUb", "mutation_supply"),
        ("Share of them that fix, P", "fixation_probability"),
    ];

    public static void Print(Terminal terminal, JsonObject document, string? folder)
    {
        JsonNode simulation = document["simulation"] ?? document;
        if (document["simulation"] is null)
        {
            terminal.Table(["", "Simulation ± s.e."], Quantities.Append((Label: "Mean log fitness at the end", Key: "mean_log_fitness"))
                .Select(row => new[] { row.Label, Measured(simulation, row.Key) }));
        }
        else
        {
            PrintComparison(terminal, document, simulation);
        }

        terminal.Line();
        terminal.Paragraph(Summary(simulation, document["provenance"]?["seed"]));
        if (folder is not null)
            terminal.Line($"Results are in {folder}{(document["simulation"] is null ? "" : "; open report.html there")}.");
    }

    public static void PrintForecast(Terminal terminal, JsonObject forecast)
    {
        JsonObject json = JsonNode.Parse(forecast.ToJsonString())!.AsObject();
        terminal.Table([],
        [
            ["Engine", $"{json["engine"]}"],
            ["Generations", $"about {(double)json["burn_in"]!:N0} of burn-in and {(double)json["generations"]!:N0} measured{Replicates(json)}"],
            ["Time", $"about {Format.Duration((double)json["estimated_seconds"]!)} ({Format.Duration((double)json["estimated_seconds_per_generation"]!)} a generation)"],
            ["Memory", $"about {Format.Bytes((double)json["estimated_memory_bytes"]!)} of the {Format.Bytes((double)json["memory_limit_bytes"]!)} allowed"],
        ]);
    }

    private static void PrintComparison(Terminal terminal, JsonObject document, JsonNode simulation)
    {
        // The theory's wave moves at its variance, so v stands in both rows.
        JsonNode? theory = document["theory"];
        string Predicted(string key) => (double?)theory?[key == "fitness_variance" ? "v" : key] is double value ? Format.Number(value) : "-";
        terminal.Table(["", "Simulation ± s.e.", "Theory"], Quantities.Select(row => new[] { row.Label, Measured(simulation, row.Key), Predicted(row.Key) }));
        terminal.Line();
        if (document["ratio"] is not null)
            terminal.Line($"Simulation / theory: {Measured(document, "ratio")}");
        if (theory is not null)
            terminal.Line($"Regime: {theory["regime"]}");
        terminal.Paragraph($"{document["meaning"]}");
    }

    private static string Summary(JsonNode simulation, JsonNode? seed)
    {
        string time = (double?)simulation["performance"]?["seconds"] is double seconds ? $", in {Format.Duration(seconds)}" : "";
        string outcome = (bool?)simulation["extinct"] == true
            ? "The population died out"
            : $"Measured {(double?)simulation["generations"]:N0} generations after a burn-in of {(double?)simulation["burn_in"]:N0}{Replicates(simulation)}";
        return $"{outcome}{time} (engine {simulation["engine"]}, seed {seed}).";
    }

    private static string Replicates(JsonNode json) => (int?)json["replicates"] is > 1 and int count ? $" in each of {count} replicates" : "";

    // The value is given to the second digit of its error.
    private static string Measured(JsonNode json, string key) => ((double?)json[key], (double?)json[key + "_se"]) switch
    {
        (null, _) => "-",
        (double value and not 0, double error and > 0) =>
            $"{Format.Number(value, (int)Math.Clamp(Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(error)) + 2, 2, 6))} ± {Format.Number(error, 2)}",
        (double value, _) => Format.Number(value, 4),
    };
}
