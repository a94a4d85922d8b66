using System.Text.Json.Nodes;
using FitWave.Cli;

namespace FitWave.TestSupport;

/// <summary>What a command line printed, and its exit status.</summary>
internal sealed record CommandResult(int Status, string Out, string Error)
{
    /// <summary>Standard output as JSON. Fails the test unless the command succeeded.</summary>
    public JsonObject Json
    {
        get
        {
            Assert.True(Status == 0, $"Exit status {Status}: {Error}");
            return JsonNode.Parse(Out)!.AsObject();
        }
    }
}

/// <summary>Runs <c>fitwave</c> inside the test's process.</summary>
internal static class TestCli
{
    public static CommandResult Run(params string[] args) => Run(args, CancellationToken.None);

    /// <summary>Runs a command that <paramref name="interrupt"/> stops as a signal would.</summary>
    public static CommandResult Run(string[] args, CancellationToken interrupt)
    {
        using StringWriter output = new(), error = new();
        int status = Program.Run(args, new Terminal(output, error, interactive: false, interrupt));
        return new CommandResult(status, output.ToString(), error.ToString());
    }
}
