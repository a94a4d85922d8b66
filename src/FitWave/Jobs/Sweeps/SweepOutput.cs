using System.Text.Json.Nodes;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;

namespace FitWave.Jobs;

/// <summary>Turns the stored points into a summary, tables and a report.</summary>
internal static class SweepOutput
{
    /// <summary>Counts the points, and says whether the results that were last written hold them all.</summary>
    public static SweepStatus Survey(string folder, Sweep sweep, PointStore store)
    {
        SweepStatus status = new SweepTally(sweep, store).Take();
        string home = Replacement.HomeOf(folder);
        if (home != folder && !IsComplete(status))
        {
            var apart = Notice.Warning("replacement_pending", $"This sweep's files are in {Replacement.Name}, "
                + "and the earlier results stay in the folder until it is complete. To go back to them, delete that sub-folder.");
            status = status with { Notices = [.. status.Notices, apart] };
        }

        if (status.Pending > 0)
            return status with { State = SweepState.Unfinished };

        // Results that are yet to replace the earlier ones are not finished, unless they never will.
        bool isFinished = (home == folder || status.Completed == 0) && status.Outdated == 0 && IsWritten(home, status);
        return status with { State = isFinished ? SweepState.Finished : SweepState.Unmerged };
    }

    /// <summary>Writes the tables and the report for whatever is stored.</summary>
    public static SweepStatus Write(SweepFolder folder)
    {
        Sweep sweep = folder.Sweep;
        OutputFolder output = folder.Output!;
        using var store = new PointStore(folder.Points);
        SweepStatus status = Survey(folder.Path, sweep, store);
        status = status.Pending == 0 ? status with { State = SweepState.Finished } : status with
        {
            Notices = [Notice.Warning("pending_points", $"{Format.Exact(status.Pending)} of {Format.Exact(status.Points)} points are "
                + $"not computed yet, and their rows are empty. {Term("'fitwave resume'")} computes them."), .. status.Notices],
        };

        List<string> files = [];
        Table[] tables = [SweepTable.Results(sweep, store), SweepTable.Timings(sweep, store)];
        foreach (Table table in tables)
        {
            // A table in the other format, from an earlier call, must not be left out of date.
            foreach (TableFormat format in Enum.GetValues<TableFormat>())
            {
                string name = table.Name + TableWriter.Extension(format);
                if (format != output.Format && !output.Holds(name))
                    continue;
                output.Write(name, stream => TableWriter.Write(table, stream, format));
                files.Add(name);
            }
        }

        foreach ((string name, byte[] bytes) in Report(sweep, store, status).Files())
        {
            output.Write(name, stream => stream.Write(bytes));
            files.Add(name);
        }

        if (sweep.Treatments.Any())
            WriteTreatments(output, sweep);
        else
            output.Remove(SweepReport.ModelFileName);
        if (output.Holds(SweepReport.ModelFileName))
            files.Add(SweepReport.ModelFileName);
        foreach (string name in SweepReport.FigureFiles.Except(files))
            output.Remove(name);

        // A checkpoint is needed while its point is unfinished, whether or not the present grid has that point.
        if (folder.Begun.All(key => store.Find<PointResult>(key) is { MemoryLimit: null }))
            WorkFiles.Delete(output.Home, [WorkFiles.Checkpoints]);
        string home = IsComplete(status) ? output.Path : output.Home;
        status = status with
        {
            Files = [.. files, OutputFolder.ResultName],
            Tables = [.. tables.Select(table => TableReader.Read(home, table.Name, table.Columns))],
        };
        JsonObject document = status.ToResult("sweep").Document;
        document.Remove("computed");
        document.Remove("slurm");
        output.WriteJson(OutputFolder.ResultName, document);
        if (IsComplete(status))
            output.Commit();
        return status;
    }

    // Flags cannot give treatments, so the command that repeats such a sweep needs a model file.
    private static void WriteTreatments(OutputFolder output, Sweep sweep) => ExperimentFiles.WriteModel(
        output,
        SweepReport.ModelFileName,
        sweep.Shared.Without(Settings.Threads).Without(Settings.MaxMemory),
        [.. sweep.Treatments.Select(treatment => new TreatmentEntry(treatment.Name, treatment.Values))]);

    private static bool IsComplete(SweepStatus status) => status.Pending == 0 && status.Completed > 0;

    private static Report Report(Sweep sweep, PointStore store, SweepStatus status)
    {
        bool hasCourses = status.Courses > 0;
        bool hasRates = !hasCourses || status.Courses < status.Completed;
        PlottedAxis[] axes = [.. sweep.Axes.Select(axis => new PlottedAxis(axis.Setting, axis.Values))];
        PlottedGrid Grid(bool ofCourses) => new(axes, sweep.TheoryOnly, index => ShownPoint.At(sweep, store, index))
        {
            IsOfCourses = ofCourses,
            IsPartial = hasCourses && hasRates,
        };
        PlottedGrid[] grids = hasCourses && hasRates ? [Grid(ofCourses: false), Grid(ofCourses: true)] : [Grid(hasCourses)];
        (string Key, string Value)[] varied = [.. sweep.Axes.Select(axis => (axis.Key, SweepTable.AxisText(axis)))];
        Table table = SweepTable.Brief(sweep, store, hasCourses, hasRates);
        return SweepReport.Of(grids, sweep.Shared, varied, [.. sweep.Treatments], table).Showing(status.ToResult("sweep").Value);
    }

    // The summary is written last, so it vouches for the files before it.
    private static bool IsWritten(string folder, SweepStatus status)
    {
        try
        {
            JsonObject summary = ResultJson.Read(Path.Combine(folder, OutputFolder.ResultName));
            return (string?)summary["provenance"]?["grid"] == status.Sweep.Fingerprint.ToString()
                && (int?)summary["completed"] == status.Completed && (int?)summary["failed"] == status.Failed
                && summary["files"] is JsonArray files && files.All(file => File.Exists(Path.Combine(folder, (string)file!)));
        }
        catch (Exception error) when (error is InvalidInputException or InvalidOperationException or FormatException)
        {
            return false;
        }
    }
}
