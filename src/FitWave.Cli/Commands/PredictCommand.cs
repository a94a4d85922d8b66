using System.CommandLine;
using FitWave.Jobs;
using FitWave.Theory;

namespace FitWave.Cli;

/// <summary><c>fitwave predict</c>: the rate of adaptation by theory alone.</summary>
internal static class PredictCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("predict", "Predict the rate of adaptation from theory, and say whether the theory applies.");
        var model = new ModelOptions(command);
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            var (prediction, document) = TheoryJobs.Predict(model.ReadModel(parsed), output.Target(parsed));
            output.Print(parsed, terminal, document, () => Print(terminal, prediction));
        });
        return command;
    }

    /// <summary>A table of closed forms, each with its value.</summary>
    public static void PrintForms<T>(Terminal terminal, string quantity, IReadOnlyDictionary<string, T> forms, Func<T, double?> value)
        where T : Approximation
    {
        terminal.Line();
        terminal.Table(["Closed form", quantity, "Ratio", "Valid"], forms.Select(pair => new[]
        {
            pair.Key, Show(value(pair.Value), 4), Show(pair.Value.Ratio, 3), pair.Value.Valid ? "yes" : $"no: {pair.Value.Reason}",
        }));
    }

    public static string Show(double? value, int digits = 6) => value is double number ? Format.Number(number, digits) : "none";

    private static void Print(Terminal terminal, Prediction prediction)
    {
        List<string[]> rows =
        [
            ["Rate of adaptation, v", Show(prediction.RateOfAdaptation), "log fitness per generation"],
            ["Width of the wave, sigma", Show(prediction.Sigma), "standard deviation of log fitness"],
            ["Fixation probability, P", Show(prediction.FixationProbability), $"{Show(prediction.LoneFixationProbability)} without interference"],
            ["Mutation supply, NUb", Show(prediction.MutationSupply), "beneficial mutations per generation"],
        ];
        if (prediction.Effects.Count > 0)
            rows.Add(["Mean effect of those that fix", Show(prediction.MeanFixedEffect), "log fitness"]);
        terminal.Table([], rows);
        terminal.Line();
        terminal.Line($"Regime: {prediction.Regime}. {(prediction.Valid ? "The theory is valid here." : "The theory is NOT valid here; see the warnings, and use 'fitwave run' to simulate.")}");

        if (prediction.Questions is { } questions)
        {
            terminal.Line();
            Print(terminal, "Speed over that without sex", questions.SpeedupOverAsexual, value => $"{Format.Number(value)} times");
            Print(terminal, "Beneficial mutations wasted by interference", questions.WastedShare, value => $"{Format.Number(100 * value)}%");
            Print(terminal, "r for half the speed at r = 1", questions.OutcrossingForHalfSpeed, value => Format.Number(value));
            Print(terminal, "r for nine tenths of that speed", questions.OutcrossingForNineTenthsSpeed, value => Format.Number(value));
        }

        PrintForms(terminal, "v", prediction.Approximations, form => form.RateOfAdaptation);
    }

    private static void Print(Terminal terminal, string question, Answer answer, Func<double, string> show) =>
        terminal.Paragraph($"{question}: {(answer.Value is double value ? show(value) : $"unknown. {answer.Reason}")}");
}
