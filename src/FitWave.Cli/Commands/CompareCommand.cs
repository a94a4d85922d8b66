using System.CommandLine;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary><c>fitwave compare</c>: the expected differences between treatments, and the populations needed to detect them.</summary>
internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "compare",
            "Plan an experiment: the expected differences in fitness between treatments, and the populations needed to detect them.");
        Option<string[]> chosen = Flags.Repeated(command, "--treatments", "a,b,...",
            "Compare only these of the model file's treatments, in this order. [default: all]");
        Option<string[]> versus = Flags.Repeated(command, "--versus", "KEY=VALUE",
            "A setting in which the second model differs, such as outcrossing_rate=0.1. May be repeated.");
        Option<double?> generation = Flags.Number(command, "--at-generation", "The generation at which fitness is measured. [required]");
        Option<double?> noise = Flags.Number(command, "--noise", "Standard deviation of one measurement, in log fitness. [default: 0]");
        Option<long?> assays = Flags.Integer(command, "--assays", "Measurements of each population. [default: 1]");
        Option<double?> power = Flags.Number(command, "--power", "The chance wanted of detecting the difference. [default: 0.8]");
        Option<double?> significance = Flags.Number(command, "--significance", "The level of the two-sided test. [default: 0.05]");
        Option<bool> bonferroni = Flags.Switch(command, "--bonferroni", "Divide the level by the number of contrasts and interactions.");
        Option<long?> simulations = Flags.Integer(command, "--simulations", "Populations simulated for each treatment. [default: 200]");
        var model = new ModelOptions(command, Planner.ExperimentSettings);
        model.ExplainExactEngines();
        var secondFile = new Argument<string?>("SECOND.toml") { Description = "The second model, unless --versus describes it. Flags apply to both models.", Arity = ArgumentArity.ZeroOrOne };
        command.Arguments.Add(secondFile);
        var jobFlags = new JobFlags(command, hasCheckpoints: false);
        command.SetAction(parsed =>
        {
            (string Name, SettingValues Values)[] design = ReadDesign(
                parsed, model, parsed.GetValue(secondFile), parsed.GetValue(versus) ?? [], parsed.GetValue(chosen) ?? [], terminal);
            if (design.Any(one => one.Values[Settings.Ploidy] is 2L))
                design = [.. design.Select(one => (one.Name, ModelRules.FittedToPloidy(one.Values)))];
            var options = new PlanOptions(parsed.GetValue(generation) ?? throw new InvalidInputException(
                $"{Term("--at-generation")} is missing: give the generation at which fitness is measured."));
            options = options with
            {
                Noise = parsed.GetValue(noise) ?? options.Noise,
                Assays = FitCommand.Count(parsed, assays) ?? options.Assays,
                Power = parsed.GetValue(power) ?? options.Power,
                Significance = parsed.GetValue(significance) ?? options.Significance,
                Simulations = FitCommand.Count(parsed, simulations) ?? options.Simulations,
                Bonferroni = parsed.GetValue(bonferroni),
            };
            Model Checked(string name, SettingValues values) =>
                InvalidInputException.Within(Planner.Within(name, design.Select(one => one.Name)), () => new Model(values));
            (string, Model)[] treatments = [.. design.Select(one => (one.Name, Checked(one.Name, one.Values)))];
            JobConsole console = jobFlags.Read(parsed, terminal);
            console.Run(
                JobConsole.Simulating,
                () => CompareJob.ForecastAll(treatments, options),
                control => CompareJob.StartAll(treatments, options, console.Target, control));
        });
        return command;
    }

    private static (string Name, SettingValues Values)[] ReadDesign(
        ParseResult parsed, ModelOptions model, string? secondPath, string[] changes, string[] names, Terminal terminal)
    {
        ModelFile? file = model.ReadFile(parsed);
        bool isPair = secondPath is not null || changes.Length > 0, isOne = model.ChosenTreatment(parsed, file) is not null;
        if (names.Length > 0 && (file is null || isPair || isOne))
        {
            throw new InvalidInputException($"{Term("--treatments")} picks among the treatments of one model file, so it needs that file, "
                + $"and cannot be combined with a second file, {Term("--versus")} or {Term("--treatment")}.");
        }

        if (isPair)
        {
            SettingValues first = model.ReadValues(parsed, file);
            SettingValues second = secondPath is null ? first : model.ReadValues(parsed, model.ReadFile(parsed, secondPath));
            return Planner.Pair(first, changes.Aggregate(second, Change));
        }

        if (file is null || isOne || (file.Treatments.Count < 2 && names.Length == 0))
        {
            throw new InvalidInputException(
                "compare needs a second model: give a model file with two or more treatments, or two model files, " +
                $"or say how the second differs, as in {Term("--versus outcrossing_rate=0.1")}.");
        }

        TreatmentEntry[] entries = [.. names.Length > 0 ? names.SelectMany(file.TreatmentsNamed) : file.Treatments];
        SettingValues flags = model.ReadFlags(parsed);
        foreach (Notice notice in TreatmentEntry.Overridden(entries, flags.Given))
            terminal.Tell(notice);
        return [.. entries.Select(entry => (entry.Name, file.Values.OverriddenBy(entry.Values).OverriddenBy(flags)))];
    }

    private static SettingValues Change(SettingValues values, string change)
    {
        if (change.Split('=', 2, StringSplitOptions.TrimEntries) is not [string key, string text])
            throw new InvalidInputException($"{Term("--versus")} is {change}, but must be KEY=VALUE, such as outcrossing_rate=0.1.");
        Setting setting = Settings.All.FirstOrDefault(candidate => candidate.ShortFlag == "-" + key) ?? SettingText.Find(key);
        if (setting.Scope != SettingScope.Population && setting != Settings.Engine)
            throw new InvalidInputException($"{Term("--versus")} cannot change {setting.Key}, which does not describe a population.");
        return text == "none" && setting != Settings.Changes
            ? values.Without(setting)
            : values.WithValue(setting, SettingText.Parse(setting, setting.IsList ? text.Split(' ', StringSplitOptions.RemoveEmptyEntries) : [text]));
    }
}
