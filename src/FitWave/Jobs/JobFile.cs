using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using FitWave.IO;
using FitWave.Models;

namespace FitWave.Jobs;

/// <summary>The file <c>job.json</c>: everything needed to continue a job, without the files that it was started from.</summary>
/// <param name="Command">The command that started the job: run, simulate, sweep or paper.</param>
/// <param name="Settings">The job's settings, with the seed.</param>
/// <param name="Options">Whatever else that command needs.</param>
public sealed record JobFile(string Command, SettingValues Settings, JsonObject Options)
{
    internal const string Name = "job.json";
    private const int FormatVersion = 1;

    /// <summary>Reads the job file of an output folder.</summary>
    /// <exception cref="InvalidInputException">There is none, or it is damaged, edited or from a newer version.</exception>
    public static JobFile Read(string folder)
    {
        string path = Path.Combine(folder, Name);
        if (!File.Exists(path))
        {
            throw new InvalidInputException(Directory.Exists(folder)
                ? $"There is no job in '{folder}': it has no {Name}. Give the --out folder of run, simulate, sweep or paper."
                : $"The folder '{folder}' does not exist. Give the --out folder of run, simulate, sweep or paper.");
        }

        JsonObject json = VersionedJson.Read(path, "job", FormatVersion);
        if (json["command"] is not JsonValue command || json["settings"] is not JsonObject settings || json["options"] is not JsonObject options
            || json["checksum"]?.ToString() != Checksum(command, settings, options))
        {
            throw new InvalidInputException(
                $"The model in '{path}' has changed since the job began (its checksum does not match), so the saved work no longer fits it. "
                + "Undo the change, or start a new job. Nothing was altered.");
        }

        return new JobFile(command.ToString(), SettingsJson.Read(settings), options.DeepClone().AsObject());
    }

    /// <summary>Writes the job file.</summary>
    internal void Save(OutputFolder folder)
    {
        // Through text and back, so that the checksum is of what a reader will see.
        JsonObject json = JsonNode.Parse(ResultJson.ToText(new JsonObject
        {
            ["format_version"] = FormatVersion,
            ["version"] = Provenance.Version,
            ["command"] = Command,
            ["settings"] = SettingsJson.Write(Settings),
            ["options"] = Options.DeepClone(),
        }))!.AsObject();
        json["checksum"] = Checksum(json["command"]!, json["settings"]!, json["options"]!);
        folder.WriteJson(Name, json);
    }

    private static string Checksum(params JsonNode[] parts) =>
        ChecksumStream.Of(Encoding.UTF8.GetBytes(string.Concat(parts.Select(part => part.ToJsonString())))).ToString("x8", CultureInfo.InvariantCulture);
}
