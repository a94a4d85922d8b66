using System.CommandLine;
using FitWave.Experiments;
using FitWave.Jobs;
using FitWave.Models;

namespace FitWave.Cli;

/// <summary><c>fitwave fit</c>: Ub and s from measured fitness.</summary>
internal static class FitCommand
{
    private const string Activity = "Fitting";

    public static Command Create(Terminal terminal)
    {
        var data = new Argument<string>("DATA") { Description = "A table of measured fitness: trajectories, or end points with --at-generation." };
        var command = new Command("fit", "Estimate the rate (Ub) and effect (s) of beneficial mutations from measured fitness, given the rest of the model.") { data };
        var reading = new ReadingOptions(command);
        Option<double?> noise = Flags.Number(command, "--noise", "Standard deviation of one measurement, in log fitness. [default: estimated]");
        Option<bool> subtract = Flags.Switch(command, "--subtract-start", "Compare each population with its own fitness at generation 0, where that is not the reference.");
        Option<bool> returns = Flags.Switch(command, "--fit-diminishing-returns", "Fit diminishing_returns (g) too.");
        Option<double[]> rateRange = Range(command, "--beneficial-rate-range", "The range searched for Ub. [default: one mutation in a population's history, to 0.01 or less]");
        Option<double[]> selectionRange = Range(command, "--selection-range", "The range searched for s. [default: 0.001 or less, to 0.5]");
        Option<double[]> returnsRange = Range(command, "--diminishing-returns-range", "The range searched for g. [default: 0 to 20 over the final log fitness]");
        Option<long?> simulations = Flags.Integer(command, "--simulations", "The most populations to simulate; more give narrower intervals. [default: 1000 with sex, else 4000]");
        var model = new ModelOptions(command, Planner.ExperimentSettings.Except([Settings.Selection, Settings.BeneficialRate, Settings.Loci]));
        var flags = new JobFlags(command, hasCheckpoints: false);
        command.SetAction(parsed =>
        {
            var job = new FitJob
            {
                Reading = reading.Read(parsed),
                Options = new FitOptions
                {
                    Noise = parsed.GetValue(noise),
                    SubtractStart = parsed.GetValue(subtract),
                    FitDiminishingReturns = parsed.GetValue(returns),
                    BeneficialRateRange = ReadRange(parsed, rateRange),
                    SelectionRange = ReadRange(parsed, selectionRange),
                    DiminishingReturnsRange = ReadRange(parsed, returnsRange),
                    Simulations = Count(parsed, simulations),
                },
            };
            string path = parsed.GetValue(data)!;
            SettingValues settings = model.ReadValues(parsed);
            JobConsole console = flags.Read(parsed, terminal);
            if (console.IsDryRun)
                console.Print(job.Forecast(path, settings));
            else
                console.Run(Activity, control => job.Start(path, settings, console.Target, control), Print);
        });
        return command;
    }

    public static void Resume(JobConsole console, string folder, SettingValues resources) =>
        console.Run(Activity, control => FitJob.Continue(folder, resources, control), Print);

    /// <summary>A whole number that must fit in 32 bits; the library checks its real range.</summary>
    public static int? Count(ParseResult parsed, Option<long?> option) => parsed.GetValue(option) switch
    {
        null => null,
        >= 0 and <= int.MaxValue and long count => (int)count,
        long count => throw new InvalidInputException($"{option.Name} is {Format.Exact(count)}, but must be a positive number, at most 1e6."),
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
        _ => throw new InvalidInputException($"{option.Name} needs two numbers: the lowest value and the highest."),
    };

    private static void Print(JobConsole console, FitResult result)
    {
        Terminal terminal = console.Terminal;
        static string[][] Row(string name, FittedValue? value) => value is null ? [] :
        [[
            name, Format.Number(value.Estimate),
            Format.Number(value.Lower) + (value.LowerDetermined ? "" : " or less (not determined)"),
            Format.Number(value.Upper) + (value.UpperDetermined ? "" : " or more (not determined)"),
        ]];
        terminal.Table(["Parameter", "Best fit", "95% from", "to"],
            [.. Row("beneficial_rate (Ub)", result.BeneficialRate), .. Row("selection (s)", result.Selection), .. Row("diminishing_returns (g)", result.DiminishingReturns)]);
        terminal.Line();
        terminal.Table(["Statistic", "Data", "Model", "Score"], result.Checks.Select(check =>
            new[] { check.Statistic, Format.Number(check.Observed), Format.Number(check.Expected), Format.Exact(Math.Round(check.Score, 1) + 0.0) }));
        terminal.Line();
        string noise = result.Noise is not double value ? "not determined" : $"{Format.Number(value, 2)} ({(result.NoiseEstimated ? "estimated" : "given")})";
        terminal.Line($"Measurement noise: {noise}");
        terminal.Line($"Distance between the mean trajectories: {Format.Number(result.RmsDifference, 2)} (root mean square; " +
            $"the fitted one has a standard error of {Format.Number(result.TrajectoryError, 2)})");
        terminal.Line(result.PValue is double p
            ? $"Goodness of fit: p = {Format.Number(p, 2)} (chi-square {Format.Number(result.ChiSquare)}, degrees of freedom {Format.Exact(result.DegreesOfFreedom)})"
            : "Goodness of fit: these data hold too few statistics to test the model");
    }
}
