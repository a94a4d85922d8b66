using System.CommandLine;
using FitWave.Experiments;
using FitWave.IO;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary><c>fitwave fit</c>: Ub and s from measured fitness.</summary>
internal static class FitCommand
{
    public const string Activity = "Fitting";

    public static Command Create(Terminal terminal)
    {
        var data = new Argument<string>("DATA") { Description = "A table of measured fitness: trajectories, or end points with --at-generation." };
        var command = new Command("fit",
            "Estimate the rate (Ub) and effect (s) of beneficial mutations, or other settings, from measured fitness. " +
            "The [treatments.NAME] of a model file are fitted together.") { data };
        Func<ParseResult, FitnessTableOptions> reading = ReadingOptions.OfFitness(command);
        Func<ParseResult, MutationCountOptions?> counts = ReadingOptions.OfCounts(command);
        Option<string[]> fitted = Flags.Repeated(command, "--fit", "KEY...", "Up to five settings to estimate, such as outcrossing_rate. "
            + "beneficial_rate and selection are fitted too if they have no value. [default: those two]", takesSeveral: true);
        Option<string[]> ranges = Flags.Repeated(command, "--range", "KEY=LOW..HIGH",
            "The range searched for a fitted setting. May be repeated.");
        Option<double?> passengers = Flags.Number(command, "--passenger-rate",
            "Neutral mutations per genome per generation among those counted, before mutation_factor; "
            + "0 if only beneficial ones were. [default: neutral_rate, or fitted]");
        Option<double?> noise = Flags.Number(command, "--noise", "Standard deviation of one measurement, in log fitness. [default: estimated]");
        Option<bool> subtract = Flags.Switch(command, "--subtract-start", "Compare each population with its own fitness at generation 0, where that is not the reference.");
        Option<bool> baseline = Flags.Switch(command, "--fit-baseline",
            "Fit the ancestor's fitness, for assays against another strain. [default: only if the earliest values rule out no change]");
        Option<bool> returns = Flags.Switch(command, "--fit-diminishing-returns", "Fit diminishing_returns (g) too.");
        Option<double[]> rateRange = Range(command, "--beneficial-rate-range", "The range searched for Ub. [default: one mutation in a population's history, to 0.01 or less]");
        Option<double[]> selectionRange = Range(command, "--selection-range", "The range searched for s. [default: 0.001 or less, to 0.5]");
        Option<double[]> returnsRange = Range(command, "--diminishing-returns-range", "The range searched for g. [default: 0 to 20 over the final log fitness]");
        Option<long?> simulations = Flags.Integer(command, "--simulations",
            "The most populations to simulate for each treatment; more give narrower intervals. "
            + "[default: about 1000, or 4000 for haploids without sex; more while in doubt]");
        var model = new ModelOptions(command, Planner.ExperimentSettings.Except([Settings.Loci]));
        model.ExplainExactEngines();
        model.Hide(Settings.Targets, Settings.SiteTable, Settings.Founders);
        var flags = new JobFlags(command, hasCheckpoints: false);
        command.SetAction(parsed =>
        {
            ModelFile? file = model.ReadFile(parsed);
            SettingValues given = model.ReadFlags(parsed);
            IReadOnlyList<TreatmentEntry> treatments = model.ChosenTreatment(parsed, file) is { } chosen ? [chosen] : file?.Treatments ?? [];
            var job = new FitJob
            {
                Reading = reading(parsed),
                Treatments = [.. treatments.Select(treatment => Overridden(treatment, given, terminal))],
                MutationCounts = counts(parsed),
                Options = new FitOptions
                {
                    Fit = [.. (parsed.GetValue(fitted) ?? []).SelectMany(keys => keys.Split(',', StringSplitOptions.TrimEntries))],
                    Ranges = (parsed.GetValue(ranges) ?? []).Select(ReadRange)
                        .GroupBy(pair => pair.Key).ToDictionary(same => same.Key, same => same.Last().Range),
                    Noise = parsed.GetValue(noise),
                    SubtractStart = parsed.GetValue(subtract),
                    FitBaseline = parsed.GetValue(baseline) ? true : null,
                    PassengerRate = parsed.GetValue(passengers),
                    FitDiminishingReturns = parsed.GetValue(returns),
                    BeneficialRateRange = ReadRange(parsed, rateRange),
                    SelectionRange = ReadRange(parsed, selectionRange),
                    DiminishingReturnsRange = ReadRange(parsed, returnsRange),
                    Simulations = Count(parsed, simulations),
                },
            };
            string path = parsed.GetValue(data)!;
            SettingValues settings = (file?.Values ?? SettingValues.Empty).OverriddenBy(given);
            JobConsole console = flags.Read(parsed, terminal);
            console.Run(
                Activity,
                () => job.Forecast(path, settings, console.Control),
                control => job.Start(path, settings, console.Target, control));
        });
        return command;
    }

    /// <summary>A whole number that must fit in 32 bits; the library checks its real range.</summary>
    public static int? Count(ParseResult parsed, Option<long?> option) => parsed.GetValue(option) switch
    {
        null => null,
        >= 0 and <= int.MaxValue and long count => (int)count,
        long count => throw new InvalidInputException(
            $"{Term(option.Name)} is {Format.Exact(count)}, but must be a positive number, at most 1e6."),
    };

    private static Option<double[]> Range(Command command, string name, string help)
    {
        Option<double[]> option = Flags.Numbers(command, name, help);
        (option.HelpName, option.Arity) = ("low high", new ArgumentArity(1, 2));
        return option;
    }

    private static SearchRange? ReadRange(ParseResult parsed, Option<double[]> option) => parsed.GetValue(option) switch
    {
        null or [] => null,
        [double low, double high] => new SearchRange(low, high),
        _ => throw new InvalidInputException($"{Term(option.Name)} needs two numbers: the lowest value and the highest."),
    };

    private static (string Key, SearchRange Range) ReadRange(string text) =>
        text.Split('=', 2) is [string key, string ends]
            && ends.Split(["..", ",", " "], StringSplitOptions.RemoveEmptyEntries) is [string from, string to]
            && ValueSyntax.ReadNumber(from) is double low && ValueSyntax.ReadNumber(to) is double high
            ? (key.Trim(), new SearchRange(low, high))
            : throw new InvalidInputException(
                $"{Term("--range")} is {text}, but must be KEY=LOW..HIGH, such as outcrossing_rate=0.001..0.1.");

    /// <summary>Flags override the whole file, its treatments included.</summary>
    private static TreatmentEntry Overridden(TreatmentEntry treatment, SettingValues flags, Terminal terminal)
    {
        foreach (Setting setting in treatment.Values.Given.Intersect(flags.Given).ToList())
        {
            terminal.Tell(Notice.Warning("overridden_setting",
                $"{Term(setting.Flag)} overrides the {setting.Key} of treatment {treatment.Name}."));
            treatment = treatment with { Values = treatment.Values.Without(setting) };
        }

        return treatment;
    }
}
