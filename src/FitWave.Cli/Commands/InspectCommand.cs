using System.CommandLine;
using FitWave.IO;
using FitWave.Jobs;

namespace FitWave.Cli;

/// <summary><c>fitwave inspect</c>: shows how a table is read.</summary>
internal static class InspectCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A table as text, gzip or xlsx. How to read it can also follow its name: map.txt:chr=1:Mb=2:cM=3.",
        };
        var command = new Command("inspect", "Show how a table of fitness, mutation counts or sites, or a genetic map, is read.") { file };
        Option<string?> kind = Flags.Choice(command, "--kind", DataFile.KindNames, "The kind of table. [default: told from its columns]");
        Option<string[]> columns = Flags.Repeated(command, "--column", "NAME=COLUMN",
            "Say what a column holds, such as cM=3, chr=LG or effect=beta. May be repeated.");
        Option<string?> count = ReadingOptions.CountColumn(command);
        Func<ParseResult, FitnessTableOptions> reading = ReadingOptions.OfFitness(command);
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            Statement[] Given(string key, Option<string?> flag) => parsed.GetValue(flag) is string value ? [new(key, value)] : [];
            FitnessTableOptions options = reading(parsed) with
            {
                Further =
                [
                    .. Given(Statement.Kind, kind),
                    .. Given("mutations", count),
                    .. (parsed.GetValue(columns) ?? []).Select(Statement.Parse),
                ],
            };
            JobConsole console = output.Console(parsed, terminal);
            console.Print(InspectJob.Run(parsed.GetValue(file)!, options, console.Target));
        });
        return command;
    }
}
