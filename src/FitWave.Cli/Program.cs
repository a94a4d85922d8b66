global using static FitWave.Terms;

using System.CommandLine;
using System.Text;
using FitWave.Simulation;

namespace FitWave.Cli;

/// <summary>The program <c>fitwave</c>.</summary>
internal static class Program
{
    /// <summary>Runs a command line, and returns its exit status.</summary>
    public static int Run(IReadOnlyList<string> args, Terminal terminal, RootCommand? root = null)
    {
        Reader = terminal.Client is null ? Audience.CommandLine : Audience.Python;
        Invocation = args;
        using LongWork.Scope heeded = LongWork.Heed(terminal.Cancellation);
        Confine(maxMemory: null);
        try
        {
            args = args is ["help", ..] ? [.. args.Skip(1), "--help"] : args;
            ParseResult parsed = (root ?? CreateRoot(terminal)).Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            Usage.RequireValid(args, parsed);
            return parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception error)
        {
            return ExitStatus.Report(error, terminal);
        }
    }

    /// <summary>Applies <c>max_memory</c> from now on, before any input is read; null for the memory that the machine allows.</summary>
    public static void Confine(long? maxMemory) => ProcessMemory.Confine(MemoryPolicy.Limit(maxMemory), readsInput: true);

    /// <summary>The tree of commands and flags, in the order of the help.</summary>
    public static RootCommand CreateRoot(Terminal terminal) => new("How fast does a large population adapt, and how much does sex help?")
    {
        // One model.
        SimulationCommands.Run(terminal),
        SimulationCommands.Simulate(terminal),

        // Theory.
        PredictCommand.Create(terminal),
        EstablishCommand.Create(terminal),

        // Many models.
        SweepCommand.Create(terminal),
        StatusCommand.Create(terminal),
        MergeCommand.Create(terminal),

        // The paper.
        PaperCommand.Create(terminal),

        // Experiments.
        FitCommand.Create(terminal),
        CompareCommand.Create(terminal),
        InvadeCommand.Create(terminal),

        // Files and set-up.
        InitCommand.Create(terminal),
        InspectCommand.Create(terminal),
        CompletionCommand.Create(terminal),
        WorkerCommand.Create(terminal),

        // Unfinished jobs.
        ResumeCommand.Create(terminal),
    };

    private static int Main(string[] args)
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
            Console.OutputEncoding = utf8;
        using var output = new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = true };
        using var errorStream = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true };
        using var error = new MessageWriter(errorStream);
        try
        {
            if (args is ["run" or "simulate", ..])
                CloneWarmUp.Start();
            using var interruption = new Interruption(diesAfterHandler: OperatingSystem.IsWindows());
            bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
            return Run(args, new Terminal(output, error, interactive, interruption.Token));
        }
        catch (Exception failure) when (failure is TypeInitializationException or OutOfMemoryException)
        {
            error.WriteLine($"error: FitWave could not start. {ExitStatus.NoRoom}");
            return ExitStatus.CannotCompute;
        }
    }
}
