using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;

namespace FitWave.Jobs;

/// <summary>The finished simulations of <c>paper</c>, one versioned and checksummed JSON file each, named by the point's key.</summary>
internal sealed class PaperPointStore(string directory)
{
    private const int FormatVersion = 1;
    private static readonly JsonSerializerOptions Options = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    /// <returns>Null if the point is not finished.</returns>
    /// <exception cref="InvalidInputException">Its file is damaged, or from a newer version.</exception>
    public PointMeasurement? Read(string key)
    {
        string path = PathOf(key);
        if (!File.Exists(path))
            return null;
        try
        {
            JsonObject json = VersionedJson.Read(path, "point", FormatVersion);
            return json["measurement"] is JsonObject measurement && json["checksum"]?.ToString() == Checksum(key, measurement)
                ? measurement.Deserialize<PointMeasurement>(Options)
                : throw new InvalidInputException($"The point file '{path}' has changed since it was written: its checksum does not match.");
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{error.Message} Nothing was altered. If you delete that file, its point is computed again.", error);
        }
    }

    public void Write(PaperPoint point, PointMeasurement measured)
    {
        // Through text and back, so that the checksum is of what a reader will see.
        JsonNode measurement = JsonNode.Parse(JsonSerializer.Serialize(measured, Options))!;
        AtomicFile.WriteText(PathOf(point.Key), new JsonObject
        {
            ["format_version"] = FormatVersion,
            ["version"] = Provenance.Version,
            ["settings"] = SettingsJson.Write(point.Model.Values),
            ["checksum"] = Checksum(point.Key, measurement),
            ["measurement"] = measurement,
        }.ToJsonString() + "\n");
    }

    private static string Checksum(string key, JsonNode measurement) =>
        ChecksumStream.Of(Encoding.UTF8.GetBytes(key + measurement.ToJsonString())).ToString("x8", CultureInfo.InvariantCulture);

    private string PathOf(string key) => Path.Combine(directory, key + ".json");
}
