using FitWave.IO;

namespace FitWave.Cli;

/// <summary>A command's surroundings: results go to standard output, and everything else to standard error.</summary>
/// <param name="output">Standard output.</param>
/// <param name="error">Standard error.</param>
/// <param name="interactive">Whether standard error is a terminal on which a line can be redrawn.</param>
/// <param name="cancellation">Set by a signal to stop.</param>
internal sealed class Terminal(TextWriter output, TextWriter error, bool interactive, CancellationToken cancellation)
{
    private readonly Lock gate = new();
    private int statusLength;

    public TextWriter Output => output;

    public TextWriter Error => error;

    public bool IsInteractive => interactive;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The program that the commands are run for, in a worker. It gets progress and results as data.</summary>
    public WorkerReplies? Client { get; init; }

    /// <summary>What to tell the user if the command is interrupted.</summary>
    public string? ResumeHint { get; set; }

    /// <summary>Notes that an interrupted command can be continued from this folder.</summary>
    public void CanResumeFrom(string folder) => ResumeHint = "The work so far is saved. Continue with: "
        + $"{Term($"fitwave resume {UserText.PastedWord(folder)}")}";

    /// <summary>Writes a line of the result.</summary>
    public void Line(string text = "") => Write(output, text);

    /// <summary>Writes a line to standard error.</summary>
    public void Message(string text) => Write(error, text);

    /// <summary>Gives a notice to the client, or else writes it to standard error.</summary>
    public void Tell(Notice notice)
    {
        if (Client is null)
            Message((notice.IsWarning ? "warning: " : "") + notice.Text);
        else
            Client.Tell(notice with { Marked = Printable(notice.Marked) });
    }

    /// <summary>Redraws the line of progress on an interactive terminal; empty text clears it.</summary>
    public void Status(string text)
    {
        lock (gate)
        {
            if (text.Length + statusLength > 0)
                error.Write($"\r{text.PadRight(statusLength)}{(text.Length == 0 ? "\r" : "")}");
            statusLength = text.Length;
        }
    }

    private void Write(TextWriter writer, string text)
    {
        lock (gate)
        {
            Status("");
            writer.WriteLine(Printable(Spell(text)));
        }
    }

    // Users' labels and file names stay text: a control character could otherwise command the terminal.
    private static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter is not ('\n' or '\r' or '\t') ? '?' : letter));
}
