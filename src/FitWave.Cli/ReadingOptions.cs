using System.CommandLine;
using FitWave.IO;

namespace FitWave.Cli;

/// <summary>The flags that say how to read a table: a command's own, or the mutation counts of a fit.</summary>
internal sealed class ReadingOptions(Command command, bool ofCounts = false)
{
    private readonly Option<string?> generation = Flags.Text(command, Flag("generation", ofCounts), "column",
        Help("The column of generations, by name or number.", ofCounts));
    private readonly Option<string[]> population = Flags.Repeated(command, Flag("population", ofCounts), "column",
        Help("The column that labels the populations. If several do so together, join them with + or repeat the flag.", ofCounts));
    private readonly Option<string[]> where = Flags.Repeated(command, Flag(Statement.Where, ofCounts), "COLUMN=VALUE",
        Help("Keep only the rows that match; != leaves them out, and * matches any text. Numbers can also be compared, "
            + "in quotes: 'generation<=1000', with <, <=, > or >=. May be repeated.", ofCounts));
    private readonly Option<string[]> ignore = Flags.Repeated(command, Flag(Statement.Ignore, ofCounts), "column",
        Help("Pass over a column. A * matches any text, and * alone all columns that are not used.", ofCounts));
    private readonly Option<string[]> missing = Flags.Repeated(command, Flag(Statement.Missing, ofCounts), "code",
        Help("A text or number that stands for a missing value, such as -999. Give none if such a value was measured.", ofCounts));
    private readonly Option<string[]> units = Flags.Repeated(command, Flag(Statement.Unit, ofCounts), "NAME=FACTOR",
        Help("Multiply a column by a factor. For percentages, give fitness=0.01.", ofCounts));
    private readonly Option<double?> atGeneration = Flags.Number(command, Flag(Statement.AtGeneration, ofCounts),
        Help("The generation of all rows, as for end points. If the table has generations, keep only this one.", ofCounts));
    private readonly Option<double?> generationsPerUnit = Flags.Number(command, Flag(Statement.GenerationsPerUnit, ofCounts),
        Help("Generations in one unit of the generation column, if that counts days or transfers.", ofCounts));
    private readonly Option<string?> sheet = Flags.Text(command, Flag(Statement.Sheet, ofCounts), "name",
        Help("The worksheet of an xlsx file. [default: the one with numbers]", ofCounts));
    private readonly Option<string?> decimalMark = Flags.Choice(command, Flag(Statement.DecimalMark, ofCounts), ["point", "comma"],
        Help("Settles whether 1,250 and 1.250 are fractions or thousands.", ofCounts));

    /// <summary>Adds the flags for a command's own table, and returns what reads them.</summary>
    public static Func<ParseResult, FitnessTableOptions> OfFitness(Command command)
    {
        Option<string[]> fitness = Flags.Repeated(command, "--fitness-column", "column",
            "The column of fitness. For a wide table, repeat the flag or use * for any text.");
        Option<string?> scale = Flags.Choice(command, "--fitness-scale", FitnessTableOptions.ScaleNames,
            "What a value means: log (a selection coefficient per generation; 0 is no change), relative (offspring per generation; "
            + "1 is no change), growth-ratio (a ratio of growth rates) or doubling-time.");
        Option<string?> ancestor = Flags.Text(command, "--ancestor", "value", "Take the values relative to the ancestor's, "
            + "as for growth rates or doubling times: a number, or 'first' for the mean of the first generation.");
        var common = new ReadingOptions(command);
        return parsed => common.Read(parsed, new FitnessTableOptions
        {
            FitnessColumns = parsed.GetValue(fitness) ?? [],
            Scale = FitnessTableOptions.ScaleNamed(parsed.GetValue(scale), Term(scale.Name)),
            Ancestor = parsed.GetValue(ancestor),
        });
    }

    /// <summary>Adds the flags for the counts of a fit, and returns what reads them. That gives null without <c>--counts</c>.</summary>
    public static Func<ParseResult, MutationCountOptions?> OfCounts(Command command)
    {
        Option<string?> file = Flags.Text(command, "--counts", "file",
            "A table with a row for each sequenced clone and its number of mutations, to be fitted too. A homozygous one counts twice.");
        Option<string?> count = CountColumn(command);
        var common = new ReadingOptions(command, ofCounts: true);
        return parsed =>
        {
            var own = new MutationCountOptions(parsed.GetValue(file) ?? "") { CountColumn = parsed.GetValue(count) };
            MutationCountOptions options = common.Read(parsed, own);
            return parsed.GetValue(file) is not null ? options
                : options.Flags().FirstOrDefault() is not { } idle ? null
                : throw new InvalidInputException(
                    $"{Term(idle)} applies only to mutation counts. Give their table with {Term("--counts")}.");
        };
    }

    public static Option<string?> CountColumn(Command command) =>
        Flags.Text(command, "--counts-column", "column", "The column of the number of mutations, in a table of counts.");

    private static string Flag(string key, bool ofCounts) => new Statement(key, "").AsFlag(ofCounts).Name;

    private static string Help(string text, bool ofCounts) => ofCounts ? $"For the counts. {text.Split(". ")[0].TrimEnd('.')}." : text;

    private T Read<T>(ParseResult parsed, T own)
        where T : TableOptions => own with
        {
            GenerationColumn = parsed.GetValue(generation),
            PopulationColumn = parsed.GetValue(population) is [_, ..] names ? string.Join('+', names) : null,
            Where = parsed.GetValue(where) ?? [],
            Ignore = parsed.GetValue(ignore) ?? [],
            Missing = parsed.GetValue(missing) ?? [],
            Units = parsed.GetValue(units) ?? [],
            AtGeneration = parsed.GetValue(atGeneration),
            GenerationsPerUnit = parsed.GetValue(generationsPerUnit),
            Sheet = parsed.GetValue(sheet),
            DecimalMark = parsed.GetValue(decimalMark)?.ToLowerInvariant() switch
            {
                null => null,
                "point" or "." => '.',
                "comma" or "," => ',',
                string other => throw new InvalidInputException($"{Term(decimalMark.Name)} is {other}, but must be point or comma."),
            },
        };
}
