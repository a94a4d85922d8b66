using System.Globalization;
using CsvHelper;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;

namespace FitWave.Tests.Jobs;

/// <summary>A scratch folder, and a small model to sweep in it.</summary>
public abstract class SweepBench : IDisposable
{
    private protected const string Small = "N=200 s=0.05 r=0.5 U=2e-3 burn_in=50 generations=100";

    private protected TempFolder Scratch { get; } = new();

    private protected static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static Sweep Grid(string settings, params string[] axes) =>
        new(TestModels.Parse($"{Small} {settings}").Values, axes.Select(axis => SweepAxis.Parse(axis)));

    private protected static void Refused<T>(string cause, Func<object> call)
        where T : Exception => Assert.Contains(cause, Assert.Throws<T>(call).Message, StringComparison.Ordinal);

    private protected SweepStatus Run(Sweep sweep, string folder, SweepOptions? options = null) => SweepJob.Run(sweep, new OutputTarget(Scratch[folder]), options, Cancellation);

    /// <summary>Computes without the cost of drawing the report.</summary>
    private protected SweepStatus Compute(Sweep sweep, string folder, int shard = 1, int of = 1) => Run(sweep, folder, new SweepOptions { Shard = new Shard(shard, of) });

    /// <summary>The table that the folder's stored points make.</summary>
    private protected string Stored(string folder)
    {
        using var store = new PointStore(Scratch[folder + "/points"]);
        using var text = new MemoryStream();
        TableWriter.Write(SweepTable.Results(SweepFile.Read(Scratch[folder]), store), text, TableFormat.Csv);
        return System.Text.Encoding.UTF8.GetString(text.ToArray());
    }

    private protected string Written(string folder) => File.ReadAllText(Scratch[folder + "/results.csv"]);

    private protected static List<Dictionary<string, string>> Rows(string table)
    {
        using var csv = new CsvReader(new StringReader(table), CultureInfo.InvariantCulture);
        return [.. csv.GetRecords<dynamic>().Select(row => ((IDictionary<string, object>)row).ToDictionary(cell => cell.Key, cell => (string)cell.Value))];
    }

    /// <summary>Every file of a folder with its bytes, but for the locks.</summary>
    private protected string[] Snapshot(string folder) =>
    [
        .. Directory.GetFiles(Scratch[folder], "*", SearchOption.AllDirectories).Where(file => !file.Contains(".fitwave", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal).Select(file => file + Convert.ToBase64String(File.ReadAllBytes(file))),
    ];
}
