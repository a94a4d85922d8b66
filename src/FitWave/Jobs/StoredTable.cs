using FitWave.IO;
using FitWave.Models;

namespace FitWave.Jobs;

/// <summary>A fitness table as a job file keeps it, so that a resumed fit has the values that it began with, and needs no other file.</summary>
/// <param name="Scale">What the file's values meant.</param>
/// <param name="Notes">How it was read.</param>
/// <param name="Warnings">What looked wrong.</param>
/// <param name="Populations">The labels.</param>
/// <param name="Rows">For each value, the number of its label (4 bytes), its generation and its log fitness (8 each), little-endian.</param>
internal sealed record StoredTable(
    FitnessScale Scale, IReadOnlyList<string> Notes, IReadOnlyList<string> Warnings, IReadOnlyList<string> Populations, byte[] Rows)
{
    public static StoredTable Of(FitnessTable table)
    {
        var numbers = table.Populations.Index().ToDictionary(label => label.Item, label => label.Index);
        using var rows = new MemoryStream();
        using var writer = new BinaryWriter(rows);
        foreach (FitnessMeasurement measurement in table.Measurements)
        {
            writer.Write(numbers[measurement.Population]);
            writer.Write(measurement.Generation);
            writer.Write(measurement.LogFitness);
        }

        return new StoredTable(table.Scale!.Value, table.Notes, table.Warnings, table.Populations, rows.ToArray());
    }

    public FitnessTable ToTable()
    {
        using var reader = new BinaryReader(new MemoryStream(Rows));
        List<FitnessMeasurement> measurements = [];
        while (reader.BaseStream.Position < Rows.Length)
        {
            string population = Populations[reader.ReadInt32()];
            double generation = reader.ReadDouble();
            double logFitness = reader.ReadDouble();
            measurements.Add(new FitnessMeasurement(population, generation, logFitness));
        }

        return new FitnessTable(measurements, Scale, unsettled: "") { Notes = Notes, Warnings = Warnings };
    }
}
