using System.CommandLine;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary><c>fitwave sweep</c>: theory and simulation over a grid of settings.</summary>
internal static class SweepCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("sweep", "Run a grid of settings, here or on a Slurm cluster. With only --out, continue that folder's sweep.");
        Option<string[]> vary = Flags.Repeated(command, "--vary", "KEY=VALUES",
            "A setting and its values: a,b,c, or a..b:n for n evenly spaced ones, or a..b:n:log. "
            + "Or treatment=a,b, for treatments of the model file. May be repeated.",
            takesSeveral: true);
        Option<bool> theoryOnly = Flags.Switch(command, "--theory-only", "Leave out the simulation.");
        var jobFlags = new JobFlags(command, OutputFolderUse.Required);
        command.Options.Single(option => option.Name == "--dry-run").Description += " With --slurm, write the scripts and submit nothing.";
        var model = new ModelOptions(command);
        Option<string?> shard = Flags.Text(command, "--shard", "i/n", "Compute only part i of n, counted from 1. 'fitwave merge' then writes the results.");
        var slurm = new SlurmFlags(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetResult(Settings.Time.Flag)?.Tokens is [{ Value: [>= '0' and <= '9', ..] } time])
                throw new InvalidInputException($"{Term("--time")} is {time.Value}, but must be discrete or continuous. "
                    + $"For Slurm's time limit, use {Term("--time-limit")}.");
            JobConsole console = jobFlags.Read(parsed, terminal);
            Shard? own = parsed.GetValue(shard) is string part ? Shard.Parse(part) : null;
            Sweep sweep = Define(parsed, model, model.Words(parsed, vary), parsed.GetValue(theoryOnly), console);
            Run(console, sweep, own, slurm.Read(parsed));
        });
        return command;
    }

    /// <summary>Continues a sweep where it last ran: here, or through Slurm with the same options.</summary>
    public static void Resume(JobConsole console, string folder, SettingValues resources) =>
        Run(console, SweepJob.Stored(folder, resources), shard: null, SlurmSweep.LastOptions(folder));

    private static Sweep Define(ParseResult parsed, ModelOptions model, string[] varied, bool theoryOnly, JobConsole console)
    {
        ModelFile? file = model.ReadFile(parsed);
        SettingValues flags = model.ReadFlags(parsed);
        bool hasOneTreatment = model.ChosenTreatment(parsed, file) is not null;
        if (file is null && varied.Length == 0 && flags.Given.All(setting => setting.Scope == SettingScope.Resources)
            && console.Target is { Overwrite: false } target && JobFile.Exists(target.Path))
        {
            return SweepJob.Stored(target.Path, flags, theoryOnly);
        }

        // Flags override the file: --vary replaces an axis of its [sweep] table, and a plain flag fixes it.
        List<SweepAxis> given = [.. varied.Select(text => SweepFile.Axis(text, file))];
        bool IsFixed(SweepAxis axis) => axis.Setting is null ? hasOneTreatment : flags[axis.Setting] is not null;
        SweepAxis[] axes =
        [
            .. (file is null ? [] : SweepFile.Axes(file))
                .Select(axis => given.Find(other => other.Key == axis.Key) ?? (IsFixed(axis) ? null : axis)).OfType<SweepAxis>()
                .Union(given),
        ];
        TreatmentEntry[] treatments = [.. axes.SelectMany(axis => axis.Treatments).Select(one => new TreatmentEntry(one.Name, one.Values))];
        if (treatments.Length == 0)
            return new Sweep(model.ReadValues(parsed, file), axes, theoryOnly);
        if (hasOneTreatment)
            throw new InvalidInputException(
                $"{Term("--treatment")} fixes the treatment, but {Term("--vary")} varies it. Give one of them.");

        IEnumerable<Setting> replaced = flags.Given.Union(axes.Select(axis => axis.Setting).OfType<Setting>());
        foreach (Notice notice in TreatmentEntry.Overridden(treatments, replaced))
            console.Terminal.Tell(notice);
        SettingValues Own(SettingValues values) =>
            flags.Given.Aggregate(values.OverriddenBy(flags), (rest, setting) => rest.Without(setting));
        SweepAxis UnderFlags(SweepAxis axis) =>
            axis.Setting is null ? SweepAxis.OfTreatments(axis.Treatments.Select(one => (one.Name, Own(one.Values)))) : axis;
        return new Sweep(file!.Values.OverriddenBy(flags), axes.Select(UnderFlags), theoryOnly);
    }

    private static void Run(JobConsole console, Sweep sweep, Shard? shard, SlurmOptions? slurm)
    {
        Terminal terminal = console.Terminal;
        if (console.IsDryRun && slurm is null)
        {
            console.Print(SweepJob.Forecast(sweep, console.Target, shard), []);
            return;
        }

        OutputTarget target = console.Target ?? throw JobFlags.NoFolder();
        if (shard is not null && slurm is not null)
            throw new InvalidInputException($"{Term("--shard")} cannot be combined with {Term("--slurm")}, "
                + $"which makes the shards itself. Set their number with {Term("--tasks")}.");
        terminal.CanResumeFrom(target.Path);
        string folder = UserText.PastedWord(target.Path);
        SweepStatus status = slurm is null
            ? console.Follow("Sweeping", control => SweepJob.Compute(sweep, target, shard, control))
            : console.Follow("Waiting for Slurm", control =>
            {
                var cluster = new SlurmSweep(SlurmFlags.ThisProgram) { Slurm = slurm, Control = control };
                terminal.ResumeHint = $"The jobs go on. Follow them with: {Term($"fitwave status {folder}")}";
                return console.IsDryRun ? cluster.DryRun(sweep, target) : cluster.Submit(sweep, target);
            });

        SweepText.Print(console, "sweep", target.Path, status,
            console.IsDryRun && status.Files.Count > 0 ? $"Nothing was submitted. To submit: {Term($"fitwave resume {folder}")}"
            : shard is not null && status.Pending > 0 ? $"Shard {shard} is done. After the last shard: {Term($"fitwave merge {folder}")}"
            : null);
    }
}
